import { LINE_FEED, allocate, textOf, viewOf } from "../../../base/bytes.js";
import { inputError, quote } from "../../../base/errors.js";
import { withRoom } from "../../../base/math/arrays.js";
import { ABSENT } from "../../../base/math/pair-index.js";
import { IS_SPACE, type WordTable } from "../../../base/word-table.js";
import type { NgramSource, NgramVisitor } from "../../model/ngram-source.js";
import { MAX_ORDER, UNKNOWN_ID } from "../../model/vocabulary.js";
import { parseNumber } from "./number.js";

/** A fault that reading can go on after, by leaving the line out or by the one right guess. */
export interface ArpaFault {
  kind: "header-count" | "bad-line" | "bad-number" | "bad-backoff" | "unknown-unit" | "no-end" | "after-end";
  line: number;
  cause: string;
}

export interface ArpaVisitor extends NgramVisitor {
  /** Without this, any fault ends the reading. */
  fault?(fault: ArpaFault): void;
}

/** An ARPA file's text, in blocks of whole lines of UTF-8. */
export interface ArpaText {
  name: string;
  blocks: AsyncIterable<{ bytes: Uint8Array }>;
}

const MEND = 'Get a sound copy, or see what "morphlm check --fix" can mend';
const MAX_PREAMBLE_LINES = 10_000;
const BACKSLASH = 92;

/** A streaming ARPA parser that takes what KenLM, SRILM, IRSTLM, VariKN and the CMU toolkit write. */
export class ArpaParser {
  /** The line being read. */
  line = 0;
  /** Whether the file spells the unknown word `<UNK>`. It is read as `<unk>`. */
  capitalUnknown = false;
  /** The first line whose fields are not separated by tabs, and the first line of a preamble. */
  firstSpacedLine?: number;
  firstPreambleLine?: number;
  /** That of `\data\`. */
  dataLine = 0;
  private state: "preamble" | "header" | "section" | "ended" = "preamble";
  private readonly declared: { count: number; line: number }[] = [];
  private readonly found: number[] = [];
  private order = 0;
  private readonly ids = new Int32Array(MAX_ORDER);
  /** The start and end of each field of the line. */
  private readonly fields = new Int32Array(2 * (MAX_ORDER + 3));
  /** How many of `ids` and their fields still hold from the line before, in the block that `view` shows. */
  private knownIds = 0;
  private view = viewOf(allocate(0));
  private isUnigram = new Uint8Array(0);

  constructor(
    private readonly input: ArpaText,
    private readonly units: WordTable,
    private readonly visitor: ArpaVisitor,
  ) {}

  /** Parses the file, and yields after each block so that the caller can pass on what it was given. */
  async *steps(): AsyncGenerator<void> {
    for await (const { bytes } of this.input.blocks) yield this.parseBlock(bytes);
    if (this.state === "preamble") throw this.notArpa();
    if (this.state === "header")
      throw this.fatal("the file ends before its first n-gram", "Get a whole copy");
    if (this.state !== "ended") this.report("no-end", "the file ends without \\end\\, so it may be cut off");
    this.declared.forEach(({ count, line }, at) => {
      const found = this.found[at] ?? 0;
      if (found !== count)
        this.report(
          "header-count",
          `the header declares ${count} ${at + 1}-grams, and there are ${found}`,
          line,
        );
    });
  }

  async parse(): Promise<void> {
    for (const steps = this.steps(); !(await steps.next()).done;);
  }

  private parseBlock(bytes: Uint8Array): void {
    [this.view, this.knownIds] = [viewOf(bytes), 0];
    for (let at = 0; at < bytes.length;) {
      this.line++;
      if (this.state === "section" && bytes[at] !== BACKSLASH) at = this.parseNgramLine(bytes, at);
      else {
        const end = bytes.indexOf(LINE_FEED, at);
        this.parseOtherLine(textOf(bytes, at, Math.min(end, at + 200)).trim());
        at = end + 1;
      }
    }
  }

