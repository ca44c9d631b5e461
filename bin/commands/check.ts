import type { CheckSummary } from "../../pipelines/check.js";
import { usageError } from "../../src/base/errors.js";
import { count } from "../../src/evaluate/report/wording.js";
import { TARGETS } from "../../src/lexicon/targets/limits.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, LABEL_FLAGS, PHONES } from "../flags.js";
import { describeCounts } from "../summaries.js";

export const checkCommand: CommandSpec<CheckSummary> = {
  usage: "check [LM]",
  description: "Find what a recognizer would trip over in an ARPA model or a build folder.",
  example: "morphlm check lm.arpa --target kenlm --fix -o mended.arpa",
  flags: [
    ["--target <name>", `also check the limits of one of ${TARGETS.join(", ")}`],
    ["--lexicon <FILE>", "a lexicon to check against the model"],
    PHONES,
    ...LABEL_FLAGS,
    ["--fix", "mend what has one right answer"],
    ["-o, --output <LM>", "where --fix writes its copy"],
    ENCODING,
  ],
  async run({ args: [lm = "-"], output, options: { fix, ...options } }) {
    if (Boolean(fix) === (output === "-"))
      throw usageError(
        "missing-option",
        "--fix and -o go together",
        "Give both, with a file for the mended copy",
      );
    return (await import("../../pipelines/check.js")).check(lm, {
      ...options,
      fix: fix ? output : undefined,
    });
  },
  summary: (result, { options }) => [
    describeCounts(result),
    ...result.problems.map(({ file, line, severity, message, count: cases, fix }) => {
      const remedy = fix === undefined ? "" : options.fix ? ` Mended: ${fix}.` : " --fix mends this.";
      return `${file}${line ? `:${line}` : ""}: ${severity}: ${message}${cases > 1 ? ` (${count(cases, "case")})` : ""}.${remedy}`;
    }),
    ...(result.problems.length ? [] : ["No problems found."]),
  ],
  answers: true,
  failed: (result) => !result.ok,
};
