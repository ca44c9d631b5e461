import gen from "stream-chain/gen.js";
import { OutputJoiner } from "../src/hypotheses/join-output.js";
import { OUTPUT_FORMATS } from "../src/hypotheses/lines.js";
import { Meter } from "../src/io/control.js";
import { MAX_TOKEN_LINE_BYTES, bytesOfLines, readBlocks } from "../src/io/lines.js";
import { type Sink, writeOutput } from "../src/io/output.js";
import { type Input, type Source, listInputs, totalSize } from "../src/io/source.js";
import { joinTokens } from "../src/markers/join.js";
import { Marking } from "../src/markers/mark.js";
import type { Marker } from "../src/markers/styles.js";
import { openBuild } from "./folder/layout.js";
import { DEFAULT_MARKER, markerSettings, readingSettings } from "./settings/groups.js";
import { type Options, settle } from "./settings/settle.js";
import { choice, path, toggle } from "./settings/values.js";
import { claimFiles } from "./steps/claim-files.js";

const SETTINGS = {
  ...markerSettings,
  model: path.optional(),
  format: choice(OUTPUT_FORMATS).default("text"),
  dropFragments: toggle,
  encoding: readingSettings.encoding,
};
export type JoinOptions = Options<typeof SETTINGS>;
export type JoinSummary = OutputJoiner["summary"];

/** Recognizer output to words, in the format that it came in. `model` is a build folder, which knows its marker. */
export async function join(
  tokens: Source | Source[],
  output: Sink,
  options: JoinOptions = {},
): Promise<JoinSummary> {
  const settings = settle(SETTINGS, options);
  await claimFiles({ rewrites: tokens, writes: output }, settings);
  const marker =
    settings.model === undefined
      ? settings.marker
      : (await openBuild(settings.model, settings.marker)).marker;
  const inputs = await listInputs(tokens);
  const joiner = new OutputJoiner({
    ...settings,
    marking: new Marking(marker ?? DEFAULT_MARKER),
    namesFiles: inputs.length > 1,
  });
  const meter = new Meter(settings, "joining", "bytes", totalSize(inputs));
  const pipeline = gen(
    function* eachFile(all: Input[]) {
      yield* all;
    },
    async function* joinFile(input: Input) {
      for await (const block of readBlocks(input, { ...settings, meter, maxLineBytes: MAX_TOKEN_LINE_BYTES }))
        yield joiner.joinBlock(block);
      yield joiner.flush();
    },
    bytesOfLines,
  );
  await writeOutput(output, pipeline(inputs), settings.signal);
  return joiner.summary;
}

/** The words that the tokens of one sentence spell. */
export function joinWords(tokens: string[], options: { marker?: Marker } = {}): string[] {
  const { marker = DEFAULT_MARKER } = settle(markerSettings, options);
  return joinTokens(tokens, new Marking(marker)).map(({ text }) => text);
}