  private parseOtherLine(text: string): void {
    if (text === "") return;
    if (this.state === "preamble") return this.parsePreamble(text);
    if (this.state === "ended") {
      if (this.order > 0) this.report("after-end", "there is text after \\end\\");
      this.order = 0;
      return;
    }
    const count = /^ngram\s+(\d+)\s*=\s*(\d+)$/.exec(text);
    const section = /^\\(\d+)-grams:$/.exec(text);
    if (count && this.state === "header") this.declare(Number(count[1]), Number(count[2]));
    else if (section) this.startSection(Number(section[1]));
    else if (text === "\\end\\" && this.state === "section") this.state = "ended";
    else this.report("bad-line", `${quote(text)} is neither a count nor the start of a section`);
  }

  private parsePreamble(text: string): void {
    if (text === "\\data\\") [this.state, this.dataLine] = ["header", this.line];
    else if (/^[iq]ARPA\b/.test(text)) {
      throw this.fatal(
        `this is IRSTLM's ${text.slice(0, 5)}, whose numbers are not those of an ARPA file`,
        'Convert it with "compile-lm --text=yes"',
      );
    } else if (this.line > MAX_PREAMBLE_LINES) throw this.notArpa();
    else if (!text.startsWith("#")) this.firstPreambleLine ??= this.line;
  }

  private declare(order: number, count: number): void {
    if (order !== this.declared.length + 1) {
      throw this.fatal(`the count of ${this.declared.length + 1}-grams should come here`, "Mend the header");
    }
    if (order > MAX_ORDER)
      throw this.fatal(`the order is over the limit of ${MAX_ORDER}`, "Use a lower order");
    this.declared.push({ count, line: this.line });
  }

  private startSection(order: number): void {
    if (order <= this.order || order > this.declared.length || (this.order === 0 && order !== 1)) {
      throw this.fatal(
        `a section of ${order}-grams is out of place`,
        "Declare every order in the header, and give the sections in rising order",
      );
    }
    if (this.order === 0) this.visitor.header?.(this.declared.map(({ count }) => count));
    this.state = "section";
    this.order = order;
    this.knownIds = 0;
    this.found[order - 1] = 0;
  }

  /** Returns where the next line starts. */
  private parseNgramLine(bytes: Uint8Array, at: number): number {
    const { fields, order } = this;
    let count = 0;
    let sharedIds = 0;
    for (let byte = bytes[at]; byte !== LINE_FEED; count++) {
      while (byte !== LINE_FEED && IS_SPACE[byte] === 1) byte = bytes[++at];
      if (byte === LINE_FEED) break;
      if (count === 1 && this.knownIds > 0) {
        const shared = this.shiftSharedUnits(bytes, at);
        if (shared > 0) {
          count = sharedIds = shared;
          byte = bytes[(at = fields[2 * shared + 1])];
          continue;
        }
      }
      const start = at;
      while (byte > 32 || IS_SPACE[byte] === 0) byte = bytes[++at];
      if (count > order + 1) continue;
      fields[2 * count] = start;
      fields[2 * count + 1] = at;
    }
    this.knownIds = 0;
    if (count === 1 && bytes[fields[0]] === BACKSLASH) this.parseOtherLine(this.field(bytes, 0));
    else if (count > 0) {
      this.found[order - 1]++;
      if (count === order + 1 || count === order + 2) this.parseNgram(bytes, count, sharedIds);
      else
        this.report(
          "bad-line",
          `a line of ${order}-grams has ${count} fields, not ${order + 1} or ${order + 2}`,
        );
    }
    return at + 1;
  }

