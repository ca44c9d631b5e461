import { existsSync, realpathSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { writeTreeModel } from "../src/arpa/write-tree.js";
import { CorpusReader } from "../src/corpus/stream.js";
import { checksumOfFile } from "../src/io/checksum.js";
import { inputError, usageError } from "../src/io/errors.js";
import { writeLines } from "../src/io/output.js";
import { type Source, singleInput } from "../src/io/source.js";
import { readLexicon } from "../src/lexicon/files.js";
import type { Pronouncer } from "../src/lexicon/lexicon.js";
import { findForeignStems } from "../src/lexicon/names.js";
import { byG2p } from "../src/lexicon/sources.js";
import { commonestFirst, tally } from "../src/math/arrays.js";
import type { EncodedCorpus } from "../src/ngram/counting/encoded-corpus.js";
import { holdOut, sentencesOf } from "../src/ngram/counting/held-out.js";
import { fitWeights, mixModels } from "../src/ngram/model/mix.js";
import type { TreeModel } from "../src/ngram/model/tree-model.js";
import { type SegmenterModel, readSegmenterModel } from "../src/segment/model-file.js";
import { type Protection, readProtection } from "../src/segment/protection.js";
import type { WordCounts } from "../src/segment/segmenter.js";
import { readWordCounts } from "../src/segment/training/word-list.js";
import { TARGET_BY_NAME } from "../src/targets/index.js";
import { Normalizer } from "../src/text/normalize.js";
import { type BuildFolder, FILES, openBuild } from "./folder/layout.js";
import { type BuildSettings, settleBuild } from "./settings/build.js";
import {
  DEFAULT_NAME_SHARE,
  DEFAULT_ORDER,
  lexiconSettings,
  machineSettings,
  readingSettings,
} from "./settings/groups.js";
import { type Options, type Settings, definedOnly, settle } from "./settings/settle.js";
import { fraction, path } from "./settings/values.js";
import { type BuildSummary, type Job, byContent, runJob } from "./stages/job.js";
import { publish } from "./stages/publish.js";
import { lexiconStage, modelStage, scoreTest, segmenterStage, storedSegmenter } from "./stages/segmenter.js";
import { estimateModel } from "./steps/estimate-model.js";
import { loadTreeModel } from "./steps/open-model.js";
import { SegmenterTrainer } from "./steps/segmenter-trainer.js";

const { dictionary, exceptions, phones } = lexiconSettings;
const AS_IN_BUILD = {
  ...readingSettings,
  ...machineSettings,
  dictionary,
  exceptions,
  phones,
  dev: path.optional(),
  test: path.optional(),
};
const OWN = {
  weight: fraction.optional(),
  addWords: path.optional(),
  names: path.optional(),
  nameShare: fraction.default(DEFAULT_NAME_SHARE),
};
export type AdaptOptions = Options<typeof AS_IN_BUILD & typeof OWN>;

export interface AdaptSummary extends BuildSummary {
  /** The new text's weight in the mix. */
  weight: number;
  /** How many stems of names stay whole. */
  names: number;
}

/** For a text too short to fit a weight on (Mansikkaniemi and Kurimo 2012). */
const UNFITTED_WEIGHT = 0.1;

interface Adaptation extends Settings<typeof OWN> {
  old: BuildFolder;
  segmenter: SegmenterModel;
  added: Protection;
  /** Tells the old build from any other. */
  key: unknown;
}

/** Adds a new domain to the build in `source`, and writes the result to `folder`. The old build is only read. */
export async function adapt(
  source: string,
  text: Source | Source[],
  folder: string,
  options: AdaptOptions = {},
): Promise<AdaptSummary> {
  const { weight, addWords, names, nameShare, ...others } = settle({ ...AS_IN_BUILD, ...OWN }, options);
  const old = await openBuild(source);
  if (!relative(realpathSync(source), realPathOf(folder)).startsWith("..")) {
    throw usageError(
      `${folder} would change ${source}, which adapt never does`,
      "Give -o a folder of its own",
    );
  }
  const segmenter = await readSegmenterModel(old.segmenter);
  const settings = await settleBuild({
    ...inherited(source, old, others),
    ...definedOnly(others),
  });
  const normalizer = await Normalizer.of(segmenter.profile);
  const added =
    addWords === undefined
      ? { words: [], stems: [], patterns: [] }
      : await readProtection(addWords, normalizer);
  const key = await Promise.all([old.segmenter, old.lm, old.lexicon].map((file) => checksumOfFile(file)));
  const adaptation = { weight, names, nameShare, old, segmenter, added, key };

  const { model, ...summary } = await runJob(text, folder, settings, segmenter.profile, [
    (job) => extendSegmenter(job, adaptation),
    (job) => mixInNewModel(job, adaptation),
    (job) => extendLexicon(job, adaptation),
    scoreTest,
    (job) => publish(job, { folder: source, lm: key[1] }),
  ]);
  const stems = (await readProtection(join(folder, FILES.names), normalizer)).stems.length;
  return { ...summary, model, weight: model.weight!, names: stems };
}

function realPathOf(path: string): string {
  return existsSync(path)
    ? realpathSync(path)
    : join(realPathOf(dirname(resolve(path))), relative(dirname(resolve(path)), resolve(path)));
}

/** The old build's marker and target, with the tables that its files were numbered by and the dictionary that they came from. */
function inherited(source: string, old: BuildFolder, given: { dictionary?: string }): Partial<BuildSettings> {
  const { target, probabilities, dictionary } = old.settings as Partial<BuildSettings>;
  const table = target && TARGET_BY_NAME[target].phonesFile;
  if (dictionary !== undefined && given.dictionary === undefined && !existsSync(dictionary)) {
    throw inputError(
      `the build was made with the dictionary ${dictionary}, which is not there`,
      "Give it with --dictionary",
      { file: source },
    );
  }
  const phones = table && old.settings.phones !== undefined ? join(source, table) : undefined;
  return { marker: old.marker, target, probabilities, dictionary, phones };
}

async function extendSegmenter(
  job: Job,
  { old, segmenter, added, names, nameShare, key }: Adaptation,
): Promise<void> {
  const { profile, settings, corpus } = job;
  const trainer = await SegmenterTrainer.open(profile, settings);
  const given = names === undefined ? undefined : await readProtection(names, await Normalizer.of(profile));
  await segmenterStage(job, [key, added, given, nameShare], trainer.cutOff(), async (census, folder) => {
    const known = await readWordCounts(old.words);
    const again = new CorpusReader(corpus.inputs, { ...settings, abbreviations: profile.abbreviations });
    // A word model has no morphs to put after a stem, so it takes the new text's words whole.
    const isClosed = segmenter.method === "words";
    const stems = given
      ? [...given.stems, ...given.words]
      : isClosed
        ? []
        : await findForeignStems(again, known.words, profile, nameShare, settings);
    await writeLines(
      join(folder, FILES.names),
      stems.map((stem) => `${stem}*`),
    );
    const parts = [
      segmenter.protection,
      added,
      { stems, words: isClosed ? census.training.words : [], patterns: [] },
    ];
    const union = (kind: keyof Protection): string[] => [
      ...new Set(parts.flatMap((part) => part?.[kind] ?? [])),
    ];
    const protection = { words: union("words"), patterns: union("patterns"), stems: union("stems") };
    return {
      ...(await trainer.adopt({ ...segmenter, protection }, census)),
      words: together(known, census.training),
    };
  });
}

function together(...lists: WordCounts[]): WordCounts {
  const all = new Map<string, number>();
  for (const { words, counts } of lists) words.forEach((word, at) => tally(all, word, counts[at]));
  const rows = [...all].sort(commonestFirst);
  return { words: rows.map(([word]) => word), counts: rows.map(([, count]) => count) };
}

async function mixInNewModel(job: Job, { old, added, weight: givenWeight, key }: Adaptation): Promise<void> {
  const { workspace, settings } = job;
  await modelStage(
    job,
    [key, givenWeight, await byContent({ dev: settings.dev })],
    undefined,
    async ({ corpus, dev, path }) => {
      const background = await loadTreeModel(await singleInput(old.lm), settings);
      const order = Math.min(background.tree.order, DEFAULT_ORDER);
      const modelOf = async (
        text: EncodedCorpus,
      ): Promise<[TreeModel, Awaited<ReturnType<typeof estimateModel>>]> => {
        const scratch = workspace.path("arpa");
        const summary = await estimateModel(workspace, text, dev, scratch, { order, prune: [] });
        return [await loadTreeModel(await singleInput(scratch), settings), summary];
      };
      const [domain, summary] = await modelOf(corpus);
      const fit = async (): Promise<number | undefined> => {
        if (dev) return fitWeights([background, domain], dev)?.[1];
        const { rest, dev: own } = await holdOut(workspace, corpus);
        return own.length
          ? fitWeights([background, (await modelOf(rest))[0]], sentencesOf(own, corpus.units))?.[1]
          : undefined;
      };
      const fitted = givenWeight ?? (await fit());
      if (fitted === undefined)
        settings.onNote?.(
          `The text is too short to fit its weight on, so it gets ${UNFITTED_WEIGHT}. See --dev and --weight.`,
        );
      const weight = fitted ?? UNFITTED_WEIGHT;
      const [, tokenizer] = await storedSegmenter(job);
      const mixed = mixModels(
        [background, domain],
        [1 - weight, weight],
        [...added.words, ...added.stems].flatMap((word) => tokenizer.tokensOf(word)),
      );
      await writeTreeModel(mixed, path, settings);
      return { ...summary, order: mixed.tree.order, counts: mixed.tree.counts, weight };
    },
  );
}

/** The old units keep their pronunciations, edited ones too. */
async function extendLexicon(job: Job, { old, key }: Adaptation): Promise<void> {
  const weighted = join(dirname(old.lexicon), FILES.weightedLexicon);
  const [plain, weights] = [
    await readLexicon(old.lexicon),
    existsSync(weighted) ? await readLexicon(weighted) : undefined,
  ];
  const asBefore: Pronouncer = ({ unit }) =>
    plain
      .get(unit)
      ?.map(
        (variant) =>
          weights?.get(unit)?.find(({ phones }) => phones.join() === variant.phones.join()) ?? variant,
      );
  const { dictionary } = job.maker;
  const stems = new Set((await storedSegmenter(job))[0].protection?.stems);
  const asName: Pronouncer = (unit) =>
    dictionary && stems.has(unit.morph)
      ? (dictionary.words.get(unit.morph) ?? byG2p(dictionary, job.settings)(unit))
      : undefined;
  await lexiconStage(job, key, [asBefore, asName]);
}
