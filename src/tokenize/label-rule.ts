import { usageError } from "../io/errors.js";
import { WORD_BOUNDARY } from "../markers/styles.js";
import { labellerOf } from "../segment/labels.js";
import type { SegmenterModel } from "../segment/model-file.js";
import type { WordRule } from "../text/word-rule.js";
import type { Tokenizer } from "./tokenizer.js";

/** Raw words to their morphs' labels. These have marks of their own, so only `<w>` parts the words. */
export function labelRule({ labels }: SegmenterModel, tokenizer: Tokenizer): WordRule {
  if (!labels)
    throw usageError(
      "this segmenter has learnt no labels",
      'Train it with --annotations that have them, as in "talossa<TAB>talo:talo_N ssa:+INE"',
    );
  const labelsOf = labellerOf(labels);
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
