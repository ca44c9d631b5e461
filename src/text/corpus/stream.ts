/** The stream of text: every command that reads a corpus opens it here. */
import gen from "stream-chain/gen.js";
import { type Control, Meter } from "../../base/control.js";
import { type Diagnostic, note } from "../../base/diagnostics.js";
import { inputError, usageError } from "../../base/errors.js";
import { decompress } from "../../system/io/decompress.js";
import { toUtf8 } from "../../system/io/encoding.js";
import {
  type Block,
  countLines,
  cutIntoLines,
  MAX_TOKEN_LINE_BYTES,
  type TextFile,
} from "../../system/io/lines.js";
import {
  type Input,
  listInputs,
  type OpenFile,
  openFile,
  type Source,
  totalSize,
} from "../../system/io/source.js";
import { planResources } from "../../system/threads/resources.js";
import type { Profile } from "../normalize/profile.js";
import { addedTallies, type PhraseTally } from "../speech/tally.js";
import { withoutDataCards } from "./data-cards.js";
import { repeatDropper, SeenLines } from "./dedupe.js";
import { type FormatOptions, readRecords } from "./formats/index.js";
import { unpackParquet } from "./formats/parquet.js";
import { limitWords, longLineHint } from "./limits.js";
import { stripMarkup } from "./markup.js";
import { readAloud } from "./read-aloud.js";
import { sentenceSplitter } from "./sentences.js";

export interface CorpusOptions extends Control, Omit<FormatOptions, "onBadLine" | "keepsLineBreaks"> {
  encoding?: string;
  skipBadLines?: boolean;
  splitSentences?: boolean;
  dedupe?: boolean;
  /** For `dedupe`: those of the corpora that were read before this one. */
  seenLines?: SeenLines;
  /** Whether each record must give one line. Otherwise a line break in its text ends a sentence. */
  lineForLine?: boolean;
  /** Gets the lines, counted from 0 in the whole corpus, that go on with the record of the line before. */
  continuedLines?: Set<number>;
  /** Whether the lines are entries of a list, whose numbers are not to be read aloud. */
  isList?: boolean;
  memory?: number;
  threads?: number;
  tempDir?: string;
}

/** What reading did to a corpus. */
export interface LineCounts {
  lines: number;
  badLinesSkipped: number;
  repeatedLinesDropped: number;
  linesWithHtml: number;
}

/** How a corpus is read, as plain data. */
export interface Recipe {
  profile?: Profile;
  options: CorpusOptions;
}

/** What was found where a part of a corpus was read. */
export interface Findings {
  counts: LineCounts;
  phrases?: PhraseTally;
  notes: Diagnostic[];
}

/** More bad lines than this are no accident. */
const WORRYING_BAD_SHARE = 0.1;

/** Raw text, to be normalized by `profile` if there is one. */
export async function openCorpus(
  sources: Source | (Source | Input)[],
  profile: Profile | undefined,
  options: CorpusOptions,
): Promise<Corpus> {
  const inputs = withoutDataCards(await listInputs(sources), sources, options);
  if (inputs.length === 0) throw usageError("no-input", "no input was given", 'Name a file, a folder or "-"');
  return new Corpus(inputs, profile, options);
}

/** A token stream: plain text, unless a `format` is given. */
export function openTokens(sources: Source | Source[], options: CorpusOptions): Promise<Corpus> {
  return openCorpus(sources, undefined, { ...options, isTokens: true });
}

export class Corpus {
  readonly counts: LineCounts = { lines: 0, badLinesSkipped: 0, repeatedLinesDropped: 0, linesWithHtml: 0 };
  /** Absent until the text is read, and where the profile reads nothing aloud. */
  phrases?: PhraseTally;
  private fileWithHtml?: string;

  constructor(
    readonly inputs: Input[],
    private readonly profile: Profile | undefined,
    private readonly options: CorpusOptions,
  ) {}

