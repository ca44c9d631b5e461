/** Turns the description of a command into its flags, its call and its summary. */
import { type Command, Option } from "commander";
import { type CommonOptions, controlOf } from "../src/base/control.js";
import { type Diagnostic, note } from "../src/base/diagnostics.js";
import { usageError } from "../src/base/errors.js";
import { writeLines } from "../src/system/io/output.js";
import type { Flag } from "./flags.js";
import { whenTerminalIsRead } from "./standard-streams.js";
import { Terminal, forCommand, printable } from "./terminal.js";

/** A parsed command line. The values of flags are checked by the library function that gets them. */
export interface Call {
  /** The arguments that must be there, in order. */
  args: string[];
  /** The rest, or standard input. */
  files: string[];
  /** `-o`, or standard output. */
  output: string;
  options: CommonOptions & Record<string, never>;
}

export interface CommandSpec<Result> {
  /** As in `segment [FILE...]`. */
  usage: string;
  description: string;
  example: string;
  /** What `-o` names. Without `required`, the result goes to standard output by default. */
  output?: { name: string; description: string; required?: boolean };
  /** Many flags go in groups, by their headings. */
  flags: Flag[] | Record<string, Flag[]>;
  run(call: Call): Promise<Result>;
  summary(result: Result, call: Call): string[];
  /** Whether the summary is the command's answer, and so goes to standard output. */
  answers?: boolean;
  /** Whether the result is a failed check. */
  failed?(result: Result): boolean;
}

export function addCommand<Result>(program: Command, spec: CommandSpec<Result>): void {
  const command = program.command(spec.usage).description(spec.description);
  const groups = Object.entries(Array.isArray(spec.flags) ? { Options: spec.flags } : spec.flags);
  const required: Option[] = [];
  const replaced: Diagnostic[] = [];
  for (const [at, [heading, flags]] of groups.entries()) {
    command.optionsGroup(`${heading}:`);
    for (const [names, help, isRequired] of [...(at === 0 ? outputFlag(spec.output) : []), ...flags]) {
      const option = new Option(names, help);
      if (/<(FILE|TEXT)>/.test(names)) option.argParser(notingRepeats(option, replaced));
      command.addOption(option);
      if (isRequired) required.push(option);
    }
  }
  command
    .helpOption("-h, --help", "show this help")
    .option("--json", "print the summary and notes, or the error, as one JSON object on standard output")
    .option("--strict", "make a note an error")
    .option("--quiet", "print no progress, notes or summary")
    .addHelpText("after", `\nExample:\n  ${spec.example}`)
    .action(async () => {
      // Commander would say this before it names a mistyped flag, which may be the one that is missing.
      const missing = required.find((option) => command.getOptionValue(option.attributeName()) === undefined);
      if (missing) command.error(`error: required option '${missing.flags}' not specified`);
      const {
        json,
        quiet,
        output = "-",
        ...given
      } = command.opts<{ json?: true; quiet?: true; output?: string }>();
      if (json && spec.output && output === "-" && !spec.answers) {
        throw usageError(
          "conflicting-options",
          "--json and the output would both go to standard output",
          "Name a file with -o",
        );
      }
      const terminal = new Terminal(quiet === true);
      const notes: Diagnostic[] = [];
      const onNote = (_: string, found: Diagnostic): void => {
        notes.push(forCommand(found));
        terminal.note(forCommand(found));
      };
      replaced.forEach(controlOf({ onNote, strict: command.opts().strict }).onNote!);
      whenTerminalIsRead(() =>
        terminal.note(note("reading-terminal", "Reading from the terminal", "Ctrl-D ends the input")),
      );
      const files = (command.processedArgs.find(Array.isArray) ?? []) as string[];
      const call: Call = {
        args: command.processedArgs.filter((arg) => typeof arg === "string"),
        files: files.length ? files : ["-"],
        output,
        options: {
          ...given,
          onProgress: terminal.progress,
          onNote,
        } as Call["options"],
      };
      const result = await spec.run(call).finally(() => terminal.clear());
      if (spec.failed?.(result)) process.exitCode = 1;
      if (json) await writeLines("-", [JSON.stringify({ ...result, notes }, null, 2)]);
      else if (spec.answers) await writeLines("-", spec.summary(result, call).map(printable));
      else spec.summary(result, call).forEach(terminal.print);
    });
}

/** A flag takes one file, and whoever gives it two expects both to be read. */
function notingRepeats(option: Option, notes: Diagnostic[]): (file: string, earlier?: string) => string {
  return (file, earlier) => {
    if (earlier !== undefined && earlier !== file)
      notes.push(
        note(
          "files-skipped",
          `'${option.attributeName()}' is given twice, so ${earlier} is not used`,
          "Give it once, with one file",
          {
            file: earlier,
          },
        ),
      );
    return file;
  };
}

/** SRILM's users type `-order 3`, which would be read as `-o rder 3`. */
export function refuseSingleDash(command: Command, args: string[]): void {
  const optionOf = (flag: string): Option | undefined =>
    command.options.find(({ long, short }) => flag === long || flag === short);
  for (let at = 0; at < args.length && args[at] !== "--"; at++) {
    const [flag] = args[at].split("=");
    if (optionOf(args[at])?.required) at++;
    else if (optionOf(`-${flag}`)?.long === `-${flag}`)
      command.error(`error: unknown option '${flag}'\n(Did you mean -${flag}?)`);
  }
}

function outputFlag(output: CommandSpec<unknown>["output"]): Flag[] {
  if (!output) return [];
  const names = `-o, --output <${output.name}>`;
  return [
    output.required
      ? [names, output.description, true]
      : [names, `${output.description} (default: standard output)`],
  ];
}
