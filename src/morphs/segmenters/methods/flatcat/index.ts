import { Meter } from "../../../../base/control.js";
import { clamp } from "../../../../base/math/arrays.js";
import type { Method, Segmenter, TrainingOptions, WordCounts } from "../../segmenter.js";
import { dampen } from "../../training/spelled-words.js";
import { baseline } from "../baseline/index.js";
import { firstWeights } from "../baseline/tune.js";
import { crf } from "../crf/index.js";
import { HmmSegmenter } from "../hmm.js";
import { type FlatcatModel, hmmOf } from "./categories.js";
import { AnalysedCorpus } from "./corpus.js";
import { LocalSearch } from "./search.js";
import { flatcatShape, rounded } from "./stored.js";

const EPOCHS = 2;
const MOST_TAGGING_ROUNDS = 6;
/** The share of words that may still change when tagging has settled. */
const SETTLED = 0.02;

/** Morfessor FlatCat (Grönroos et al. 2014): an HMM of prefixes, stems and suffixes that refines another segmentation. */
export const flatcat: Method<FlatcatModel> = {
  vocabulary: "open",
  takes: ["annotations", "annotationWeight", "startFrom", "perplexityThreshold"],

  async train(data, options) {
    const { start, corpusWeight, annotationWeight } = await startingPoint(data, options);
    // The more words there are, the more different stems an affix is seen with.
    const perplexityThreshold =
      options.perplexityThreshold ?? clamp(Math.sqrt(data.words.length) / 10, 3, 200);
    const corpus = new AnalysedCorpus(
      options.spelling,
      { perplexityThreshold },
      annotationWeight / corpusWeight,
    );
    corpus.words = data.words.map((word, at) =>
      corpus.analysisOf(start.split(word), dampen(data.counts[at], options.dampening)),
    );
    corpus.annotated = (options.annotations ?? []).map(({ word, analyses }) => {
      const proposed = start.split(word).join(" ");
      return corpus.analysisOf(analyses.find((morphs) => morphs.join(" ") === proposed) ?? analyses[0], 1);
    });

    const meter = new Meter(options, "training FlatCat", "steps");
    for (let round = 0; round < MOST_TAGGING_ROUNDS && corpus.decode(false) > SETTLED; round++)
      await meter.pause(1);
    const staysAlone = (morph: string): boolean =>
      [...options.forceSplit].some((mark) => morph.startsWith(mark));
    for (let epoch = 0; epoch < EPOCHS; epoch++) {
      for (const step of ["split", "join"] as const) {
        const search = new LocalSearch(corpus, corpusWeight);
        if (step === "split") search.split();
        else search.join(staysAlone);
        corpus.decode(false);
        await meter.pause(1);
      }
      corpus.decode(true);
      await meter.pause(1);
    }
    return { model: rounded(corpus.estimate()), epochs: EPOCHS };
  },

  schema: (z) => z.object(flatcatShape(z)),

  load: (model, spelling) => new HmmSegmenter(hmmOf(model), spelling),
};

async function startingPoint(
  data: WordCounts,
  options: TrainingOptions,
): Promise<{ start: Segmenter; corpusWeight: number; annotationWeight: number }> {
  if (options.startFrom === "crf") {
    const { corpusWeight, annotationWeight } = firstWeights(data, options);

    return {
      start: crf.load((await crf.train(data, options)).model, options.spelling),
      corpusWeight,
      annotationWeight,
    };
  }
  const { model } = await baseline.train(data, options);
  return {
    start: baseline.load(model, options.spelling),
    corpusWeight: model.corpusWeight,
    annotationWeight: model.annotationWeight ?? 0,
  };
}
