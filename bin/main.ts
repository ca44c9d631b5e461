import { Command, CommanderError } from "commander";
import { MorphlmError, errorCode } from "../src/io/errors.js";
import { VERSION } from "../src/io/package.js";
import { addCommand } from "./command.js";
import { buildCommand } from "./commands/build.js";
import { estimateCommand } from "./commands/estimate.js";
import { joinCommand } from "./commands/join.js";
import { lexiconCommand } from "./commands/lexicon.js";
import { normalizeCommand } from "./commands/normalize.js";
import { perplexityCommand } from "./commands/perplexity.js";
import { segmentCommand } from "./commands/segment.js";
import { trainCommand } from "./commands/train.js";
import { checkCommand } from "./commands/check.js";
import { pruneCommand } from "./commands/prune.js";
import { mixCommand } from "./commands/mix.js";
import { werCommand } from "./commands/wer.js";
import { rescoreCommand } from "./commands/rescore.js";
import { evaluateCommand } from "./commands/evaluate.js";
import { adaptCommand } from "./commands/adapt.js";
import { compareCommand } from "./commands/compare.js";
import { combineCommand } from "./commands/combine.js";
import { printable } from "./terminal.js";

const EXIT = { input: 1, usage: 2 };
const SIGNAL_EXITS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
/** How long a stopped job may take to wind down. Temporary files go at exit either way. */
const GRACE_MS = 3000;

const stop = new AbortController();
for (const [signal, code] of Object.entries(SIGNAL_EXITS)) {
  process.on(signal, () => {
    if (stop.signal.aborted) process.exit(code);
    process.exitCode = code;
    stop.abort();
    setTimeout(() => process.exit(code), GRACE_MS).unref();
  });
}
// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error) => errorCode(error) === "EPIPE" && process.exit(0));
process.stderr.on("error", () => {});

const program = new Command("morphlm")
  .description("Morph-based language models and lexicons for speech recognition and translation.")
  .version(VERSION)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "morphlm:")) })
  .addHelpText("after", "\nExample:\n  morphlm build corpus.txt --lang fi -o out");

addCommand(program, buildCommand, stop.signal);
addCommand(program, normalizeCommand, stop.signal);
addCommand(program, trainCommand, stop.signal);
addCommand(program, segmentCommand, stop.signal);
addCommand(program, estimateCommand, stop.signal);
addCommand(program, lexiconCommand, stop.signal);
addCommand(program, joinCommand, stop.signal);
addCommand(program, perplexityCommand, stop.signal);
addCommand(program, checkCommand, stop.signal);
addCommand(program, pruneCommand, stop.signal);
addCommand(program, mixCommand, stop.signal);
addCommand(program, werCommand, stop.signal);
addCommand(program, rescoreCommand, stop.signal);
addCommand(program, evaluateCommand, stop.signal);
addCommand(program, adaptCommand, stop.signal);
addCommand(program, compareCommand, stop.signal);
addCommand(program, combineCommand, stop.signal);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && EXIT.usage;
  else if (stop.signal.aborted || errorCode(error) === "EPIPE") process.exit();
  else if (error instanceof MorphlmError) {
    console.error(`morphlm: ${printable(error.message)}`);
    process.exitCode = EXIT[error.kind];
  } else {
    const details = process.env.MORPHLM_DEBUG ? (error as Error).stack : String(error);
    console.error(`morphlm: ${details}\nThis is unexpected. MORPHLM_DEBUG=1 shows where it happened.`);
    process.exitCode = EXIT.input;
  }
}
