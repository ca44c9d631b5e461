import { COPY_SLACK, copyBytes, viewOf } from "../../../base/bytes.js";
import { MAX_ORDER, type UnitTexts } from "../../model/vocabulary.js";
import { writeLog } from "./format.js";
import { writtenLog } from "./logarithm.js";

const TAB = 9;
const LINE_FEED = 10;
const ZERO = 48;
const FLUSH_BYTES = 1 << 18;
const NUMBERS_BYTES = 40;

/** Formats the lines of one ARPA section straight into bytes. */
export class LineWriter {
  private readonly texts: DataView;
  private readonly starts: Uint32Array;
  /** The text of the current history, which most lines share with the line before. */
  private readonly history: DataView;
  private readonly historyEnds = new Int32Array(MAX_ORDER + 1);
  private readonly view: DataView;
  private at = 0;

  /** The bytes given to `emit` are valid only during the call. */
  constructor(
    { bytes, starts }: UnitTexts,
    private readonly order: number,
    private readonly isTop: boolean,
    private readonly emit: (bytes: Uint8Array) => void,
  ) {
    this.texts = viewOf(bytes);
    this.starts = starts;
    let longest = 0;
    for (let unit = 1; unit < starts.length; unit++)
      longest = Math.max(longest, starts[unit] - starts[unit - 1]);
    this.history = new DataView(new ArrayBuffer(order * longest + COPY_SLACK));
    this.view = new DataView(new ArrayBuffer(FLUSH_BYTES + order * longest + NUMBERS_BYTES + COPY_SLACK));
  }

  setHistory(position: number, token: number): void {
    const { starts, historyEnds } = this;
    historyEnds[position + 1] = copyBytes(
      this.texts,
      starts[token],
      starts[token + 1],
      this.history,
      historyEnds[position],
    );
  }

  /** Takes plain probabilities. */
  add(token: number, probability: number, backoff: number | undefined): void {
    this.addLogs(token, writtenLog(probability), backoff === undefined ? undefined : writtenLog(backoff));
  }

  addLogs(token: number, logProb: number, logBackoff: number | undefined): void {
    const { view, starts } = this;
    let at = writeLog(view, this.at, logProb);
    view.setUint8(at++, TAB);
    at = copyBytes(this.history, 0, this.historyEnds[this.order - 1], view, at);
    at = copyBytes(this.texts, starts[token], starts[token + 1], view, at) - 1;
    if (!this.isTop) {
      view.setUint8(at++, TAB);
      if (logBackoff === undefined) view.setUint8(at++, ZERO);
      else at = writeLog(view, at, logBackoff);
    }
    view.setUint8(at++, LINE_FEED);
    this.at = at;
    if (at >= FLUSH_BYTES) this.flush();
  }

  flush(): void {
    this.emit(new Uint8Array(this.view.buffer, 0, this.at));
    this.at = 0;
  }
}
