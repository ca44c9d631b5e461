import { LINE_FEED, bufferWithRoom } from "../../base/bytes.js";
import type { Control } from "../../base/control.js";
import type { Place } from "../../base/diagnostics.js";
import { inputError } from "../../base/errors.js";
import { type JoinedWord, isFiller, joinTokens } from "../../morphs/markers/join.js";
import { unmark } from "../../morphs/markers/mark.js";
import { StyleChoice } from "../../morphs/markers/style-choice.js";
import type { Marker } from "../../morphs/markers/styles.js";
import { type Block, linesOf } from "../../system/io/lines.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { type CtmBatch, CtmBatcher } from "./join-ctm.js";
import { LINE_PARSERS, type OutputFormat, type OutputLine, isTranscriptComment } from "./lines.js";
import { partsOf, slicesOf, unfinishedFrom } from "./long-lines.js";
import { type NbestFormat, isNbestComment, nbestFormatOf, parseNbestLine } from "./nbest-lines.js";
import { PlainJoiner } from "./plain-join.js";
import { plainJoinNote } from "./transcript-format.js";

const NO_VOWEL = /^[b-df-hj-np-tv-xzçčğšžş]+$/i;
/** For the formats that have fields after the tokens, whose lines are read whole. */
const MAX_LINE_BYTES = 64 << 20;
const SAMPLE_LINES = 20;

export interface JoinRules extends Control {
  /** By default plain text, with a note if the lines look otherwise. */
  format?: OutputFormat;
  /** By default as the tokens show. */
  marker?: Marker;
  dropFragments: boolean;
  /** Whether several files go into one output, so that PocketSphinx's n-best lists need their files' names. */
  namesFiles: boolean;
}

/** Joins a recognizer's output into words, and leaves the rest of each line as it is. */
export class OutputJoiner {
  readonly summary = { lines: 0, words: 0, fragmentsDropped: 0 };
  private readonly format: OutputFormat;
  private readonly choice: StyleChoice;
  private output = "";
  /** Gives the text of what was read before its style was known. */
  private held: (() => string)[] = [];
  private readonly sample: string[] = [];
  private firstTokensStayApart = true;
  private readonly ctm = new CtmBatcher();
  private nbestFormat?: NbestFormat;

  constructor(private readonly rules: JoinRules) {
    this.format = rules.format ?? "text";
    this.choice = new StyleChoice(rules.marker);
  }

  *joinBlock(block: Block): Generator<string | Buffer> {
    for (const part of partsOf(block)) {
      if (part.isLong && (this.format === "text" || this.format === "kaldi")) yield* this.joinLongLine(part);
      else if (part.bytes.length > MAX_LINE_BYTES)
        throw inputError(
          "over-limit",
          "the line is longer than the limit of 64 MB",
          "Put one sentence on a line",
          part,
        );
      else if (this.mayJoinPlainly) yield this.joinPlainly(part);
      else
        linesOf(part).forEach((text, at) => this.joinLine(text, { file: part.file, line: part.line + at }));
      yield this.takeOutput();
    }
  }

  endFile(file: string): void {
    this.nbestFormat = undefined;
    this.joinBatch(this.ctm.endFile(), file);
  }

  /** The rest of the output. */
  finish(): string {
    this.choice.decide();
    this.release();
    const aboutFormat = this.rules.format ? undefined : plainJoinNote(this.sample, this.firstTokensStayApart);
    for (const note of [aboutFormat, this.ctm.scatteredNote, this.choice.note()])
      if (note) this.rules.onNote?.(note);
    return this.takeOutput();
  }

  /** Whether a line of plain morphs and `<w>` could no longer change a choice or a note. */
  private get mayJoinPlainly(): boolean {
    const { format, dropFragments } = this.rules;
    const isText = format
      ? format === "text"
      : !this.firstTokensStayApart && this.sample.length === SAMPLE_LINES;
    return isText && !dropFragments && this.choice.isSurelyBoundaries;
  }

  private joinPlainly({ bytes, file, line }: Block): Buffer {
    const plain = new PlainJoiner();
    let target: Buffer = Buffer.allocUnsafe(bytes.length);
    for (let start = 0, others = 0; (start = plain.join(bytes, start, target)) < bytes.length; others++) {
      const end = bytes.indexOf(LINE_FEED, start);
      this.joinLine(bytes.toString("utf8", start, end), { file, line: line + plain.lines + others });
      const text = this.takeOutput();
      target = bufferWithRoom(target, plain.length + Buffer.byteLength(text) + bytes.length - end);
      plain.length += target.write(text, plain.length);
      start = end + 1;
    }
    this.summary.lines += plain.lines;
    this.summary.words += plain.words;
    return target.subarray(0, plain.length);
  }

