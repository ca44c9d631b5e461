/** What the stages do differently for `--domain` and `--weights`. */
import { note } from "../../../src/base/diagnostics.js";
import { inputError } from "../../../src/base/errors.js";
import { commonestFirst, tally } from "../../../src/base/math/arrays.js";
import { count } from "../../../src/evaluate/report/wording.js";
import { numberSentences } from "../../../src/lm/model/vocabulary.js";
import { tokensIn } from "../../../src/lm/train/counting/subset.js";
import { type Contribution, growMixture } from "../../../src/lm/train/domain/index.js";
import type { WordCensus } from "../../../src/morphs/segmenters/training/census.js";
import { countWords } from "../../../src/morphs/segmenters/training/count-words.js";
import type { BuildSettings } from "../../settings/build.js";
import { type ModelSummary, writeGrownModel } from "../../steps/estimate-model.js";
import type { SegmenterTrainer } from "../../steps/segmenter-trainer.js";
import { regrouped } from "./corpora.js";
import type { Job } from "./job.js";
import type { ModelInputs } from "./model.js";

/** Fewer sentences than this, less those held out, say too little about the weights. */
const LEAST_DOMAIN_SENTENCES = 200;

/**
 * A small domain's text has too few examples of each of the usual 15,000 morphs, so it is served better by fewer. That
 * takes long n-grams, and a corpus with enough words and few enough letters for so many units.
 */
const FEWER_UNITS = {
  units: 4000,
  leastOrder: 6,
  mostDomainWords: 1_000_000,
  leastTrainingWords: 30_000,
  mostLetters: 400,
};

/** Whether the settings leave the number of units to the build. */
export function mayChooseUnits({
  domain,
  units,
  corpusWeight,
  annotations,
  continue: earlier,
  method,
  order,
}: BuildSettings): boolean {
  const isFree = (units ?? corpusWeight ?? annotations ?? earlier) === undefined && method === "baseline";
  return domain !== undefined && isFree && (order ?? Infinity) >= FEWER_UNITS.leastOrder;
}

/** The census with the domain's words counted so often that they weigh as much as all others, and the trainer that suits it. */
export async function leanToDomain(
  { corpus, workspace, profile, settings }: Job,
  census: WordCensus,
  trainer: SegmenterTrainer,
): Promise<[WordCensus, SegmenterTrainer]> {
  const cutOff = trainer.cutOff();
  const [shards] = (await corpus.spooled()).byCorpus;
  const domain = await countWords(workspace, shards, profile, cutOff);
  const factor = Math.max(Math.round(census.words / Math.max(domain.words, 1)) - 2, 0);
  const counts = new Map(census.training.words.map((word, at) => [word, census.training.counts[at]]));
  domain.training.words.forEach((word, at) => tally(counts, word, factor * domain.training.counts[at]));
  const rows = [...counts]
    .filter(([, count]) => count > 0)
    .sort(commonestFirst)
    .slice(0, cutOff.maxWords);
  const training = { words: rows.map(([word]) => word), counts: rows.map(([, count]) => count) };
  const { units, mostDomainWords, leastTrainingWords, mostLetters } = FEWER_UNITS;
  const takesFewer =
    domain.words < mostDomainWords &&
    rows.length >= leastTrainingWords &&
    census.atoms.letters.length <= mostLetters;
  return [
    { ...census, training },
    mayChooseUnits(settings) && takesFewer ? trainer.aimingFor(units) : trainer,
  ];
}

export async function estimateMixture(
  { settings, workspace, corpus: { names, records, spooled }, heldOut }: Job,
  { corpus, dev, path }: ModelInputs,
): Promise<ModelSummary> {
  const general = regrouped(corpus.shards, (await spooled()).byCorpus);
  const empty = general.findIndex((shards) => tokensIn(shards) === 0);
  if (empty >= 0)
    throw inputError("empty-input", "this corpus has no words left", "Check it, and 'dedupe' and 'exclude'", {
      file: names[empty],
    });
  const domain = settings.domain === undefined ? undefined : general.shift()!;
  const sentences = domain?.reduce((total, shard) => total + shard.sentences, 0) ?? Infinity;
  if (!dev && sentences < LEAST_DOMAIN_SENTENCES)
    settings.onNote?.(
      note(
        "tuning-doubt",
        `The domain's text has only ${count(sentences, "sentence")}, so its weight is a rough guess`,
        "Give more of it, 'splitSentences', or other text of the domain as 'dev'",
      ),
    );
  const devFiles = settings.dev === undefined ? [] : (await heldOut(settings.dev)).records;
  if (devFiles.some((file) => records.some(({ sha256 }) => sha256 === file.sha256)))
    settings.onNote?.(
      note(
        "tuning-doubt",
        "The dev text is also trained on, so the weights favour it far too much",
        "Give other text as 'dev', or drop that",
        { file: settings.dev },
      ),
    );
  const goal = { ...settings, size: settings.size! };
  const sources = { corpus, general, domain, weights: settings.weights };
  const { contributions, ...grown } = await growMixture(
    workspace,
    sources,
    dev && numberSentences(dev, corpus.units),
    goal,
  );
  const named = (contribution: Contribution, at: number): Contribution & { name: string } => ({
    name: names[at],
    ...contribution,
  });
  return { ...(await writeGrownModel(grown, corpus, path, goal)), corpora: contributions.map(named) };
}
