import type { FilterSummary } from "../../pipelines/filter/index.js";
import { count, percent } from "../../src/evaluate/report/wording.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, FIELD, MEMORY, SKIP_BAD_LINES, TEMP_DIR, THREADS } from "../flags.js";
import { row } from "../summaries.js";

export const filterCommand: CommandSpec<FilterSummary> = {
  usage: "filter <DIR> [FILE...]",
  description: "Keep the lines or records that suit a build's model, and write them as they are.",
  example: "morphlm filter out crawl.jsonl --keep 20% -o best.jsonl",
  output: { name: "FILE", description: "the records that are kept" },
  flags: [
    ["--keep <share>", "keep this share of the records, such as 20%"],
    ["--max-bits <number>", "keep those that need at most so many bits for each character"],
    ["--against <DIR>", "take the bits under this build from each record's score"],
    ["--add-field <name>", "write each record's score too, under this name"],
    ["--pair <FILE>", "a file with a line for each record, such as its translation"],
    ["--pair-output <FILE>", "where its lines go whose records are kept"],
    ENCODING,
    ["--format <name>", "text, kaldi, jsonl, tsv, csv (default: as the content or the file's ending shows)"],
    FIELD,
    SKIP_BAD_LINES,
    MEMORY,
    THREADS,
    TEMP_DIR,
  ],
  run: async ({ args: [folder], files, output, options }) =>
    (await import("../../pipelines/filter/index.js")).filter(folder, files, output, options),
  summary: ({ records, kept, maxBits, badLinesSkipped }) => [
    row(
      "Kept",
      `${count(kept)} of ${count(records, "record")} (${percent(kept / Math.max(records, 1))})`,
      maxBits !== undefined && `up to ${maxBits} bits a character`,
      badLinesSkipped > 0 && `${count(badLinesSkipped, "bad line")} not read`,
    ),
  ],
};
