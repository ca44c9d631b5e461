import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import gen from "stream-chain/gen.js";
import { readUnits } from "../src/arpa/load.js";
import { saveArrays } from "../src/io/arrays-file.js";
import { checksumOfFile } from "../src/io/checksum.js";
import { formatJson } from "../src/io/json.js";
import { withFolder } from "../src/io/lock.js";
import { writeLines } from "../src/io/output.js";
import { VERSION } from "../src/io/package.js";
import { type Source, isFolder, listInputs, singleInput } from "../src/io/source.js";
import { tagVariants } from "../src/lexicon/morph-sounds.js";
import { phonesFile } from "../src/lexicon/phones.js";
import { Marking } from "../src/markers/mark.js";
import { encodeCorpus } from "../src/ngram/corpus.js";
import type { Perplexity } from "../src/ngram/perplexity.js";
import { reclaimMemory } from "../src/run/resources.js";
import { Workspace } from "../src/run/workspace.js";
import { countWords } from "../src/segment/count-words.js";
import { type SegmenterModel, readSegmenterModel, writeSegmenterModel } from "../src/segment/model-file.js";
import { ENCODE_TEXT } from "../src/segment/tasks.js";
import { Tokenizer } from "../src/segment/tokenizer.js";
import { readWordCounts, wordListLines } from "../src/segment/word-list.js";
import { CorpusReader } from "../src/text/corpus.js";
import type { Profile } from "../src/text/profile.js";
import { formatOfName } from "../src/text/records.js";
import { type Shard, spoolCorpus } from "../src/text/shards.js";
import { FILES, MANIFEST_FORMAT, MANIFEST_VERSION } from "./build-folder.js";
import { type InputRecord, listBuildInputs, secureInputs } from "./build-inputs.js";
import { type BuildOptions, type BuildSettings, RECORDED_SETTINGS, settleBuild } from "./build-settings.js";
import { readDevText } from "./dev-text.js";
import { type ModelSummary, estimateModel, readVocabulary } from "./estimate.js";
import { splitterOfBuild } from "./lexicon.js";
import { LexiconMaker, type LexiconSummary } from "./pronounce.js";
import { scoreCorpus } from "./perplexity.js";
import { openCorpus } from "./rewrite-text.js";
import { openSegmenter, profileFor } from "./segment.js";
import {
  FILE_SETTINGS,
  lexiconSettings,
  modelSettings,
  pick,
  readingSettings,
  trainingSettings,
} from "./settings.js";
import { Stages } from "./stages.js";
import { type SegmenterSummary, SegmenterTrainer } from "./segmenter-trainer.js";
import { type CorpusSummary, summarizeCorpus } from "./train.js";

export interface BuildSummary {
  /** The files of the build, from its folder. */
  files: string[];
  /** The stages that an earlier run had finished. */
  reused: string[];
  corpus: CorpusSummary;
  segmenter: SegmenterSummary;
  model: ModelSummary;
  lexicon: LexiconSummary;
  test?: Perplexity;
}

/** What the stages share. */
interface Job {
  settings: BuildSettings;
  profile: Profile;
  /** The segmenter that the user gave. */
  given?: SegmenterModel;
  trainer: SegmenterTrainer;
  maker: LexiconMaker;
  workspace: Workspace;
  stages: Stages;
  corpus: CorpusReader;
  inputs: InputRecord[];
  /** Everything that decides the lines of the corpus. */
  corpusKey: unknown;
  /** Reads the corpus when a stage first needs it. */
  shards(): Promise<Shard[]>;
  summary: Partial<BuildSummary>;
}

/** The main job: raw text to a segmenter, a morph n-gram model and a lexicon, all in `folder`. */
export async function build(
  text: Source | Source[],
  folder: string,
  options: BuildOptions = {},
): Promise<BuildSummary> {
  const settings = await settleBuild(options);
  const given =
    settings.segmenter === undefined ? undefined : (await openSegmenter(settings.segmenter)).model;
  const profile =
    given && settings.lang === undefined && !settings.verbatim
      ? given.profile
      : await profileFor(settings, settings.continue);
  const sources = await listBuildInputs(text, folder);
  // A fault in a small file should not show only after the long stages.
  if (settings.vocab !== undefined) await readVocabulary(settings.vocab);
  const trainer = await SegmenterTrainer.open(profile, settings);
  const maker = await LexiconMaker.open(profile, settings);
  await maker.checkEarly();
  await listInputs([settings.dev, settings.test].filter((path) => path !== undefined));

  const run = async (workspace: Workspace): Promise<BuildSummary> => {
    const stages = new Stages(folder, settings);
    const { inputs, records } = await secureInputs(sources, workspace);
    const corpus = new CorpusReader(inputs, { ...settings, abbreviations: profile.abbreviations });
    const corpusKey = [
      records.map(({ name, sha256 }) => [formatOfName(name), sha256]),
      pick(settings, readingSettings),
      profile,
    ];
    let spooled: Promise<Shard[]> | undefined;
    const shards = (): Promise<Shard[]> => (spooled ??= spoolCorpus(corpus, workspace));
    const job = {
      settings,
      profile,
      given,
      trainer,
      maker,
      workspace,
      stages,
      corpus,
      inputs: records,
      corpusKey,
      shards,
      summary: {},
    };
    const pipeline = gen(makeSegmenter, makeModel, makeLexicon, scoreTest, publish);
    return (await Readable.from(pipeline(job)).toArray())[0] as BuildSummary;
  };
  return withFolder(folder, () => Workspace.with(settings, join(folder, FILES.manifest), run));
}

