import { type Control, Meter } from "../io/control.js";
import { inputError, usageError } from "../io/errors.js";
import { type Block, LINE_FEED, bytesOfLines, countLines, readBlocks } from "../io/lines.js";
import { type Input, type Source, listInputs, totalSize } from "../io/source.js";
import { planResources } from "../run/resources.js";
import type { Profile } from "../text/profile.js";
import { IS_SPACE } from "../text/word-table.js";
import { SeenLines } from "./dedupe.js";
import { type RecordOptions, type TextFormat, formatOfName, readRecords } from "./records.js";
import { splitSentences } from "./sentences.js";

export const MAX_WORD_BYTES = 10_000;
const LONG_LINE_BYTES = 100_000;

export interface CorpusOptions extends Control, Omit<RecordOptions, "onBadLine"> {
  format?: TextFormat;
  encoding?: string;
  skipBadLines?: boolean;
  splitSentences?: boolean;
  dedupe?: boolean;
  abbreviations?: string[];
  memory?: number;
}

/** What reading did to a corpus. */
export interface LineCounts {
  lines: number;
  badLinesSkipped: number;
  repeatedLinesDropped: number;
}

/** Reads the files of a corpus as blocks of lines, one sentence a line, not yet normalized. */
export class CorpusReader {
  readonly counts: LineCounts = { lines: 0, badLinesSkipped: 0, repeatedLinesDropped: 0 };
  private readonly onBadLine?: () => void;
  private hinted = false;

  constructor(
    readonly inputs: Input[],
    private readonly options: CorpusOptions,
  ) {
    if (options.skipBadLines) this.onBadLine = () => void this.counts.badLinesSkipped++;
  }

  async *blocks(stage = "reading"): AsyncGenerator<Block> {
    const { options } = this;
    const meter = new Meter(options, stage, "bytes", totalSize(this.inputs));
    const seen = options.dedupe ? new SeenLines(planResources(options.memory, 1).mainBytes) : undefined;
    for (const input of this.inputs) {
      for await (const block of this.blocksOf(input, meter, seen)) {
        const bytes = this.withoutLongWords(block);
        const lines = countLines(bytes);
        this.counts.lines += lines;
        if (bytes.length > LONG_LINE_BYTES * lines) this.hintAtLongLine(block);
        if (bytes.length) yield { ...block, bytes };
      }
    }
  }

  private async *blocksOf(input: Input, meter: Meter, seen?: SeenLines): AsyncGenerator<Block> {
    const { options, onBadLine } = this;
    const file = input.name;
    const format = options.format ?? formatOfName(file);
    const blocks = refusingModels(
      readBlocks(input, {
        encoding: options.encoding,
        signal: options.signal,
        meter,
        onBadLine,
        encodingRemedy: (codePage) =>
          `Try --encoding ${codePage}, or --skip-bad-lines if only a few lines are broken`,
      }),
    );
    if (format === "text" && !options.splitSentences && !seen) return yield* blocks;

    const abbreviations = new Set(options.abbreviations);
    for await (const { texts, line } of readRecords(blocks, file, format, { ...options, onBadLine })) {
      const lines = options.splitSentences
        ? texts.flatMap((text) => splitSentences(text, abbreviations))
        : texts.map((text) => text.replaceAll("\n", " "));
      const kept = seen ? lines.filter((text) => !seen.isRepeat(text)) : lines;
      this.counts.repeatedLinesDropped += lines.length - kept.length;
      yield { bytes: bytesOfLines(kept), file, line };
    }
  }

  /** A word over the limit covers one of the probed bytes, so the others need no look. */
  private withoutLongWords({ bytes, file, line }: Block): Buffer {
    for (let probe = 0; probe < bytes.length; probe += MAX_WORD_BYTES) {
      let [start, end] = [probe, probe];
      while (start > 0 && !IS_SPACE[bytes[start - 1]]) start--;
      while (!IS_SPACE[bytes[end]]) end++;
      if (end - start <= MAX_WORD_BYTES) continue;
      if (!this.onBadLine) {
        throw inputError(
          `a word of ${end - start} bytes is over the limit of ${MAX_WORD_BYTES}`,
          "Put spaces between words, or pass --skip-bad-lines",
          { file, line: line + countLines(bytes.subarray(0, start)) },
        );
      }
      this.onBadLine();
      bytes = Buffer.from(bytes).fill(
        " ",
        bytes.lastIndexOf(LINE_FEED, start) + 1,
        bytes.indexOf(LINE_FEED, end),
      );
    }
    return bytes;
  }

  private hintAtLongLine({ file }: Block): void {
    if (this.hinted) return;
    this.hinted = true;
    this.options.onNote?.(
      `${file} has very long lines, and each counts as one sentence. --split-sentences cuts raw text into sentences.`,
    );
  }
}

async function* refusingModels(blocks: AsyncIterable<Block>): AsyncGenerator<Block> {
  for await (const block of blocks) {
    const head = block.line === 1 ? block.bytes.toString("utf8", 0, 4096) : "";
    const model = /^\\data\\\s+ngram\s+1\s*=/m.test(head)
      ? "an ARPA model"
      : head.includes('"format": "morphlm-segmenter"') && "a segmenter";
    if (model)
      throw inputError(`this looks like ${model}, not text`, "Check the order of the arguments", block);
    yield block;
  }
}

export function emptyCorpusError(inputs: Input[]): Error {
  const file = inputs.length === 1 ? inputs[0].name : `${inputs[0].name} and ${inputs.length - 1} more`;
  return inputError(
    "the text is empty: it holds no words",
    "Check the path, and --lang, --format and --field",
    { file },
  );
}

export async function openCorpus(
  sources: Source | (Source | Input)[],
  profile: Profile | undefined,
  options: CorpusOptions,
): Promise<CorpusReader> {
  const inputs = await listInputs(sources);
  if (inputs.length === 0) throw usageError("no input was given", 'Name a file, a folder or "-"');
  return new CorpusReader(inputs, { ...options, abbreviations: profile?.abbreviations });
}
