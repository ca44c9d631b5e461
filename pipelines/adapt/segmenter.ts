/** The segmenter stage of `adapt`: the old one, with the new text's names and words kept whole. */
import { join } from "node:path";
import { commonestFirst, tally } from "../../src/base/math/arrays.js";
import { findForeignStems } from "../../src/lexicon/pronunciations/names.js";
import { unitedProtection } from "../../src/morphs/segmenters/protection.js";
import type { WordCounts } from "../../src/morphs/segmenters/segmenter.js";
import { readProtection } from "../../src/morphs/segmenters/training/protection-file.js";
import { readWordCounts } from "../../src/morphs/segmenters/training/word-list.js";
import { checksumOfFile } from "../../src/system/io/checksum.js";
import { writeLines } from "../../src/system/io/output.js";
import { openCorpus } from "../../src/text/corpus/stream.js";
import { Normalizer } from "../../src/text/normalize/normalize.js";
import { FILES } from "../build/folder/manifest.js";
import type { Job } from "../build/stages/job.js";
import { type BuiltSegmenter, segmenterStage } from "../build/stages/segmenter.js";
import { SegmenterTrainer } from "../steps/segmenter-trainer.js";
import type { Adaptation } from "./adaptation.js";

export async function extendSegmenter(
  job: Job,
  { old, segmenter, added, names, nameShare, key }: Adaptation,
): Promise<BuiltSegmenter> {
  const { profile, settings, corpus } = job;
  const trainer = await SegmenterTrainer.open(profile, settings);
  const given =
    names === undefined ? undefined : await readProtection(names, await Normalizer.of(profile), settings);
  const inputs = [key, await checksumOfFile(old.words), added, given, nameShare];
  return segmenterStage(job, inputs, trainer.cutOff(), async (census, folder) => {
    const known = await readWordCounts(old.words);
    const again = await openCorpus(corpus.reader.inputs, profile, settings);
    // A word model has no morphs to put after a stem, so it takes the new text's words whole.
    const isClosed = segmenter.method === "words";
    const stems = given
      ? [...given.stems, ...given.words]
      : isClosed || segmenter.ownPieces
        ? []
        : await findForeignStems(again, known.words, profile, nameShare, settings);
    await writeLines(
      join(folder, FILES.names),
      stems.map((stem) => `${stem}*`),
    );
    const protection = unitedProtection(segmenter.protection, added, {
      stems,
      words: isClosed ? census.training.words : [],
      patterns: [],
    });
    return {
      ...((segmenter.ownPieces && (await trainer.withOwnPieces(segmenter))) ??
        (await trainer.adopt({ ...segmenter, protection }, census))),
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
