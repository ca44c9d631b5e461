/** The command line, as a rule on the thread that `watcher.ts` starts. */
import { parentPort } from "node:worker_threads";
import { Command, CommanderError } from "commander";
import { MorphlmError, errorCode } from "../src/base/errors.js";
import { watchLeftovers } from "../src/system/io/leftovers.js";
import { VERSION } from "../src/system/io/package.js";
import { watchSentArrays } from "../src/system/slurm/sent.js";
import { addCommand, refuseSingleDash } from "./command.js";
import { GROUPS } from "./groups.js";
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
  .hook("preSubcommand", ({ args }, command) => refuseSingleDash(command, args))
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "morphlm:")) })
  .addHelpText("after", "\nExample:\n  morphlm build corpus.txt --lang fi -o out");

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
