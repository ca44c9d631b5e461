/** The stream of text: every command that reads a corpus opens it here. */
import gen from "stream-chain/gen.js";
import { type Control, Meter } from "../io/control.js";
import { decompress } from "../io/decompress.js";
import { toUtf8 } from "../io/encoding.js";
import { inputError, usageError } from "../io/errors.js";
import { type Block, type TextFile, countLines, cutIntoLines } from "../io/lines.js";
import { type Input, type OpenFile, type Source, listInputs, openFile, totalSize } from "../io/source.js";
import type { Profile } from "../text/profile.js";
import { repeatDropper } from "./dedupe.js";
import { limitWords, longLineHint } from "./limits.js";
import { type RecordOptions, readRecords } from "./records.js";
import { sentenceSplitter } from "./sentences.js";

export interface CorpusOptions extends Control, Omit<RecordOptions, "onBadLine" | "keepsLineBreaks"> {
  encoding?: string;
  skipBadLines?: boolean;
  splitSentences?: boolean;
  dedupe?: boolean;
  memory?: number;
}

/** What reading did to a corpus. */
export interface LineCounts {
  lines: number;
  badLinesSkipped: number;
  repeatedLinesDropped: number;
}

/** `profile` is that of raw text. A token stream has none. */
export async function openCorpus(
  sources: Source | (Source | Input)[],
  profile: Profile | undefined,
  options: CorpusOptions,
): Promise<Corpus> {
  const inputs = await listInputs(sources);
  if (inputs.length === 0) throw usageError("no input was given", 'Name a file, a folder or "-"');
  return new Corpus(inputs, profile, options);
}

export class Corpus {
  readonly counts: LineCounts = { lines: 0, badLinesSkipped: 0, repeatedLinesDropped: 0 };
  private hasHinted = false;

  constructor(
    readonly inputs: Input[],
    private readonly profile: Profile | undefined,
    private readonly options: CorpusOptions,
  ) {}

  /** Sends the text through `tokenize`, the stage that normalizes, splits and marks. `activity` names it in progress reports. */
  stream<Piece>(activity: string, tokenize: (block: Block) => Piece): AsyncIterable<Piece> {
    const { options, profile, counts } = this;
    const reading = {
      ...options,
      meter: new Meter(options, activity, "bytes", totalSize(this.inputs)),
      onBadLine: options.skipBadLines ? () => void counts.badLinesSkipped++ : undefined,
      encodingRemedy,
      keepsLineBreaks: options.splitSentences,
    };
    const stages = gen(
      // A file at a time:
      eachFile,
      (input: Input) => openFile(input, reading),
      decompress,
      (file: OpenFile) => toUtf8(file, reading),
      (file: OpenFile) => cutIntoLines(file, reading),
      (file: TextFile) => readRecords(file, reading),
      // A block of lines at a time:
      options.splitSentences ? sentenceSplitter(profile?.abbreviations) : asItIs,
      options.dedupe ? repeatDropper(options.memory, () => counts.repeatedLinesDropped++) : asItIs,
      (block: Block) => limitWords(block, reading.onBadLine),
      (block: Block) => this.count(block),
      tokenize as (block: Block) => unknown,
    );
    return stages(this.inputs) as AsyncIterable<Piece>;
  }

  /** The text, one sentence a line, not yet normalized. */
  blocks(activity = "reading"): AsyncIterable<Block> {
    return this.stream(activity, asItIs);
  }

  private *count(block: Block): Generator<Block> {
    const lines = countLines(block.bytes);
    this.counts.lines += lines;
    const hint = longLineHint(block, lines);
    if (hint && !this.hasHinted) this.options.onNote?.(hint);
    this.hasHinted ||= hint !== undefined;
    if (lines > 0) yield block;
  }
}

function* eachFile(inputs: Input[]): Generator<Input> {
  yield* inputs;
}

function asItIs(block: Block): Block {
  return block;
}

function encodingRemedy(codePage: string): string {
  return `Try --encoding ${codePage}, or --skip-bad-lines if only a few lines are broken`;
}

export function emptyCorpusError(inputs: Input[]): Error {
  const file = inputs.length === 1 ? inputs[0].name : `${inputs[0].name} and ${inputs.length - 1} more`;
  return inputError(
    "the text is empty: it holds no words",
    "Check the path, and --lang, --format and --field",
    { file },
  );
}
