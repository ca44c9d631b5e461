import { z } from "zod";
import { inputError } from "../src/io/errors.js";
import type { Sink } from "../src/io/output.js";
import { type Source, isFolder } from "../src/io/source.js";
import type { Marker } from "../src/markers/styles.js";
import { type SegmenterModel, readSegmenterModel } from "../src/segment/model-file.js";
import { Tokenizer } from "../src/segment/tokenizer.js";
import { splitAtSpaces } from "../src/text/symbols.js";
import { openBuild } from "./build-folder.js";
import { type TextSummary, rewriteText } from "./rewrite-text.js";
import {
  DEFAULT_MARKER,
  type Options,
  streamingSettings,
  markerSettings,
  readingSettings,
  settle,
} from "./settings.js";

const SETTINGS = {
  ...markerSettings,
  ...readingSettings,
  ids: z.boolean().default(true),
  ...streamingSettings,
};
export type SegmentOptions = Options<typeof SETTINGS>;

/** A segmenter in memory, for one sentence at a time. */
export interface LoadedSegmenter {
  /** The marked tokens of a line of raw text. */
  tokens(line: string): string[];
  /** The morphs of each word of a line of raw text. */
  morphs(line: string): string[][];
  /** Every token that it can write for words of known letters. */
  units(): string[];
}

/** Opens a segmenter file or a build folder, which also knows its marker. */
export async function openSegmenter(path: string): Promise<{ model: SegmenterModel; marker: Marker }> {
  if (!(await isFolder(path))) return { model: await readSegmenterModel(path), marker: DEFAULT_MARKER };
  const build = await openBuild(path);
  return { model: await readSegmenterModel(build.segmenter), marker: build.marker };
}

/** Raw text to marked morph tokens, one line for each line. `model` is a segmenter file or a build folder. */
export async function segment(
  model: string,
  text: Source | Source[],
  output: Sink,
  options: SegmentOptions = {},
): Promise<TextSummary> {
  const settings = settle(SETTINGS, options);
  const opened = await openSegmenter(model);
  const spec = { model: opened.model, marker: settings.marker ?? opened.marker };
  return rewriteText(text, output, { name: "segmenting", spec, profile: opened.model.profile }, settings);
}

export async function loadSegmenter(
  model: string,
  options: { marker?: Marker } = {},
): Promise<LoadedSegmenter> {
  const { marker } = settle(markerSettings, options);
  const opened = await openSegmenter(model);
  const tokenizer = await Tokenizer.of(opened.model, marker ?? opened.marker);
  return {
    tokens: (line) => tokenizer.tokensOfLine(line),
    morphs: (line) =>
      splitAtSpaces(line).flatMap((raw) =>
        tokenizer.normalizer.tokensOf(raw).map((word) => tokenizer.split(word)),
      ),
    units(): string[] {
      const units = tokenizer.units();
      if (units) return units;
      const remedy = 'Close it with "morphlm build --segmenter", which writes one that has';
      throw inputError("this segmenter has no closed list of units", remedy, { file: model });
    },
  };
}
