import { Readable } from "node:stream";
import type { OpenModel } from "../../pipelines/in-memory/decoding.js";
import { openModelOf } from "../../pipelines/in-memory/model.js";
import { loadModel } from "../../pipelines/load-model.js";
import { rerank } from "../../pipelines/rescore/one-list.js";
import { DECODING_DEFAULTS } from "../../pipelines/settings/defaults.js";
import { SPECIAL_UNITS, unitTableOf } from "../../src/lm/model/vocabulary.js";
import { HypothesisScorer } from "../../src/lm/scoring/hypothesis-scorer.js";
import type { AnyModel } from "../../src/lm/scoring/sharing.js";
import { detectMarker } from "../../src/morphs/markers/mark.js";
import type { Opener, Served } from "./served.js";
import { WordScorer } from "./word-scorer.js";

export interface ServedModel extends Served {
  opened: OpenModel<AnyModel>;
}

/** For a decoder without a language model. */
const EMPTY_MODEL = "\\data\\\nngram 1=3\n\n\\1-grams:\n0\t<unk>\n-99\t<s>\n0\t</s>\n\n\\end\\\n";

export const openModel: Opener<never, ServedModel> = async ({ args: [path], options }) => {
  const loaded = await loadModel((path as string | null) ?? Readable.from([EMPTY_MODEL]), options);
  const { tokenizer, ...opened } = openModelOf(loaded)!;
  const scorer = new WordScorer(opened.model, tokenizer);
  const hypotheses = new HypothesisScorer(opened.model, tokenizer);
  const units = (): string[] => unitTableOf(opened.model.units).texts().slice(SPECIAL_UNITS);
  const { lmWeight, insertionPenalty } = DECODING_DEFAULTS;
  return {
    opened: { ...(opened as OpenModel<AnyModel>), file: path as string, isEmpty: path === null },
    about: { order: loaded.order, lmWeight, insertionPenalty },
    methods: {
      score: ({ args: lines, options }) => lines.map((line) => loaded.score(line as string, options)),
      scoreTokens: ({ args: [line], options }) => loaded.scoreTokens(line as string, options),
      rerank: ({ args: list, options }) => rerank(hypotheses, list, options),
      // The rest serve the interfaces of the kenlm module and of pyctcdecode.
      scoreSentences: ({ args: lines, options }) =>
        (lines as string[]).map((line) =>
          tokenizer ? loaded.score(line, options) : scorer.sentence(line, options),
        ),
      scoreWords: ({ args: [context, words] }) => scorer.words(context as string[], words as string[]),
      knows: ({ args: [word] }) => scorer.knows(word as string),
      /** Null for a model of morphs. */
      words: () => (tokenizer || detectMarker(units()) ? null : units()),
    },
  };
};
