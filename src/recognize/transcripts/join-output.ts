import { bufferWithRoom, LINE_FEED } from "../../base/bytes.js";
import type { Control } from "../../base/control.js";
import type { Diagnostic, Place } from "../../base/diagnostics.js";
import { inputError } from "../../base/errors.js";
import { type JoinedWord, Joiner, joinTokens } from "../../morphs/markers/join.js";
import { type Joining, roleOf, type Tags } from "../../morphs/markers/roles.js";
import { StyleChoice } from "../../morphs/markers/style-choice.js";
import { type JoinedMarker, WORD_BOUNDARY } from "../../morphs/markers/styles.js";
import { type Block, linesOf } from "../../system/io/lines.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { keptTagNote, tagsOfFormat } from "./format-tags.js";
import { type CtmBatch, CtmBatcher } from "./join-ctm.js";
import { isScore, isTranscriptComment, LINE_PARSERS, type OutputFormat, type OutputLine } from "./lines.js";
import { partsOf, slicesOf } from "./long-lines.js";
import { isNbestComment, type NbestFormat, nbestFormatOf, parseNbestLine } from "./nbest-lines.js";
import { PlainJoiner } from "./plain-join.js";
import { plainJoinNote } from "./transcript-format.js";

const NO_VOWEL = /^[b-df-hj-np-tv-xzçčğšžş]+$/i;
/** For the formats that have fields after the tokens, whose lines are read whole. */
const MAX_LINE_BYTES = 64 << 20;
const SAMPLE_LINES = 20;
const MAX_WORD_TOKENS = 100_000;

export interface JoinRules extends Control {
  /** By default plain text, with a note if the lines look otherwise. */
  format?: OutputFormat;
  /** By default as the tokens show. */
  marker?: JoinedMarker;
  /** What a build folder shows of its tags. */
  modelTags?: Partial<Tags>;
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
  private tags: Tags;
  private tagNote?: Diagnostic;

  constructor(private readonly rules: JoinRules) {
    this.format = rules.format ?? "text";
    this.choice = new StyleChoice(rules.marker);
    this.tags = tagsOfFormat(this.format === "nbest" ? "moses" : this.format, rules.modelTags);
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
    for (const note of [aboutFormat, this.tagNote, this.ctm.scatteredNote, this.choice.note()])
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
    const { tags } = this;
    const hasCells = (this.format === "text" || this.format === "kaldi") && text.includes("\t");
    const joined = (): string => {
      const joining = { style: this.choice.style, tags };
      this.tagNote ??= keptTagNote(line.tokens, joining, place);
      return `${hasCells ? this.rejoinedCells(text, joining) : this.rejoined(line, joining)}\n`;
    };
    if (!this.choice.observe(line.tokens, place)) return void this.held.push(joined);
    this.release();
    this.output += joined();
  }

  private parse(format: Exclude<OutputFormat, "ctm">, text: string, place: Required<Place>): OutputLine {
    if (format === "text" || format === "kaldi") return LINE_PARSERS[format](text);
    if (text.trim() === "") return { before: [], tokens: [], after: [] };
    if (format === "nbest" ? isNbestComment(text.trim()) : isTranscriptComment(text))
      return { before: [text], tokens: [], after: [] };
    if (format !== "nbest") return LINE_PARSERS[format](text, place);
    this.nbestFormat ??= nbestFormatOf(text.trim(), place.file);
    this.tags = tagsOfFormat(this.nbestFormat, this.rules.modelTags);
    const line = parseNbestLine(this.nbestFormat, text, place);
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
    let joiner: Joiner | undefined;
    const writeKept = (words: JoinedWord[]): void => write(this.kept(words).map(({ text }) => text));
    for (const slice of slicesOf(line)) {
      this.choice.observe(splitAtSpaces(slice), place);
      this.choice.decide();
      this.release();
      joiner ??= new Joiner(this.joining);
      for (const [at, cell] of slice.split("\t").entries()) {
        if (at > 0) {
          writeKept(joiner.finish());
          [this.output, space] = [`${this.output}\t`, ""];
        }
        const tokens = splitAtSpaces(cell);
        if (needsId) write(tokens.splice(0, 1));
        needsId &&= space === "";
        for (const token of tokens) joiner.push(token);
      }
      if (joiner.waiting > MAX_WORD_TOKENS)
        throw inputError(
          "over-limit",
          `a word is over the limit of ${MAX_WORD_TOKENS} tokens`,
          "Check 'marker'",
          place,
        );
      writeKept(joiner.takeFinished());
      yield this.takeOutput();
    }
    writeKept(joiner!.finish());
    this.output += "\n";
  }

