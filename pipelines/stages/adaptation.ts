/** The stages of `adapt`: each extends what an old build has. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeTreeModel } from "../../src/arpa/write-tree.js";
import { openCorpus } from "../../src/corpus/stream.js";
import { checksumOfFile } from "../../src/io/checksum.js";
import { writeLines } from "../../src/io/output.js";
import { singleInput } from "../../src/io/source.js";
import { readLexicon } from "../../src/lexicon/files.js";
import type { Pronouncer, Pronunciation } from "../../src/lexicon/lexicon.js";
import { findForeignStems } from "../../src/lexicon/names.js";
import { byG2p } from "../../src/lexicon/sources.js";
import { commonestFirst, tally } from "../../src/math/arrays.js";
import type { EncodedCorpus } from "../../src/ngram/counting/encoded-corpus.js";
import { holdOut, sentencesOf } from "../../src/ngram/counting/held-out.js";
import { makeGraphSafe } from "../../src/ngram/model/graph-safety.js";
import { mixModels } from "../../src/ngram/model/mix.js";
import { fitWeights } from "../../src/ngram/model/mix-weights.js";
import type { TreeModel } from "../../src/ngram/model/tree-model.js";
import type { SegmenterModel } from "../../src/segment/model-file.js";
import { type Protection, readProtection, unitedProtection } from "../../src/segment/protection.js";
import type { WordCounts } from "../../src/segment/segmenter.js";
import { readWordCounts } from "../../src/segment/training/word-list.js";
import { TARGET_BY_NAME } from "../../src/targets/index.js";
import { Normalizer } from "../../src/text/normalize.js";
import { type BuildFolder, FILES } from "../folder/layout.js";
import { DEFAULT_ORDER } from "../settings/defaults.js";
import { type ModelSummary, estimateModel } from "../steps/estimate-model.js";
import type { LexiconSummary } from "../steps/lexicon-maker.js";
import { loadTreeModel } from "../steps/open-model.js";
import { SegmenterTrainer } from "../steps/segmenter-trainer.js";
import { type Job, byContent } from "./job.js";
import { lexiconStage } from "./lexicon.js";
import { type BuiltModel, type ModelInputs, modelStage } from "./model.js";
import { type BuiltSegmenter, segmenterStage } from "./segmenter.js";

/** For a text too short to fit a weight on (Mansikkaniemi and Kurimo 2012). */
const UNFITTED_WEIGHT = 0.1;

export interface Adaptation {
  /** Of the new text. Without it, one is fitted. */
  weight?: number;
  /** A file of stems, in place of those that would be found. */
  names?: string;
  nameShare: number;
  old: BuildFolder;
  segmenter: SegmenterModel;
  added: Protection;
  /** Tells the old build from any other. */
  key: unknown;
}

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

export async function mixInNewModel(
  job: Job,
  segmenter: BuiltSegmenter,
  adaptation: Adaptation,
): Promise<BuiltModel> {
  const { settings } = job;
  return modelStage(
    job,
    segmenter,
    [
      adaptation.key,
      adaptation.added,
      adaptation.weight,
      settings.graphSafe,
      await byContent({ dev: settings.dev }),
    ],
    undefined,
    async (inputs) => {
      const { mixed, summary, isFitted } = await mixWithOld(job, segmenter, adaptation, inputs);
      if (!isFitted)
        settings.onNote?.(
          `The text is too short to fit its weight on, so it gets ${UNFITTED_WEIGHT}. See --dev and --weight.`,
        );
      if (settings.graphSafe) makeGraphSafe(mixed);
      await writeTreeModel(mixed, inputs.path, settings);
      return summary;
    },
  );
}

/** The old model with one of the new text mixed in. */
export async function mixWithOld(
  { workspace, settings }: Job,
  segmenter: BuiltSegmenter,
  { old, added, weight: givenWeight }: Adaptation,
  { corpus, dev }: ModelInputs,
): Promise<{ mixed: TreeModel; summary: ModelSummary; isFitted: boolean }> {
  const background = await loadTreeModel(await singleInput(old.lm), settings);
  const order = Math.min(background.tree.order, DEFAULT_ORDER);
  const modelOf = async (text: EncodedCorpus): Promise<[TreeModel, ModelSummary]> => {
    const scratch = workspace.path("arpa");
    const summary = await estimateModel(workspace, text, dev, scratch, {
      order,
      prune: [],
    });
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

  const weight = fitted ?? UNFITTED_WEIGHT;
  const mixed = mixModels([background, domain], [1 - weight, weight], addedUnits(segmenter, added));
  return {
    mixed,
    summary: { ...summary, order: mixed.tree.order, counts: mixed.tree.counts, weight },
    isFitted: fitted !== undefined,
  };
}

export function addedUnits({ tokenizer }: BuiltSegmenter, { words, stems }: Protection): string[] {
  return [...words, ...stems].flatMap((word) => tokenizer.tokensOf(word));
}

/** The old units keep their pronunciations, edited ones too. */
export async function extendLexicon(
  job: Job,
  segmenter: BuiltSegmenter,
  model: BuiltModel,
  { old, key }: Adaptation,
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
