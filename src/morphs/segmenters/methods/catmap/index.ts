import { Meter } from "../../../../base/control.js";
import { clamp } from "../../../../base/math/arrays.js";
import { LONGEST_TRAINING_WORD, type OwnMethod } from "../../segmenter.js";
import { dampen } from "../../training/spelled-words.js";
import { baseline } from "../baseline/index.js";
import { NestedCorpus } from "./corpus.js";
import { type CatmapModel, catmapSchema, modelOf } from "./model.js";
import { letterCostsOf } from "./prices.js";
import { Epoch } from "./search.js";
import { TreeSegmenter } from "./trees.js";

const TAGGING_ROUNDS = 5;
/** The most rounds of each kind, and how many entries a round may change for each word. */
const EPOCHS = [
  { joins: 10, splits: 7, resegmentings: 3, changes: 0.01 },
  { joins: 8, splits: 6, resegmentings: 3, changes: 0.1 },
];

/** Morfessor Categories-MAP (Creutz and Lagus 2005): FlatCat's HMM, over entries that may be made of two others. */
export const catmap: OwnMethod<CatmapModel> = {
  vocabulary: "open",
  takes: ["perplexityThreshold"],
  refuses: ["corpusWeight"],

  async train(data, options) {
    const { spelling, forceSplit } = options;
    const start = baseline.load(
      (await baseline.train(data, { ...options, dampening: "ones" })).model,
      spelling,
    );
    // Higher than FlatCat's, since every entry of two affixes is opened. Tuned on Morpho Challenge's training words.
    const perplexityThreshold = options.perplexityThreshold ?? clamp(data.words.length / 500, 3, 400);
    const corpus = new NestedCorpus(spelling, { perplexityThreshold });
    corpus.words = data.words.flatMap((word, at) =>
      spelling.letters(word).length > LONGEST_TRAINING_WORD
        ? []
        : corpus.analysisOf(start.split(word), dampen(data.counts[at], options.dampening)),
    );
    const letterCosts = letterCostsOf(data.words);
    const round = (): Epoch => new Epoch(corpus, letterCosts);

    const meter = new Meter(options, "training Categories-MAP", "rounds");
    const repeat = async (most: number, change: () => number): Promise<void> => {
      for (let done = 0, changed = 1; done < most && changed > 0; done++) {
        changed = change();
        await meter.pause(1);
      }
    };
    const retagged = (changes: number): number => {
      corpus.decode(false);
      return changes;
    };
    await repeat(TAGGING_ROUNDS, () => corpus.decode(false));
    // Baseline's morphs are taken apart once, and the joins build the hierarchy from their leaves.
    round().split(Infinity);
    corpus.unfold();
    await repeat(1, () => corpus.decode(false));
    for (const { joins, splits, resegmentings, changes } of EPOCHS) {
      const most = changes * corpus.words.length;
      await repeat(joins, () => retagged(round().join(most, [...forceSplit])));
      await repeat(splits, () => retagged(round().split(most)));
      await repeat(resegmentings, () => corpus.decode(true));
    }
    const cost = round().cost.total;
    return { model: modelOf(corpus, forceSplit), cost, epochs: EPOCHS.length };
  },

  schema: catmapSchema,
  load: (model, spelling) => new TreeSegmenter(model, spelling),
};