  /** The style is looked up for each token, as a long line may show it late. */
  private get joining(): Joining {
    const { choice, tags } = this;
    return {
      get style() {
        return choice.style;
      },
      tags,
    };
  }

  private joinBatch(batch: CtmBatch | undefined, file: string): void {
    if (!batch) return;
    this.held.push(() =>
      batch
        .joined((tokens) => this.kept(joinTokens(tokens, this.joining)))
        .reduce((text, row) => `${text}${row}\n`, ""),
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

  /** Tabs stay, and each cell is joined apart. */
  private rejoinedCells(text: string, joining: Joining): string {
    let needsId = this.format === "kaldi";
    const cells = cellsOfTokens(text, joining).map((tokens) => {
      const before = needsId ? tokens.splice(0, 1) : [];
      needsId &&= before.length === 0;
      // A cell of scores would run together in a style that marks the edges of words.
      const isMarked = tokens.some((token) => roleOf(token, joining).morph !== token);
      return isMarked
        ? this.rejoined({ before, tokens, after: [] }, joining)
        : [...before, ...tokens].join(" ");
    });
    return cells.join("\t");
  }

  private rejoined({ before, tokens, after }: OutputLine, joining: Joining): string {
    const fields = before.slice();
    const words = this.kept(joinTokens(tokens, joining));
    this.firstTokensStayApart &&= words.length === 0 || words[0].text === tokens[0];
    for (const { text } of words) fields.push(text);
    return (after.length ? fields.concat(after) : fields).join(" ");
  }

  private kept(words: JoinedWord[]): JoinedWord[] {
    const marksEndings = this.choice.style.prefix?.at === "inside";
    // Dropping words without a vowel follows Puurula and Kurimo (2007).
    const isFragment = ({ text, lacksStart }: JoinedWord): boolean =>
      NO_VOWEL.test(text) || (marksEndings && lacksStart === true);
    const kept = this.rules.dropFragments ? words.filter((word) => !isFragment(word)) : words;
    this.summary.words += kept.length;
    this.summary.fragmentsDropped += words.length - kept.length;
    return kept;
  }
}

/**
 * The tokens between tabs. A tab is only a space between two marks that agree, or in a line whose tokens tabs alone
 * separate. A translation that is cut off inside a word must not take in the next column.
 */
function cellsOfTokens(text: string, joining: Joining): string[][] {
  const given = text.split("\t").map(splitAtSpaces);
  const hasSpaces = text.includes(" ");
  if (!hasSpaces && given.some(([token]) => token === WORD_BOUNDARY)) return [given.flat()];
  const { prefix, suffix } = joining.style;
  const cells: string[][] = [];
  for (const tokens of given) {
    const [last, next] = [cells.at(-1)?.at(-1), tokens.at(0)];
    const marks =
      last === undefined || next === undefined || isScore(next)
        ? 0
        : Number(suffix?.at === "inside" && roleOf(last, joining).joinsNext) +
          Number(prefix?.at === "inside" && roleOf(next, joining).joinsPrevious);
    const goesOn = marks >= (hasSpaces ? 2 : 1);
    cells.push(goesOn ? cells.pop()!.concat(tokens) : tokens);
  }
  return cells;
}