  /** Most lines start their n-gram as the line before did. Moves the fields of those units to `start`, and counts them. */
  private shiftSharedUnits(bytes: Uint8Array, start: number): number {
    const { fields, view } = this;
    const shift = start - fields[2];
    // The space after a unit must be the same too.
    const end = Math.min(fields[2 * this.knownIds + 1] + 1, bytes.length - shift - 4);
    let same = fields[2];
    let difference = 0;
    for (; same < end && difference === 0; same += 4)
      difference = view.getInt32(same) ^ view.getInt32(same + shift);
    if (difference !== 0) same += (Math.clz32(difference) >> 3) - 4;
    let shared = 0;
    for (; shared < this.knownIds && fields[2 * shared + 3] < same; shared++) {
      fields[2 * shared + 2] += shift;
      fields[2 * shared + 3] += shift;
    }
    return shared;
  }

  private parseNgram(bytes: Uint8Array, count: number, sharedIds: number): void {
    const { fields, order, ids } = this;
    const last = 2 * order + 2;
    const hasBackoff = count > order + 1;
    const logProb = parseNumber(bytes, fields[0], fields[1]);
    let backoff = hasBackoff ? parseNumber(bytes, fields[last], fields[last + 1]) : NaN;
    if (bytes[fields[1]] !== 9 || (hasBackoff && bytes[fields[last - 1]] !== 9))
      this.firstSpacedLine ??= this.line;
    if (!(logProb < Infinity))
      return this.report("bad-number", `${quote(this.field(bytes, 0))} is no log probability`);
    if (hasBackoff && !(backoff < Infinity)) {
      this.report("bad-backoff", `${quote(this.field(bytes, order + 1))} is no back-off weight`);
      backoff = NaN;
    }
    for (let at = sharedIds; at < order; at++) {
      const id = (ids[at] = order === 1 ? this.addUnigram(bytes) : this.findUnigram(bytes, at + 1));
      if (id === ABSENT)
        return this.report("unknown-unit", `${quote(this.field(bytes, at + 1))} is not among the unigrams`);
    }
    this.knownIds = order - 1;
    this.visitor.ngram(order, ids, logProb, backoff, this.line);
  }

  private addUnigram(bytes: Uint8Array): number {
    const capital = this.isCapitalUnknown(bytes, 1);
    this.capitalUnknown ||= capital;
    const id = capital ? UNKNOWN_ID : this.units.add(bytes, this.fields[2], this.fields[3]);
    this.isUnigram = withRoom(this.isUnigram, this.units.size);
    this.isUnigram[id] = 1;
    return id;
  }

  private findUnigram(bytes: Uint8Array, field: number): number {
    const id = this.units.find(bytes, this.fields[2 * field], this.fields[2 * field + 1]);
    if (id !== ABSENT && this.isUnigram[id] === 1) return id;
    return this.capitalUnknown && this.isCapitalUnknown(bytes, field) ? UNKNOWN_ID : ABSENT;
  }

  private isCapitalUnknown(bytes: Uint8Array, field: number): boolean {
    return bytes[this.fields[2 * field]] === 60 && this.field(bytes, field) === "<UNK>";
  }

  private field(bytes: Uint8Array, index: number): string {
    return textOf(bytes, this.fields[2 * index], this.fields[2 * index + 1]);
  }

  private report(kind: ArpaFault["kind"], cause: string, line = this.line): void {
    if (!this.visitor.fault) throw inputError("malformed-line", cause, MEND, { file: this.input.name, line });
    this.visitor.fault({ kind, cause, line });
  }

  private fatal(cause: string, remedy: string): Error {
    return inputError("unsupported", cause, remedy, { file: this.input.name, line: this.line });
  }

  private notArpa(): Error {
    const place = { file: this.input.name };
    return inputError(
      "wrong-kind",
      "this is not an ARPA file: it has no \\data\\ line",
      "Check the order of the arguments",
      place,
    );
  }
}

export function arpaSource(text: ArpaText): NgramSource {
  return { name: text.name, list: (table, visitor) => new ArpaParser(text, table, visitor).parse() };
}
