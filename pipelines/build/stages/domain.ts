/** What the stages do differently for `--domain` and `--weights`. */
import { note } from "../../../src/base/diagnostics.js";
import { inputError } from "../../../src/base/errors.js";
import { commonestFirst, tally } from "../../../src/base/math/arrays.js";
import { numberSentences } from "../../../src/lm/model/vocabulary.js";
import { tokensIn } from "../../../src/lm/train/counting/subset.js";
import { type Contribution, growMixture } from "../../../src/lm/train/domain/index.js";
import type { WordCounts } from "../../../src/morphs/segmenters/segmenter.js";
import type { CutOff, WordCensus } from "../../../src/morphs/segmenters/training/census.js";
import { countWords } from "../../../src/morphs/segmenters/training/count-words.js";
import { type ModelSummary, writeGrownModel } from "../../steps/estimate-model.js";
import { regrouped } from "./corpora.js";
import type { Job } from "./job.js";
import type { ModelInputs } from "./model.js";

/** Fewer sentences than this, less those held out, say too little about the weights. */
const LEAST_DOMAIN_SENTENCES = 200;

/** The training words of `census`, with the domain's counted so often that they weigh as much as all others. */
export async function wordsForDomain(
  { corpus, workspace, profile }: Job,
  census: WordCensus,
  cutOff: CutOff,
): Promise<WordCounts> {
  const [shards] = (await corpus.spooled()).byCorpus;
  const domain = await countWords(workspace, shards, profile, cutOff);
  const factor = Math.max(Math.round(census.words / Math.max(domain.words, 1)) - 2, 0);
  const counts = new Map(census.training.words.map((word, at) => [word, census.training.counts[at]]));
  domain.training.words.forEach((word, at) => tally(counts, word, factor * domain.training.counts[at]));
  const rows = [...counts]
    .filter(([, count]) => count > 0)
    .sort(commonestFirst)
    .slice(0, cutOff.maxWords);
  return { words: rows.map(([word]) => word), counts: rows.map(([, count]) => count) };
}

export async function estimateMixture(
  { settings, workspace, corpus: { names, spooled } }: Job,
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
        `The domain's text has only ${sentences} sentences, so its weight is a rough guess`,
        "Give more of it, 'splitSentences', or other text of the domain as 'dev'",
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
