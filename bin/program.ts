/** The command line, as a rule on the thread that `watcher.ts` starts. */
import { parentPort } from "node:worker_threads";
import { Command, CommanderError } from "commander";
import { explainAllocation } from "../src/base/allocation.js";
import type { Diagnostic } from "../src/base/diagnostics.js";
import { MorphlmError } from "../src/base/errors.js";
import { errorCode } from "../src/system/io/errors.js";
import { writeLines } from "../src/system/io/output.js";
import { VERSION } from "../src/system/io/package.js";
import { addCommand, refuseSingleDash } from "./command.js";
import { GROUPS } from "./groups.js";
import { wantsJson } from "./json-flag.js";
import { openStandardStreams } from "./standard-streams.js";
import { forCommand, printable } from "./terminal.js";
import { reportToWatcher } from "./watched.js";

const EXIT = { input: 1, usage: 2 };

reportToWatcher();
if (parentPort) openStandardStreams();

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
  process.exit(await report(explainAllocation(error)));
}

async function report(error: unknown): Promise<number> {
  if (error instanceof CommanderError && error.exitCode === 0) return 0;
  // A reader that has seen enough, such as `head`, is no failure.
  if (errorCode(error) === "EPIPE") return Number(process.exitCode ?? 0);
  const found = diagnosticOf(error);
  // Commander has printed its own.
  if (!(error instanceof CommanderError)) console.error(`morphlm: ${printable(found.message)}`);
  if (wantsJson()) await writeLines("-", [JSON.stringify({ error: found }, null, 2)]).catch(() => {});
  return error instanceof CommanderError
    ? EXIT.usage
    : EXIT[error instanceof MorphlmError ? error.kind : "input"];
}

function diagnosticOf(error: unknown): Diagnostic {
  if (error instanceof MorphlmError) return forCommand(error.toJSON());
  if (error instanceof CommanderError) {
    const message = error.message.replace(/^error: /, "");
    const option = /(?<=option ')[\w-]+/.exec(message)?.[0];
    const code = !option
      ? "invalid-argument"
      : /^unknown/.test(message)
        ? "unknown-option"
        : /^required/.test(message)
          ? "missing-option"
          : "invalid-option";
    return { code, message, remedy: "See --help.", option };
  }
  const remedy = "This is unexpected. MORPHLM_DEBUG=1 shows where it happened.";
  const details = process.env.MORPHLM_DEBUG ? (error as Error).stack : String(error);
  return { code: "unexpected", message: `${details}\n${remedy}`, remedy };
}