async function makeSegmenter(job: Job): Promise<Job> {
  const { settings, profile, given } = job;
  const { marker, dictionary, tagPronunciations } = settings;
  const tagging = tagPronunciations && (await byContent({ marker, dictionary }));
  const key = [job.corpusKey, given, tagging, await byContent(pick(settings, trainingSettings))];
  const { summary } = await job.stages.run("segmenter", key, async (folder) => {
    const census = await countWords(job.workspace, await job.shards(), profile, job.trainer.cutOff());
    const corpus = summarizeCorpus(job.corpus, census);
    const { model, summary } = given
      ? await job.trainer.adopt(given, census)
      : await job.trainer.train(census, true);
    if (tagging)
      model.variants = tagVariants(
        job.maker.dictionary!,
        await splitterOfBuild(model, new Marking(marker), census.training),
      );
    await writeLines(join(folder, FILES.words), wordListLines(census.training));
    await writeSegmenterModel(join(folder, FILES.segmenter), model);
    return { corpus, segmenter: summary };
  });
  reclaimMemory(job.workspace.resources.memory);
  Object.assign(job.summary, summary);
  return job;
}

async function makeModel(job: Job): Promise<Job> {
  const { settings, workspace, stages } = job;
  const { marker, vocab } = settings;
  const key = [
    job.corpusKey,
    stages.records.segmenter.files,
    marker,
    await byContent(pick(settings, modelSettings)),
  ];
  const { summary } = await stages.run("model", key, async (folder) => {
    const segmenter = await readSegmenterModel(stages.pathOf(FILES.segmenter));
    const tokenizer = await Tokenizer.of(segmenter, marker);
    const dev =
      settings.dev === undefined
        ? undefined
        : await readDevText(
            await openCorpus(settings.dev, job.profile, { ...settings, dedupe: false }),
            (line) => tokenizer.tokensOfLine(line),
          );
    const listed =
      vocab === undefined
        ? { units: tokenizer.units()!, closed: false }
        : { units: [...tokenizer.opening, ...(await readVocabulary(vocab)).units], closed: true };
    const extra = { model: saveArrays(workspace.path("segmenter"), segmenter), marker };
    const corpus = await encodeCorpus(
      workspace,
      await job.shards(),
      { task: ENCODE_TEXT, extra, stage: "segmenting" },
      listed,
    );
    return estimateModel(workspace, corpus, dev, join(folder, FILES.lm), settings);
  });
  job.summary.model = summary;
  return job;
}

async function makeLexicon(job: Job): Promise<Job> {
  const { settings, profile, stages, maker } = job;
  const units = await readUnits(await singleInput(stages.pathOf(FILES.lm)));
  const splits = maker.dictionary && stages.records.segmenter.files;
  const key = [units, splits, profile, settings.marker, await byContent(pick(settings, lexiconSettings))];
  const { summary } = await stages.run("lexicon", key, async (folder) => {
    const marking = new Marking(settings.marker);
    const { files, summary } = await maker.make(units, marking, async () =>
      splitterOfBuild(
        await readSegmenterModel(stages.pathOf(FILES.segmenter)),
        marking,
        await readWordCounts(stages.pathOf(FILES.words)),
      ),
    );
    for (const [name, lines] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      await writeLines(join(folder, name), lines);
    }
    return summary;
  });
  job.summary.lexicon = summary;
  return job;
}

async function scoreTest(job: Job): Promise<Job> {
  const { settings, profile, stages } = job;
  if (settings.test === undefined) return job;
  const rule = await Tokenizer.of(await readSegmenterModel(stages.pathOf(FILES.segmenter)), settings.marker);
  const text = await openCorpus(settings.test, profile, { ...settings, dedupe: false });
  job.summary.test = await scoreCorpus(await singleInput(stages.pathOf(FILES.lm)), text, {
    ...settings,
    rule,
  });
  return job;
}

function publish({ settings, inputs, stages, summary }: Job): BuildSummary {
  const manifest = {
    format: MANIFEST_FORMAT,
    version: MANIFEST_VERSION,
    versions: { morphlm: VERSION, node: process.versions.node, unicode: process.versions.unicode },
    settings: pick(settings, RECORDED_SETTINGS),
    inputs,
    stages: stages.records,
    test: summary.test,
  };
  stages.publish({ [FILES.manifest]: `${formatJson(manifest)}\n` });
  const files = Object.values(stages.records).flatMap((record) => Object.keys(record.files));
  return { ...(summary as BuildSummary), files: [...files, FILES.manifest], reused: stages.reused };
}

/** Settings with each file's content in place of its path. */
async function byContent(settings: Record<string, unknown>): Promise<Record<string, unknown>> {
  const content = { ...settings };
  for (const key of FILE_SETTINGS)
    if (content[key] !== undefined)
      content[key] = await checksumOfFile(await fileBehind(key, content[key] as string));
  return content;
}

async function fileBehind(key: string, path: string): Promise<string> {
  return key === "continue" && (await isFolder(path)) ? join(path, FILES.segmenter) : phonesFile(path);
}
