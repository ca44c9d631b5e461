/** The second stage: segment the corpus, count and smooth. */
import { join } from "node:path";
import { type Curve, growthCurve } from "../../../src/base/math/spectrum.js";
import { TARGET_BY_NAME } from "../../../src/lexicon/targets/index.js";
import type { Perplexity } from "../../../src/lm/scoring/perplexity.js";
import { segmentCorpus } from "../../../src/lm/train/counting/encode-text.js";
import type { EncodedCorpus } from "../../../src/lm/train/counting/encoded-corpus.js";
import { piecesOf } from "../../../src/morphs/segmenters/methods/index.js";
import { singleInput } from "../../../src/system/io/source.js";
import { readDevText } from "../../steps/dev-text.js";
import type { ModelSummary } from "../../steps/estimate-model.js";
import { scoreCorpus } from "../../steps/score-corpus.js";
import { checkCoverage, checkPieceCoverage } from "../../steps/vocabulary-file.js";
import { FILES } from "../folder/manifest.js";
import { heldOutText, type Job } from "./job.js";
import type { BuiltSegmenter } from "./segmenter.js";

export interface BuiltModel<Summary = ModelSummary> {
  arpaFile: string;
  summary: Summary;
  /** For the report alone. `unknownWords` counts tokens, and the record of an earlier build lacks their total. */
  findings: { unitGrowth: Curve; unknownWords: number; tokens?: number };
}

export interface ModelInputs {
  corpus: EncodedCorpus;
  dev?: string[][];
  /** Where the model goes. */
  path: string;
}

/** Stores the model that `make` estimates from the segmented corpus. It has every unit of the segmenter, or those of `closed`. */
export async function modelStage<Summary extends ModelSummary>(
  job: Job,
  segmenter: BuiltSegmenter,
  key: unknown,
  closed: Iterable<string> | undefined,
  make: (inputs: ModelInputs) => Promise<Summary>,
): Promise<BuiltModel<Summary>> {
  const { settings, workspace, cache } = job;
  const { tokenizer } = segmenter;
  const omits = settings.target && TARGET_BY_NAME[settings.target].omits;
  const pieces = omits && (await piecesOf(segmenter.model));
  const omitted = pieces && omits(pieces);
  const inputs = [job.corpus.key, segmenter.key, settings.marker, omitted, key];
  const { summary } = await cache.run("model", inputs, async (folder) => {
    const dev =
      settings.dev === undefined
        ? undefined
        : await readDevText(await heldOutText(job, settings.dev), (line) => tokenizer.tokensOfLine(line));
    const units = closed ? [...tokenizer.opening, ...closed] : tokenizer.units()!;
    const listed = {
      units: omitted ? units.filter((unit) => !omitted.includes(unit)) : units,
      closed: closed !== undefined || segmenter.model.ownPieces === true,
    };
    const { shards } = await job.corpus.spooled();
    const corpus = await segmentCorpus(workspace, shards, segmenter.model, settings.marker, listed);
    workspace.remove(shards.map(({ path }) => path));
    if (closed) checkCoverage(corpus, settings);
    else if (listed.closed) checkPieceCoverage(corpus, settings.segmenter);
    const { spectrum, unknownTokens: unknownWords, tokens } = corpus;
    const findings = { unitGrowth: growthCurve(spectrum), unknownWords, tokens };
    return { model: await make({ corpus, dev, path: join(folder, FILES.lm) }), findings };
  });
  return { arpaFile: cache.pathOf(FILES.lm), summary: summary.model, findings: summary.findings };
}

/** The model's perplexity on `--test`, if that is given. */
export async function scoreTest(
  job: Job,
  { tokenizer }: BuiltSegmenter,
  { arpaFile }: BuiltModel,
): Promise<Perplexity | undefined> {
  const { settings } = job;
  if (settings.test === undefined) return undefined;
  const text = await heldOutText(job, settings.test);
  return scoreCorpus(await singleInput(arpaFile), text, { ...settings, rule: tokenizer });
}
