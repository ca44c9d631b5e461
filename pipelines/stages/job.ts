import { join } from "node:path";
import { Readable } from "node:stream";
import gen from "stream-chain/gen.js";
import { formatOfName } from "../../src/corpus/records.js";
import { type Shard, spoolCorpus } from "../../src/corpus/shards.js";
import { CorpusReader } from "../../src/corpus/stream.js";
import { checksumOfFile } from "../../src/io/checksum.js";
import { withFolder } from "../../src/io/lock.js";
import { type Source, isFolder, listInputs } from "../../src/io/source.js";
import { phonesFile } from "../../src/lexicon/phones.js";
import type { Curve } from "../../src/math/spectrum.js";
import type { Perplexity } from "../../src/ngram/model/perplexity.js";
import { Workspace } from "../../src/run/workspace.js";
import type { Profile } from "../../src/text/profile.js";
import { type InputRecord, listBuildInputs, secureInputs } from "../folder/inputs.js";
import { FILES } from "../folder/layout.js";
import { StageCache } from "../folder/stage-cache.js";
import type { BuildSettings } from "../settings/build.js";
import { FILE_SETTINGS, readingSettings } from "../settings/groups.js";
import { pick } from "../settings/settle.js";
import type { CorpusSummary } from "../steps/corpus-summary.js";
import type { ModelSummary } from "../steps/estimate-model.js";
import { LexiconMaker, type LexiconSummary } from "../steps/lexicon-maker.js";
import type { SegmenterSummary } from "../steps/segmenter-trainer.js";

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

/** What the stages find out for the report alone. */
export interface Findings {
  wordGrowth: Curve;
  unitGrowth: Curve;
  unknownRates: Curve;
  unknownWords: number;
  /** Words of the corpus that the segmenter was not trained on. */
  untrained: string[];
}

/** What the stages of `build` and `adapt` share. */
export interface Job {
  /** Its notes go to the user and into the report. */
  settings: BuildSettings;
  profile: Profile;
  maker: LexiconMaker;
  workspace: Workspace;
  stages: StageCache;
  corpus: CorpusReader;
  inputs: InputRecord[];
  /** Everything that decides the lines of the corpus. */
  corpusKey: unknown;
  /** Reads the corpus when a stage first needs it. */
  shards(): Promise<Shard[]>;
  notes: string[];
  summary: Partial<BuildSummary>;
  findings: Partial<Findings>;
}

export type Stage = (job: Job) => Promise<void>;

/** Runs the stages that fill a build folder, as its only writer. */
export async function runJob(
  text: Source | Source[],
  folder: string,
  given: BuildSettings,
  profile: Profile,
  steps: Stage[],
): Promise<BuildSummary> {
  const notes: string[] = [];
  const settings = { ...given, onNote: (note: string) => (notes.push(note), given.onNote?.(note)) };
  // A fault in a small file should not show only after the long stages.
  const sources = await listBuildInputs(text, folder);
  await listInputs([settings.dev, settings.test].filter((path) => path !== undefined));
  const maker = await LexiconMaker.open(profile, settings);
  await maker.checkEarly();

  const run = async (workspace: Workspace): Promise<BuildSummary> => {
    const stages = new StageCache(folder, given, notes);
    const { inputs, records } = await secureInputs(sources, workspace);
    const corpus = new CorpusReader(inputs, { ...settings, abbreviations: profile.abbreviations });
    const corpusKey = [
      records.map(({ name, sha256 }) => [formatOfName(name), sha256]),
      pick(settings, readingSettings),
      profile,
    ];
    let spooled: Promise<Shard[]> | undefined;
    const shards = (): Promise<Shard[]> => (spooled ??= spoolCorpus(corpus, workspace));
    const job: Job = {
      settings,
      profile,
      maker,
      workspace,
      stages,
      corpus,
      inputs: records,
      corpusKey,
      shards,
      notes,
      summary: {},
      findings: {},
    };
    const pipeline = gen(...steps.map((step) => (shared: Job) => step(shared).then(() => shared)));
    await Readable.from(pipeline(job)).toArray();
    return job.summary as BuildSummary;
  };
  return withFolder(folder, () => Workspace.with(given, join(folder, FILES.manifest), run));
}

/** Settings with each file's content in place of its path, for a stage's key. */
export async function byContent(settings: Record<string, unknown>): Promise<Record<string, unknown>> {
  const content = { ...settings };
  for (const key of FILE_SETTINGS) {
    const path = content[key] as string | undefined;
    if (path === undefined) continue;
    content[key] = await checksumOfFile(
      key === "continue" && (await isFolder(path)) ? join(path, FILES.segmenter) : await phonesFile(path),
    );
  }
  return content;
}
