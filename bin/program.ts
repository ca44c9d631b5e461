/** The command line, as a rule on the thread that `watcher.ts` starts. */
import { parentPort } from "node:worker_threads";
import { Command, CommanderError } from "commander";
import { MorphlmError, errorCode } from "../src/io/errors.js";
import { watchLeftovers } from "../src/io/leftovers.js";
import { VERSION } from "../src/io/package.js";
import { watchSentArrays } from "../src/run/slurm-sent.js";
import { type CommandSpec, addCommand } from "./command.js";
import { adaptCommand } from "./commands/adapt.js";
import { buildCommand } from "./commands/build.js";
import { checkCommand } from "./commands/check.js";
import { combineCommand } from "./commands/combine.js";
import { compareCommand } from "./commands/compare.js";
import { convertCommand } from "./commands/convert.js";
import { decodeCommand } from "./commands/decode.js";
import { estimateCommand } from "./commands/estimate.js";
import { evaluateCommand } from "./commands/evaluate.js";
import { exportCommand } from "./commands/export.js";
import { joinCommand } from "./commands/join.js";
import { lexiconCommand } from "./commands/lexicon.js";
import { mixCommand } from "./commands/mix.js";
import { normalizeCommand } from "./commands/normalize.js";
import { perplexityCommand } from "./commands/perplexity.js";
import { pruneCommand } from "./commands/prune.js";
import { rescoreCommand } from "./commands/rescore.js";
import { scoreCommand } from "./commands/score.js";
import { segmentCommand } from "./commands/segment.js";
import { tagCommand } from "./commands/tag.js";
import { trainTaggerCommand } from "./commands/train-tagger.js";
import { trainCommand } from "./commands/train.js";
import { werCommand } from "./commands/wer.js";
import { openStandardStreams } from "./standard-streams.js";
import { printable } from "./terminal.js";

const EXIT = { input: 1, usage: 2 };

if (parentPort) {
  openStandardStreams();
  watchLeftovers((leftover) => parentPort!.postMessage(leftover));
  watchSentArrays((sent) => parentPort!.postMessage(sent));
  // The only message is to stop. Exit handlers cancel the cluster's jobs.
  parentPort.once("message", () => process.exit()).unref();
}

const program = new Command("morphlm")
  .description("Morph-based language models and lexicons for speech recognition and translation.")
  .version(VERSION)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "morphlm:")) })
  .addHelpText("after", "\nExample:\n  morphlm build corpus.txt --lang fi -o out");

const GROUPS: Record<string, CommandSpec<unknown>[]> = {
  Commands: [buildCommand, decodeCommand, joinCommand, werCommand, adaptCommand],
  "The steps of a build, one at a time": [
    normalizeCommand,
    trainCommand,
    segmentCommand,
    estimateCommand,
    lexiconCommand,
  ],
  "Language models": [
    perplexityCommand,
    scoreCommand,
    checkCommand,
    convertCommand,
    pruneCommand,
    mixCommand,
  ],
  Segmenters: [evaluateCommand, compareCommand, exportCommand],
  "After the recognizer": [rescoreCommand, combineCommand],
  "Lemmas and tags": [trainTaggerCommand, tagCommand],
};
for (const [heading, commands] of Object.entries(GROUPS)) {
  program.commandsGroup(`${heading}:`);
  for (const command of commands) addCommand(program, command);
}

try {
  await program.parseAsync();
} catch (error) {
  // Exiting does not wait for an input that is still open.
  process.exit(report(error));
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode && EXIT.usage;
  // A reader that has seen enough, such as `head`, is no failure.
  if (errorCode(error) === "EPIPE") return Number(process.exitCode ?? 0);
  if (error instanceof MorphlmError) {
    console.error(`morphlm: ${printable(error.message)}`);
    return EXIT[error.kind];
  }
  const details = process.env.MORPHLM_DEBUG ? (error as Error).stack : String(error);
  console.error(`morphlm: ${details}\nThis is unexpected. MORPHLM_DEBUG=1 shows where it happened.`);
  return EXIT.input;
}
