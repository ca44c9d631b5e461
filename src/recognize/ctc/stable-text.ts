/** The words of an utterance that will not change, held in a few bytes each, since a stream may run for days. */
import { withRoom } from "../../base/math/arrays.js";
import { logOddsOf } from "./confidence.js";
import { type Alternative, type Span, type WordArc } from "./trace.js";

/** `logOdds` is the evidence that the word is right, which a `Calibration` makes a probability. */
export interface TimedWord extends Span {
  logOdds: number;
}

/** The text is kept in flat strings of about this length. */
const BLOCK_LENGTH = 2048;
/** An n-best list draws on this many alternatives for each of its texts. */
const ALTERNATIVES_PER_TEXT = 2;

export class StableText {
  /** In words. */
  length = 0;
  /** The closest alternatives to these words. */
  alternatives: Alternative[] = [];
  private head = "";
  private tail = "";
  private numbers = new Float64Array(0);
  private acoustic = 0;

  constructor(private readonly nbest: number) {}

  get text(): string {
    return this.head + this.tail;
  }

  /** `alternatives` are those of the hypothesis that `arcs` come from. */
  append(arcs: WordArc[], alternatives: readonly Alternative[]): void {
    const numbers = (this.numbers = withRoom(this.numbers, 3 * (this.length + arcs.length)));
    for (const arc of arcs) {
      numbers[3 * arc.index] = arc.start;
      numbers[3 * arc.index + 1] = arc.end;
      numbers[3 * arc.index + 2] = logOddsOf(arc, arc.acoustic - this.acoustic, alternatives);
      this.acoustic = arc.acoustic;
    }
    const words = arcs.map(({ word }) => word);
    if (this.tail.length > BLOCK_LENGTH) [this.head, this.tail] = [this.text, ""];
    this.tail = (this.length > 0 ? [this.tail, ...words] : words).join(" ");
    this.length += arcs.length;
  }

  /** Keeps alternatives to these words for the n-best list. */
  keep(alternatives: Alternative[]): void {
    if (this.nbest > 1 && alternatives.length > 0)
      this.alternatives = [...this.alternatives, ...alternatives]
        .sort((a, b) => a.loss.score - b.loss.score)
        .slice(0, ALTERNATIVES_PER_TEXT * this.nbest);
  }

  words(): TimedWord[] {
    return this.timed(this.length > 0 ? this.text.split(" ") : [], 0);
  }

  /** Those from the index `from` on, with their times. */
  timed(words: string[], from: number): TimedWord[] {
    return words.map((word, at) => {
      const [start, end, logOdds] = this.numbers.subarray(3 * (from + at));
      return { word, start, end, logOdds };
    });
  }
}
