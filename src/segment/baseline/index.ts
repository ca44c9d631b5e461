import { z } from "zod";
import { validate } from "../../io/json.js";
import { morphSchema } from "../model-file.js";
import { type Method, RETRAIN } from "../segmenter.js";
import { SpelledWords } from "../spelled-words.js";
import { UnigramSegmenter } from "../viterbi.js";
import { RecursiveSearch } from "./search.js";
import { runEpochs } from "./train.js";

const modelSchema = z.object({
  corpusWeight: z.number().positive(),
  words: z.number().nonnegative(),
  morphs: z.array(z.tuple([morphSchema, z.number().positive()])),
});

/** Morfessor Baseline (Creutz and Lagus 2002; Virpioja et al. 2013). */
export const method: Method = {
  async train(data, options) {
    const search = new RecursiveSearch(new SpelledWords(data, options), options.corpusWeight);
    const epochs = await runEpochs(search, options);
    const { corpusWeight, words, total } = search.cost;
    return { model: { corpusWeight, words, morphs: search.lexicon() }, cost: total, epochs };
  },

  load(model, spelling, file) {
    const { morphs, words } = validate(modelSchema, model, file, RETRAIN);
    return new UnigramSegmenter(morphs, words, spelling);
  },
};