  /** Sends the text through `tokenize`, the stage that normalizes, splits and marks. `activity` names it in progress reports. */
  async *stream<Piece>(
    activity: string,
    tokenize: (block: Block) => Piece | Generator<Piece>,
  ): AsyncGenerator<Piece> {
    const { options, profile, counts } = this;
    const reading = {
      ...options,
      meter: new Meter(options, activity, "bytes", totalSize(this.inputs)),

      onBadLine: options.skipBadLines ? () => void counts.badLinesSkipped++ : undefined,
      canSkip: options.skipBadLines !== undefined,
      maxLineBytes: options.isTokens ? MAX_TOKEN_LINE_BYTES : undefined,
      keepsLineBreaks: options.splitSentences || !options.lineForLine,
      foldsMarkup: profile?.stripsHtml && !profile.verbatim,
      onContinuedLines: (lines: number[]) =>
        lines.forEach((line) => options.continuedLines?.add(counts.lines + line)),
    };
    const stages = gen(
      // A file at a time:
      eachFile,
      (input: Input) => openFile(input, reading),
      decompress,
      (file: OpenFile) => unpackParquet(file, reading),
      (file: OpenFile) => toUtf8(file, reading),
      (file: OpenFile) => cutIntoLines(file, reading),
      (file: TextFile) => readRecords(file, reading),
      // A block of lines at a time:
      profile && !profile.verbatim ? (block: Block) => this.withoutHtml(block) : asItIs,
      options.splitSentences ? sentenceSplitter(profile?.abbreviations) : asItIs,
      options.dedupe
        ? repeatDropper(
            options.seenLines ?? new SeenLines(options.memory),
            () => counts.repeatedLinesDropped++,
          )
        : asItIs,
      (block: Block) => limitWords(block, reading),
      (block: Block) => this.count(block),
    );
    const lines = (inputs: Input[]): AsyncIterable<Block> =>
      this.spoken(stages(inputs) as AsyncIterable<Block>);
    yield* gen(lines, tokenize as (block: unknown) => unknown)(this.inputs) as AsyncIterable<Piece>;
    if (counts.badLinesSkipped > Math.max(1, WORRYING_BAD_SHARE * counts.lines))
      options.onNote?.(
        note(
          "lines-skipped",
          `${counts.badLinesSkipped} of ${counts.lines} lines were skipped`,
          "Run without 'skipBadLines' to see why",
        ),
      );
  }

  /** The text, one sentence a line, not yet normalized. */
  blocks(activity = "reading"): AsyncIterable<Block> {
    return this.stream(activity, asItIs);
  }

  /** Undefined if its files cannot be read apart: a repeat is known only to one who has seen them all, and a function cannot travel. */
  get recipe(): Recipe | undefined {
    const plain = Object.entries(this.options).filter(
      ([, value]) => !["function", "object"].includes(typeof value),
    );
    return this.options.dedupe || this.options.inspect
      ? undefined
      : { profile: this.profile, options: Object.fromEntries(plain) };
  }

  /** Takes the parts in their order. */
  include({ counts, phrases, notes }: Findings): void {
    for (const key of Object.keys(counts) as (keyof LineCounts)[]) this.counts[key] += counts[key];
    if (phrases) this.phrases = this.phrases ? addedTallies(this.phrases, phrases) : phrases;
    for (const found of notes) this.options.onNote?.(found);
  }

  private spoken(blocks: AsyncIterable<Block>): AsyncIterable<Block> {
    const { profile, options } = this;
    if (!profile?.speech || profile.verbatim || options.isList) return blocks;
    const settings = {
      speech: profile.speech,
      name: profile.name,
      hasIds: options.format === "kaldi" && options.ids === true,
      areFiles: totalSize(this.inputs) !== undefined,
    };
    const resources = planResources(options.memory, options.threads);
    return readAloud(blocks, settings, resources, (tally) => (this.phrases = tally));
  }

  private withoutHtml(block: Block): Block {
    if (this.profile!.stripsHtml) return stripMarkup(block, () => this.counts.linesWithHtml++);
    const { file } = block;
    if (file === this.fileWithHtml) return block;
    stripMarkup(block, () => (this.fileWithHtml = file));
    if (file === this.fileWithHtml)
      this.options.onNote?.(
        note(
          "markup-kept",
          `${file} has HTML, which stays: the profile has no "stripsHtml"`,
          "Set that in the profile to take it out",
          { file },
        ),
      );
    return block;
  }

  private *count(block: Block): Generator<Block> {
    const lines = countLines(block.bytes);
    this.counts.lines += lines;
    const hint = longLineHint(block, lines);
    if (hint) this.options.onNote?.(hint);
    if (lines > 0) yield block;
  }
}

function* eachFile(inputs: Input[]): Generator<Input> {
  yield* inputs;
}

function asItIs<Item>(item: Item): Item {
  return item;
}

export function nameOfInputs([first, ...others]: Input[]): string {
  return others.length === 0 ? first.name : `${first.name} and ${others.length} more`;
}

export function emptyCorpusError(inputs: Input[]): Error {
  const file = nameOfInputs(inputs);
  return inputError(
    "empty-input",
    "the text is empty: it holds no words",
    "Check the path, and 'lang', 'format' and 'field'",
    { file },
  );
}
