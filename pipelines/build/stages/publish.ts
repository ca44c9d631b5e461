/** The last stage: write the report and the manifest, and move everything into place. */
import { note } from "../../../src/base/diagnostics.js";
import { formatJson } from "../../../src/base/json.js";
import type { WordModelFigures } from "../../../src/evaluate/report/build-report.js";
import { TARGET_BY_NAME } from "../../../src/lexicon/targets/index.js";
import type { Perplexity } from "../../../src/lm/scoring/perplexity.js";
import type { WrittenSummary } from "../../../src/recognize/written/train.js";
import { checksumOfText } from "../../../src/system/io/checksum.js";
import { VERSION } from "../../../src/system/io/package.js";
import type { Leaks } from "../../../src/text/corpus/leaks.js";
import { RECORDED_SETTINGS } from "../../settings/build.js";
import { pick } from "../../settings/parse.js";
import type { CorpusSummary } from "../../steps/corpus-summary.js";
import type { ModelSummary } from "../../steps/estimate-model.js";
import type { LexiconSummary } from "../../steps/lexicon-maker.js";
import type { SegmenterSummary } from "../../steps/segmenter-trainer.js";
import { openBuild } from "../folder/layout.js";
import { FILES, MANIFEST_FORMAT, MANIFEST_VERSION } from "../folder/manifest.js";
import type { Job } from "./job.js";
import { type Built, reportOf } from "./report.js";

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
  /** With `test`: how many of its sentences the corpus has. */
  leaks?: Leaks;
  /** With `test`: how a word model of the same corpus does on it. */
  wordModel?: WordModelFigures;
  /** With `written`: what the text had to learn from. */
  written?: WrittenSummary;
}

export async function publish(job: Job, built: Built, adaptedFrom?: unknown): Promise<BuildSummary> {
  const { settings, corpus, cache } = job;
  const { segmenter, model, lexicon, test, leaks, wordModel, written } = built;
  const report = await reportOf(job, built);
  // After the report, which must not depend on what the folder held.
  await noteLostPhones(job);
  const manifest = {
    format: MANIFEST_FORMAT,
    version: MANIFEST_VERSION,
    versions: { morphlm: VERSION, node: process.versions.node, unicode: process.versions.unicode },
    settings: pick(settings, RECORDED_SETTINGS),
    inputs: corpus.records,
    adaptedFrom,
    stages: cache.records,
    report: checksumOfText(report),
    test,
  };
  const extras = {
    [FILES.report]: report,
    [FILES.manifest]: `${formatJson(manifest)}\n`,
  };
  await cache.publish(
    extras,
    job.inputFiles,
    Object.values(TARGET_BY_NAME).flatMap(({ derivedFiles = [] }) => derivedFiles),
  );
  return {
    corpus: segmenter.corpus,
    segmenter: segmenter.summary,
    model: model.summary,
    lexicon,
    ...(test && { test }),
    ...(leaks && { leaks }),
    ...(wordModel && { wordModel }),
    ...(written && { written }),
    files: [
      ...Object.values(cache.records).flatMap(({ files }) => Object.keys(files)),
      ...Object.keys(extras),
    ],
    reused: cache.reused,
  };
}

/** The files would still load, and give nonsense with the acoustic model of the earlier build. */
async function noteLostPhones({ settings, cache }: Job): Promise<void> {
  const earlier = await openBuild(cache.folder).catch(() => undefined);
  const { target, phones } = earlier?.settings ?? {};
  if (phones === undefined || settings.phones !== undefined || !target || target !== settings.target) return;
  settings.onNote?.(
    note(
      "settings-differ",
      `The earlier build here was fitted to 'phones' ${phones}, and this one is not`,
      "Give it again for the same acoustic model",
    ),
  );
}
