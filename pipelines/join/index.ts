import { type CommonOptions, Meter } from "../../src/base/control.js";
import { usageError } from "../../src/base/errors.js";
import { joinTokens } from "../../src/morphs/markers/join.js";
import { NO_TAGS } from "../../src/morphs/markers/roles.js";
import { StyleChoice } from "../../src/morphs/markers/style-choice.js";
import { JOINED_MARKERS, type JoinedMarker } from "../../src/morphs/markers/styles.js";
import { keptTagNote } from "../../src/recognize/transcripts/format-tags.js";
import { OutputJoiner } from "../../src/recognize/transcripts/join-output.js";
import { OUTPUT_FORMATS } from "../../src/recognize/transcripts/lines.js";
import { MAX_TOKEN_LINE_BYTES, readBlocks } from "../../src/system/io/lines.js";
import { regularFile, type Sink, writeOutput } from "../../src/system/io/output.js";
import { refuseReplacing } from "../../src/system/io/same-file.js";
import { listInputs, type Source, STANDARD_INPUT, totalSize } from "../../src/system/io/source.js";
import { openBuild } from "../build/folder/layout.js";
import { latticeSettings } from "../settings/decoding.js";
import { readingSettings } from "../settings/groups.js";
import type { EncodingOptions, LatticeOptions } from "../settings/options.js";
import { parseOptions } from "../settings/parse.js";
import { choice, path, toggle } from "../settings/values.js";
import { refuseLatticeOptions, sortInputs } from "../steps/lattice-inputs.js";
import { tagsOfBuild } from "../steps/model-tags.js";
import { withFiles } from "../steps/validate-paths.js";

const MARKER_SETTINGS = { marker: choice(JOINED_MARKERS).optional() };

const SETTINGS = {
  ...MARKER_SETTINGS,
  model: path.optional(),
  format: choice(OUTPUT_FORMATS).optional(),
  dropFragments: toggle,
  words: latticeSettings.words,
  beam: latticeSettings.beam,
  encoding: readingSettings.encoding,
};
export interface JoinWordsOptions extends CommonOptions {
  /** How words are marked. Default: as the tokens show. */
  marker?: JoinedMarker;
}

export interface JoinOptions extends JoinWordsOptions, LatticeOptions, EncodingOptions {
  /** A build folder, for its marker. Default: none. */
  model?: string;
  /** That of the input, which the output keeps. Default: `"text"`. */
  format?: (typeof OUTPUT_FORMATS)[number];
  /** Drops words without a vowel, and endings without a stem. Default: `false`. */
  dropFragments?: boolean;
  /** Where to write the table of the words in Kaldi's joined lattices. Default: the lattices hold words. */
  wordsOut?: Sink;
}
export type JoinSummary = OutputJoiner["summary"];

/** Recognizer output to words, in the format that it came in. `model` is a build folder, which knows its marker. */
export async function join(
  tokens: Source | Source[],
  output: Sink,
  { wordsOut, ...options }: JoinOptions = {},
): Promise<JoinSummary> {
  const settings = parseOptions(SETTINGS, options);
  return withFiles({ rewrites: tokens, writes: [output, wordsOut] }, settings, async () => {
    const build = settings.model === undefined ? undefined : await openBuild(settings.model, settings.marker);
    const marker = build?.marker ?? settings.marker;
    const { inputs, areLattices } =
      settings.format === undefined || settings.format === "kaldi"
        ? await sortInputs(tokens, settings)
        : { inputs: await listInputs(tokens), areLattices: false };
    const joiner = new OutputJoiner({
      ...settings,
      marker,
      modelTags: await tagsOfBuild(build),
      namesFiles: inputs.length > 1,
    });
    if (areLattices) {
      // Pruning loses paths, so a lattice is not rewritten in place.
      refuseReplacing(
        [regularFile(output) ?? []].flat(),
        inputs.flatMap(({ name, path }) => path ?? (name === STANDARD_INPUT ? "-" : [])),
      );
      await (await import("./lattices.js")).joinLattices(inputs, output, { ...settings, marker }, wordsOut);
      return joiner.summary;
    }
    refuseLatticeOptions({ words: settings.words, beam: settings.beam, wordsOut });
    const meter = new Meter(settings, "joining", "bytes", totalSize(inputs));
    async function* joined(): AsyncGenerator<string | Buffer> {
      for (const input of inputs) {
        for await (const block of readBlocks(input, {
          ...settings,
          meter,
          maxLineBytes: MAX_TOKEN_LINE_BYTES,
        })) {
          for (const text of joiner.joinBlock(block)) {
            yield text;
            await meter.pause(0);
          }
        }
        joiner.endFile(input.name);
      }
      yield joiner.finish();
    }
    await writeOutput(output, joined(), settings.signal);
    return joiner.summary;
  });
}

/** The words that the tokens of one sentence spell. Without `marker` the tokens show it, and unmarked ones are words. */
export function joinWords(tokens: string[], options: JoinWordsOptions = {}): string[] {
  const { marker, onNote } = parseOptions(MARKER_SETTINGS, options);
  if (!Array.isArray(tokens) || tokens.some((token) => typeof token !== "string"))
    throw usageError(
      "invalid-argument",
      "the tokens are no array of strings",
      "Split the line at its spaces",
    );
  const choice = new StyleChoice(marker);
  choice.observe(tokens);
  choice.decide();
  const doubt = choice.note();
  if (doubt) onNote?.(doubt);
  const joining = { style: choice.style, tags: NO_TAGS };
  const kept = keptTagNote(tokens, joining, {});
  if (kept) onNote?.(kept);
  return joinTokens(tokens, joining).map(({ text }) => text);
}
