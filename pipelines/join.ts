import gen from "stream-chain/gen.js";
import { Meter } from "../src/io/control.js";
import { type Block, bytesOfLines, linesOf, readBlocks } from "../src/io/lines.js";
import { type Sink, checkWritable, writeOutput } from "../src/io/output.js";
import { type Input, type Source, listInputs, totalSize } from "../src/io/source.js";
import { joinTokens } from "../src/markers/join.js";
import { Marking } from "../src/markers/mark.js";
import type { Marker } from "../src/markers/styles.js";
import { splitAtSpaces } from "../src/text/symbols.js";
import { DEFAULT_MARKER, type Options, choice, markerSettings, readingSettings, settle } from "./settings.js";

const SETTINGS = {
  ...markerSettings,
  format: choice(["text", "kaldi"]).default("text"),
  encoding: readingSettings.encoding,
};
export type JoinOptions = Options<typeof SETTINGS>;

export interface JoinSummary {
  lines: number;
  words: number;
}

/** Recognizer output to words. */
export async function join(
  tokens: Source | Source[],
  output: Sink,
  options: JoinOptions = {},
): Promise<JoinSummary> {
  const settings = settle(SETTINGS, options);
  checkWritable(output);
  const inputs = await listInputs(tokens);
  const marking = new Marking(settings.marker ?? DEFAULT_MARKER);
  const meter = new Meter(settings, "joining", "bytes", totalSize(inputs));
  const summary = { lines: 0, words: 0 };
  const joinLine = (line: string): string => {
    const fields = splitAtSpaces(line);
    const id = fields.splice(0, settings.format === "kaldi" ? 1 : 0);
    const words = joinTokens(fields, marking).map(({ text }) => text);
    summary.lines++;
    summary.words += words.length;
    return id.concat(words).join(" ");
  };
  const pipeline = gen(
    function* (all: Input[]) {
      yield* all;
    },
    (input: Input) => readBlocks(input, { ...settings, meter }),
    (block: Block) => bytesOfLines(linesOf(block).map(joinLine)),
  );
  await writeOutput(output, pipeline(inputs), settings.signal);
  return summary;
}

/** The words that the tokens of one sentence spell. */
export function joinWords(tokens: string[], options: { marker?: Marker } = {}): string[] {
  const { marker = DEFAULT_MARKER } = settle(markerSettings, options);
  return joinTokens(tokens, new Marking(marker)).map(({ text }) => text);
}
