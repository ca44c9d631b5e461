/** The lexicon stage of a build that is made from another. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readLexicon } from "../../../src/lexicon/pronunciations/files.js";
import type { Pronouncer, Pronunciation } from "../../../src/lexicon/pronunciations/lexicon.js";
import { byG2p } from "../../../src/lexicon/pronunciations/sources.js";
import { TARGET_BY_NAME } from "../../../src/lexicon/targets/index.js";
import { checksumOfFile } from "../../../src/system/io/checksum.js";
import { FILES } from "../folder/manifest.js";
import type { Job } from "./job.js";
import { lexiconStage } from "./lexicon.js";
import type { BuiltModel } from "./model.js";
import type { BuiltSegmenter } from "./segmenter.js";
import type { LexiconSummary } from "../../steps/lexicon-maker.js";
import type { OldBuild } from "./old-build.js";

/** The old units keep their pronunciations, edited ones too. */
export async function extendLexicon(
  job: Job,
  segmenter: BuiltSegmenter,
  model: BuiltModel,
  { old, key }: OldBuild,
): Promise<LexiconSummary> {
  const weighted = join(old.folder, FILES.weightedLexicon);
  const [plain, weights] = [
    await readLexicon(old.lexicon),
    existsSync(weighted) ? await readLexicon(weighted) : undefined,
  ];
  // Other labels than the old build's spell its units anew.
  const { labels } = job.maker;
  const isSpelled = ({ phones }: Pronunciation): boolean =>
    !labels ||
    !TARGET_BY_NAME[job.settings.target!].speller ||
    phones.every((token) => labels.names.includes(token));
  const asBefore: Pronouncer = ({ unit }) =>
    plain
      .get(unit)
      ?.filter(isSpelled)
      .map(
        (variant) =>
          weights?.get(unit)?.find(({ phones }) => phones.join() === variant.phones.join()) ?? variant,
      );
  const { dictionary } = job.maker;
  const stems = new Set(segmenter.model.protection?.stems);
  const asName: Pronouncer = (unit) =>
    dictionary && stems.has(unit.morph)
      ? (dictionary.find(unit.morph) ?? byG2p(dictionary, job.settings)(unit))
      : undefined;
  return lexiconStage(
    job,
    segmenter,
    model,
    [key, weights && (await checksumOfFile(weighted))],
    [asBefore, asName],
  );
}
