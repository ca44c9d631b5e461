import type { Spelling } from "../../../../text/normalize/spelling.js";
import {
  type OwnMethod,
  type Segmenter,
  type Trained,
  type TrainingOptions,
  type WordCounts,
  morphCountsSchema,
} from "../../segmenter.js";
import { runEpochs } from "../../training/epochs.js";
import { SpelledWords } from "../../training/spelled-words.js";
import { UnigramSegmenter } from "../../viterbi.js";
import type { BaselineModel } from "./model.js";
import { RankingSegmenter } from "./ranking.js";
import { RecursiveSearch } from "./search.js";
import { Supervision } from "./supervision.js";
import { tuneSupervision } from "./tune.js";

/** Morfessor Baseline (Creutz and Lagus 2002; Virpioja et al. 2013), semi-supervised if there are annotations. */
export const baseline: OwnMethod<BaselineModel> = {
  vocabulary: "open",
  takes: ["annotations", "annotationWeight", "continue"],

  async train(data, options) {
    if (!options.annotations) return trainOnce(data, options);
    const weights = await tuneSupervision(data, options, async (trial) =>
      load((await trainOnce(data, trial)).model, options.spelling),
    );
    return trainOnce(data, { ...options, ...weights });
  },

  schema: (z) =>
    z.object({
      corpusWeight: z.number().positive(),
      annotationWeight: z.number().positive().optional(),
      words: z.number().nonnegative(),
      morphs: morphCountsSchema(z),
    }),

  load,
  morphsOf: ({ morphs }) => morphs.map(([morph]) => morph),
  loadRanking: (model, spelling, smoothing) => new RankingSegmenter(model, spelling, smoothing),
};

function load({ morphs, words }: BaselineModel, spelling: Spelling): Segmenter {
  return new UnigramSegmenter(morphs, words, spelling);
}

async function trainOnce(data: WordCounts, options: TrainingOptions): Promise<Trained<BaselineModel>> {
  const { annotations, annotationWeight } = options;
  const earlier = options.earlier as BaselineModel | undefined;
  const spelled = new SpelledWords(data, options);
  const newWords = spelled.size;
  for (const [morph, count] of earlier?.morphs ?? []) spelled.add(morph, Math.ceil(count));
  const supervision = annotations && new Supervision(annotations, spelled);

  const search = new RecursiveSearch(
    spelled,
    options.corpusWeight ?? earlier?.corpusWeight ?? 1,
    annotationWeight,
  );
  // An earlier model's morphs stand for its words. New words then come online: each is split as it arrives.
  for (let word = newWords; word < spelled.size; word++) search.addWord(word, false);
  search.cost.words = earlier?.words ?? 0;
  for (let word = 0; word < newWords; word++) search.addWord(word, earlier !== undefined);
  const epochs = await runEpochs(search, options, () => supervision?.update(search));
  const { corpusWeight, words, total } = search.cost;
  return { model: { corpusWeight, annotationWeight, words, morphs: search.lexicon() }, cost: total, epochs };
}
