/** Every command, under its heading in the help. */
import type { CommandSpec } from "./command.js";
import { adaptCommand } from "./commands/adapt.js";
import { buildCommand } from "./commands/build.js";
import { checkCommand } from "./commands/check.js";
import { combineCommand } from "./commands/combine.js";
import { compareCommand } from "./commands/compare.js";
import { convertCommand } from "./commands/convert.js";
import { countCommand } from "./commands/count.js";
import { decodeCommand } from "./commands/decode.js";
import { estimateCommand } from "./commands/estimate.js";
import { evaluateCommand } from "./commands/evaluate.js";
import { exportCommand } from "./commands/export.js";
import { filterCommand } from "./commands/filter.js";
import { joinCommand } from "./commands/join.js";
import { lexiconCommand } from "./commands/lexicon.js";
import { mixCommand } from "./commands/mix.js";
import { normalizeCommand } from "./commands/normalize.js";
import { perplexityCommand } from "./commands/perplexity.js";
import { pruneCommand } from "./commands/prune.js";
import { rescoreCommand } from "./commands/rescore.js";
import { restoreCommand } from "./commands/restore.js";
import { scoreCommand } from "./commands/score.js";
import { segmentCommand } from "./commands/segment.js";
import { tagCommand } from "./commands/tag.js";
import { trainCommand } from "./commands/train.js";
import { trainTaggerCommand } from "./commands/train-tagger.js";
import { werCommand } from "./commands/wer.js";

export const GROUPS: Record<string, CommandSpec<unknown>[]> = {
  Commands: [buildCommand, decodeCommand, joinCommand, werCommand, adaptCommand],
  "The steps of a build, one at a time": [
    normalizeCommand,
    trainCommand,
    segmentCommand,
    countCommand,
    estimateCommand,
    lexiconCommand,
  ],
  "Language models": [
    perplexityCommand,
    scoreCommand,
    filterCommand,
    checkCommand,
    convertCommand,
    pruneCommand,
    mixCommand,
  ],
  Segmenters: [evaluateCommand, compareCommand, exportCommand],
  "After the recognizer": [restoreCommand, rescoreCommand, combineCommand],
  "Lemmas and tags": [trainTaggerCommand, tagCommand],
};
