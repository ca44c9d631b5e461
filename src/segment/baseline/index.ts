import { type Method, morphCountsSchema } from "../segmenter.js";
import { SpelledWords } from "../spelled-words.js";
import { type MorphCounts, UnigramSegmenter } from "../viterbi.js";
import { RecursiveSearch } from "./search.js";
import { runEpochs } from "./train.js";

interface BaselineModel {
  corpusWeight: number;
  words: number;
  morphs: MorphCounts;
}

/** Morfessor Baseline (Creutz and Lagus 2002; Virpioja et al. 2013). */
export const baseline: Method<BaselineModel> = {
  vocabulary: "open",

  async train(data, options) {
    const search = new RecursiveSearch(new SpelledWords(data, options), options.corpusWeight);
    const epochs = await runEpochs(search, options);
    const { corpusWeight, words, total } = search.cost;
    return { model: { corpusWeight, words, morphs: search.lexicon() }, cost: total, epochs };
  },

  schema: (z) =>
    z.object({
      corpusWeight: z.number().positive(),
      words: z.number().nonnegative(),
      morphs: morphCountsSchema(z),
    }),

  load: ({ morphs, words }, spelling) => new UnigramSegmenter(morphs, words, spelling),
};
