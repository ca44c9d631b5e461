import { expectString } from "../../src/base/arguments.js";
import type { CommonOptions } from "../../src/base/control.js";
import { inputError } from "../../src/base/errors.js";
import type { Marker } from "../../src/morphs/markers/styles.js";
import type { SegmenterModel } from "../../src/morphs/segmenters/model.js";
import { Tokenizer } from "../../src/morphs/tokenize/tokenizer.js";
import { lineCleanerFor } from "../../src/text/normalize/markup.js";
import { splitAtSpaces } from "../../src/text/symbols.js";
import type { MarkerOptions } from "../settings/options.js";

/** A segmenter in memory, for one sentence at a time. */
export interface LoadedSegmenter {
  /** The marked tokens of a line of raw text. */
  tokens(line: string): string[];
  /** The morphs of each word of a line of raw text. */
  morphs(line: string): string[][];
  /** Every token that it can write for words of known letters. */
  units(): string[];
}

export interface LoadSegmenterOptions extends CommonOptions, MarkerOptions {}

export async function segmenterInMemory(
  model: SegmenterModel,
  marker: Marker,
  file: string,
): Promise<LoadedSegmenter> {
  const tokenizer = await Tokenizer.of(model, marker);
  const clean = await lineCleanerFor(model.profile);
  const cleaned = (line: string): string => {
    expectString(line, "the line to segment");
    return clean(line);
  };
  return {
    tokens: (line) => tokenizer.tokensOfLine(cleaned(line)),
    morphs: (line) =>
      splitAtSpaces(tokenizer.normalizer.phrased(cleaned(line))).flatMap((raw) =>
        tokenizer.normalizer.tokensOf(raw).map((word) => tokenizer.split(word)),
      ),
    units(): string[] {
      const units = tokenizer.units();
      if (units) return units;
      const remedy = 'Close it with "morphlm build --segmenter", which writes one that has';
      throw inputError("unsupported", "this segmenter has no closed list of units", remedy, { file });
    },
  };
}
