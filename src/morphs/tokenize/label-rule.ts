import { usageError } from "../../base/errors.js";
import type { WordRule } from "../../text/normalize/word-rule.js";
import { WORD_BOUNDARY } from "../markers/styles.js";
import { labellerOf } from "../segmenters/labels.js";
import type { SegmenterModel } from "../segmenters/model.js";
import { Tokenizer } from "./tokenizer.js";

/** Raw words to their morphs' labels. These have marks of their own, so only `<w>` parts the words. */
export async function labelRule(model: SegmenterModel): Promise<WordRule> {
  const { labels } = model;
  if (!labels)
    throw usageError(
      "unsupported",
      "this segmenter has learnt no labels",
      "Train it with 'annotations' that have them, as in \"talossa<TAB>talo:talo_N ssa:+INE\"",
    );
  const [labelsOf, tokenizer] = [labellerOf(labels), await unconfinedTokenizer(model)];
  return {
    opening: [WORD_BOUNDARY],
    tokensOf: (text) =>
      tokenizer.normalizer
        .tokensOf(text)
        .flatMap((word) => [...labelsOf(tokenizer.split(word)), WORD_BOUNDARY]),
    get changes(): number {
      return tokenizer.changes;
    },
  };
}

/** The pieces of a morph that was split further, only to fit a list of units, stand for nothing. */
export function unconfinedTokenizer(model: SegmenterModel): Promise<Tokenizer> {
  return Tokenizer.of({ ...model, inventory: undefined }, "w");
}
