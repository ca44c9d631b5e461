/**
 * Trains a tagger. Each sentence is described by a dictionary of other sentences, so that training meets unseen
 * and rare words as often as use does, and learns how far to trust the dictionary.
 */
import { type Control, Meter } from "../../base/control.js";
import { compareText, sum } from "../../base/math/arrays.js";
import { Random } from "../../base/math/random.js";
import { type Accuracy, Scorer } from "./accuracy.js";
import { LabelChain } from "./chain.js";
import { LabelDictionary, entriesOf } from "./dictionary.js";
import { TaggerFeatures, trustKnownLabels } from "./features.js";
import { LabelSet } from "./labels.js";
import { type LabelledSentence, LEARN } from "./learners.js";
import { type LemmaChoice, Lemmatizer, lemmaWidth } from "./lemmatizer.js";
import { type LearnerName, TAGGER_DEFAULTS } from "./names.js";
import { Tagger, type TaggerModel } from "./tagger.js";
import { Perceptron, STEP, type FeatureWeights, argMax, handicap } from "./weights.js";
import type { TaggedWord } from "./words.js";

const FOLDS = 5;
/** By how much the right answer must win. */
const LABEL_MARGIN = 30 * STEP;
const LEMMA_MARGIN = 20 * STEP;
const LEMMA_PASSES = 5;
/** Passes without a gain on the development set, after which training stops. */
const PATIENCE = 3;

export interface TaggerTrainingOptions extends Control {
  learner: LearnerName;
  order: number;
  subLabels: boolean;
  passes?: number;
  seed: number;
}

export interface TrainedTagger {
  model: TaggerModel;
  /** Those that the model has had. */
  passes: number;
  dev?: Accuracy;
}

interface LemmaExample {
  choice: LemmaChoice;
  right: number;
}

export async function trainModel(
  sentences: TaggedWord[][],
  dev: TaggedWord[][] | undefined,
  options: TaggerTrainingOptions,
): Promise<TrainedTagger> {
  const { order, passes = dev ? TAGGER_DEFAULTS.mostPasses : TAGGER_DEFAULTS.passes } = options;
  const words = sentences.flat();
  const labels = new LabelSet(
    [...new Set(words.map(({ label }) => label))].sort(compareText),
    options.subLabels,
  );
  const dictionary = new LabelDictionary(entriesOf(words, labels), labels);
  const chain = new LabelChain(labels, order, new Perceptron(labels.width));
  trustKnownLabels(chain.weights, LABEL_MARGIN);
  const lemmaPerceptron = new Perceptron(lemmaWidth(dictionary));

  const examples: LabelledSentence[] = [];
  const lemmaExamples: LemmaExample[] = [];
  const preparing = new Meter(options, "preparing", "words", words.length);
  for (const [own, others] of folds(sentences)) {
    const known = new LabelDictionary(entriesOf(others.flat(), labels), labels, dictionary.edits);
    const features = new TaggerFeatures(known, chain.weights);
    for (const sentence of own) examples.push(exampleOf(sentence, features, chain));
    const lemmatizer = new Lemmatizer(known, lemmaPerceptron);
    for (const [form, label, lemma] of entriesOf(own.flat(), labels)) {
      if (lemmatizer.lookUp(form, label) !== undefined) continue;
      const choice = lemmatizer.choiceOf(form, label);
      const right = choice.lemmas.indexOf(lemma);
      if (right >= 0) lemmaExamples.push({ choice, right });
    }
    await preparing.pause(sum(own.map(({ length }) => length)));
  }
  const random = new Random(options.seed);
  const lemmaWeights = learnLemmas(lemmaPerceptron, lemmaExamples.splice(0), random);
  const snapshot = (): TaggerModel => ({
    order,
    dictionary,
    lemmaWeights,
    labelWeights: chain.weights.averaged(),
  });

  const meter = new Meter(options, "training", "words", dev ? undefined : passes * words.length);
  let best: Required<TrainedTagger> | undefined;
  for (let pass = 1; pass <= passes && (!best || pass <= best.passes + PATIENCE); pass++) {
    for (const example of random.shuffle(examples)) {
      LEARN[options.learner](chain, example, LABEL_MARGIN);
      chain.weights.tick();
      await meter.pause(example.positions.length - 1);
    }
    if (!dev) continue;
    const model = snapshot();
    const scorer = new Scorer(new Tagger(model));
    for (const sentence of dev) scorer.add(sentence);
    if (!best || scorer.accuracy.tags > best.dev.tags) best = { model, passes: pass, dev: scorer.accuracy };
  }
  return best ?? { model: snapshot(), passes };
}

/** Each share of the sentences, with all the others. */
function* folds<Item>(items: Item[]): Generator<[own: Item[], others: Item[]]> {
  for (let fold = 0; fold < Math.min(FOLDS, items.length); fold++)
    yield [items.filter((_, at) => at % FOLDS === fold), items.filter((_, at) => at % FOLDS !== fold)];
}

function exampleOf(
  sentence: TaggedWord[],
  features: TaggerFeatures,
  { labels, end }: LabelChain,
): LabelledSentence {
  const right = sentence.map(({ label }) => labels.idOf(label)!);
  const positions = features.inContext(sentence.map((word, at) => features.describe(word, right[at])));
  const options = positions.map(({ columns }, at) => columns.findIndex(([label]) => label === right[at]));
  return { positions: [...positions, end], options: [...options, 0] };
}

function learnLemmas(perceptron: Perceptron, examples: LemmaExample[], random: Random): FeatureWeights {
  for (let pass = 0; pass < LEMMA_PASSES; pass++) {
    for (const { choice, right } of random.shuffle(examples)) {
      const scores = handicap(choice.lemmas.length, right, LEMMA_MARGIN);
      perceptron.addChoice(choice, scores);
      const found = argMax(scores);
      if (found !== right) perceptron.correct(choice, right, found);
      perceptron.tick();
    }
  }
  return perceptron.averaged();
}
