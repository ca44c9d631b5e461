/** The lexicon stage: pronounce the model's units, and write the target's files. */
import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Pronouncer } from "../../../src/lexicon/pronunciations/lexicon.js";
import type { WordSplitter } from "../../../src/lexicon/pronunciations/morph-sounds.js";
import { TARGET_BY_NAME } from "../../../src/lexicon/targets/index.js";
import { readUnigrams } from "../../../src/lm/formats/arpa/load.js";
import { Marking } from "../../../src/morphs/markers/mark.js";
import { readWordCounts } from "../../../src/morphs/segmenters/training/word-list.js";
import { inBatches, writeOutput } from "../../../src/system/io/output.js";
import { singleInput } from "../../../src/system/io/source.js";
import { lexiconSettings, readingSettings } from "../../settings/groups.js";
import { pick } from "../../settings/parse.js";
import { type LexiconSummary, splitterOfBuild } from "../../steps/lexicon-maker.js";
import { type Job, byContent } from "./job.js";
import type { BuiltModel } from "./model.js";
import type { BuiltSegmenter } from "./segmenter.js";

/** The sources in `first` come before the usual ones, and `key` stands for them. */
export async function lexiconStage(
  { settings, profile, cache, maker }: Job,
  segmenter: BuiltSegmenter,
  model: BuiltModel,
  key?: unknown,
  first: Pronouncer[] = [],
): Promise<LexiconSummary> {
  const unigrams = await readUnigrams(await singleInput(model.arpaFile));
  const inputs = [
    key,
    // Only a speller asks which units are likelier.
    settings.target && TARGET_BY_NAME[settings.target].speller ? [...unigrams] : [...unigrams.keys()],
    maker.dictionary && segmenter.key,
    profile,
    settings.marker,
    maker.phones?.lists ?? maker.labels?.names,
    await byContent(pick(settings, { ...lexiconSettings, encoding: readingSettings.encoding })),
  ];
  const { summary } = await cache.run("lexicon", inputs, async (folder) => {
    const marking = new Marking(settings.marker);
    const splitter = async (): Promise<WordSplitter> =>
      splitterOfBuild(segmenter.model, marking, await readWordCounts(segmenter.wordsFile));
    const { files, summary } = await maker.make(unigrams, marking, splitter, first);
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      await writeOutput(join(folder, name), Buffer.isBuffer(content) ? [content] : inBatches(content));
    }
    return summary;
  });
  return summary;
}