  private joinLine(text: string, place: Required<Place>): void {
    if (this.summary.lines++ < SAMPLE_LINES) this.sample.push(text.trim());
    if (this.format === "ctm") return this.joinBatch(this.ctm.add(text, place), place.file);
    const line = this.parse(this.format, text, place);
    if (!this.choice.observe(line.tokens, place)) return void this.held.push(() => this.rejoined(line));
    this.release();
    this.output += this.rejoined(line);
  }

  private parse(format: Exclude<OutputFormat, "ctm">, text: string, place: Required<Place>): OutputLine {
    if (format === "text" || format === "kaldi") return LINE_PARSERS[format](text);
    if (text.trim() === "") return { before: [], tokens: [], after: [] };
    if (format === "nbest" ? isNbestComment(text.trim()) : isTranscriptComment(text))
      return { before: [text], tokens: [], after: [] };
    if (format !== "nbest") return LINE_PARSERS[format](text, place);
    const line = parseNbestLine((this.nbestFormat ??= nbestFormatOf(text.trim(), place.file)), text, place);
    if (this.nbestFormat !== "pocketsphinx" || !this.rules.namesFiles) return line;
    return { ...line, before: [line.id, "|||"], after: ["|||", "|||", line.score!.toFixed(3)] };
  }

  private *joinLongLine(line: Block): Generator<string> {
    this.summary.lines++;
    const place = { file: line.file, line: line.line };
    let [needsId, space] = [this.format === "kaldi", ""];
    const write = (words: string[]): void => {
      if (words.length === 0) return;
      this.output += space + words.join(" ");
      space = " ";
    };
    let unfinished: string[] = [];
    for (const slice of slicesOf(line)) {
      const fresh = splitAtSpaces(slice);
      const id = needsId ? fresh.splice(0, 1) : [];
      needsId &&= id.length === 0;
      this.choice.observe(fresh, place);
      this.choice.decide();
      this.release();
      const tokens = unfinished.concat(fresh);
      const words = joinTokens(tokens, this.choice);
      const cut = unfinishedFrom(tokens, words, place);
      write(
        id.concat(
          this.kept(
            words.filter(({ first }) => first < cut),
            tokens,
          ).map(({ text }) => text),
        ),
      );
      unfinished = tokens.slice(cut);
      yield this.takeOutput();
    }
    write(this.wordsOf(unfinished).map(({ text }) => text));
    this.output += "\n";
  }

  private joinBatch(batch: CtmBatch | undefined, file: string): void {
    if (!batch) return;
    this.held.push(() =>
      batch.joined((tokens) => this.wordsOf(tokens)).reduce((text, row) => `${text}${row}\n`, ""),
    );
    const isReady = batch.sentences().map((tokens) => this.choice.observe(tokens, { file }));
    if (!isReady.includes(true)) return;
    this.choice.decide();
    this.release();
  }

  private release(): void {
    if (this.held.length === 0) return;
    for (const textOf of this.held) this.output += textOf();
    this.held = [];
  }

  private takeOutput(): string {
    const { output } = this;
    this.output = "";
    return output;
  }

  private rejoined({ before, tokens, after }: OutputLine): string {
    const fields = before.slice();
    const words = this.wordsOf(tokens);
    this.firstTokensStayApart &&= words.length === 0 || words[0].text === tokens[0];
    for (const { text } of words) fields.push(text);
    return `${(after.length ? fields.concat(after) : fields).join(" ")}\n`;
  }

  private wordsOf(tokens: string[]): JoinedWord[] {
    return this.kept(joinTokens(tokens, this.choice), tokens);
  }

  private kept(words: JoinedWord[], tokens: string[]): JoinedWord[] {
    const { style } = this.choice;
    // Dropping words without a vowel follows Puurula and Kurimo (2007).
    const isFragment = ({ text, first }: JoinedWord): boolean =>
      NO_VOWEL.test(text) ||
      (style.prefix?.at === "inside" && !isFiller(text) && unmark(tokens[first], style).startsWord === false);
    const kept = this.rules.dropFragments ? words.filter((word) => !isFragment(word)) : words;
    this.summary.words += kept.length;
    this.summary.fragmentsDropped += words.length - kept.length;
    return kept;
  }
}
