import { statSync } from "node:fs";
import { basename } from "node:path";
import { formatJson } from "../../src/io/json.js";
import { linesOf } from "../../src/io/lines.js";
import { VERSION } from "../../src/io/package.js";
import { buildReport } from "../../src/report/build-report.js";
import { percent } from "../../src/report/wording.js";
import { readWordCounts } from "../../src/segment/training/word-list.js";
import { TARGET_BY_NAME } from "../../src/targets/index.js";
import { isTag, splitAtSpaces } from "../../src/text/symbols.js";
import type { Tokenizer } from "../../src/tokenize/tokenizer.js";
import { FILES, MANIFEST_FORMAT, MANIFEST_VERSION } from "../folder/layout.js";
import { RECORDED_SETTINGS } from "../settings/build.js";
import { pick } from "../settings/settle.js";
import type { BuildSummary, Findings, Job } from "./job.js";
import { heldOutText, storedSegmenter } from "./segmenter.js";

const SAMPLES = 12;
const WORRYING_UNKNOWN_SHARE = 0.01;

/** The last stage: writes the report and the manifest, and moves everything into place. */
export async function publish(job: Job, adaptedFrom?: unknown): Promise<void> {
  const { settings, inputs, stages, summary } = job;
  const manifest = {
    format: MANIFEST_FORMAT,
    version: MANIFEST_VERSION,
    versions: { morphlm: VERSION, node: process.versions.node, unicode: process.versions.unicode },
    settings: pick(settings, RECORDED_SETTINGS),
    inputs,
    adaptedFrom,
    stages: stages.records,
    test: summary.test,
  };
  const extras = { [FILES.report]: await reportOf(job), [FILES.manifest]: `${formatJson(manifest)}\n` };
  stages.publish(extras);
  summary.files = [
    ...Object.values(stages.records).flatMap(({ files }) => Object.keys(files)),
    ...Object.keys(extras),
  ];
  summary.reused = stages.reused;
}

async function reportOf(job: Job): Promise<string> {
  const { settings, inputs, profile } = job;
  const { corpus, model, segmenter, test } = job.summary as BuildSummary;
  const { untrained, unknownWords, ...curves } = job.findings as Findings;
  const { marker, target } = settings;
  const unknownShare = unknownWords / corpus.words;
  if (unknownShare > WORRYING_UNKNOWN_SHARE)
    settings.onNote?.(`${percent(unknownShare)} of the corpus's words count as <unk>.`);

  const [, tokenizer] = await storedSegmenter(job);
  const { words } = await readWordCounts(job.stages.pathOf(FILES.words));
  const splits = (all: string[]): string[][] =>
    all.filter((_, at) => at % Math.ceil(all.length / SAMPLES) === 0).map((word) => tokenizer.split(word));
  const names =
    inputs
      .slice(0, 3)
      .map(({ name }) => basename(name))
      .join(", ") + (inputs.length > 3 ? ` and ${inputs.length - 3} more` : "");
  return buildReport({
    ...corpus,
    ...curves,
    about: `${names}: profile ${profile.name}, method ${segmenter.method}, marker ${marker}${target ? `, for ${target}` : ""}.`,
    unknownShare,
    counts: model.counts,
    test,
    samples: {
      "Common words": splits(words.slice(0, 40 * SAMPLES)),
      "Rare words": splits(words.slice(words.length >> 1)),
      "Words that the segmenter has not seen": splits(
        (await newTestWords(job, tokenizer, words)) ?? untrained,
      ),
    },
    changes: {
      ...corpus.changes,
      badLinesSkipped: corpus.badLinesSkipped,
      repeatedLinesDropped: corpus.repeatedLinesDropped,
    },
    warnings: [...new Set(job.notes)],
    next: target
      ? TARGET_BY_NAME[target].next(marker)
      : "morphlm perplexity . TEXT\nmorphlm join --model . RECOGNIZED",
  });
}

/** From the start of the test text, if there is one that can be read again. */
async function newTestWords(
  job: Job,
  { normalizer }: Tokenizer,
  known: string[],
): Promise<string[] | undefined> {
  const { test } = job.settings;
  if (test === undefined || !statSync(test, { throwIfNoEntry: false })?.isFile()) return undefined;
  for await (const block of (await heldOutText(job, test)).blocks()) {
    const words = new Set(
      linesOf(block)
        .slice(0, 300)
        .flatMap(splitAtSpaces)
        .flatMap((raw) => normalizer.tokensOf(raw)),
    );
    for (const word of known) words.delete(word);
    return [...words].filter((word) => !isTag(word));
  }
  return undefined;
}
