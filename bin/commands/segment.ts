import type { TextSummary } from "../../pipelines/steps/rewrite-text.js";
import { controlOf } from "../../src/base/control.js";
import { count } from "../../src/evaluate/report/wording.js";
import { writeLines } from "../../src/system/io/output.js";
import type { CommandSpec } from "../command.js";
import { MARKER, MEMORY, READING, SEGMENTER, THREADS } from "../flags.js";
import { describeText } from "../summaries.js";

export const segmentCommand: CommandSpec<TextSummary | { units: number }> = {
  usage: "segment [FILE...]",
  description: "Normalize, split and mark raw text, line for line.",
  example: 'echo "Talossa on valoa." | morphlm segment -m out',
  output: { name: "FILE", description: "the tokens" },
  flags: [
    SEGMENTER,
    MARKER,
    ...READING,
    ["--no-ids", "drop the utterance ids of --format kaldi"],
    ["--tags", "write each morph with its category or base form"],
    ["--labels", "write what each morph stands for, as in talo_N +INE"],
    ["--terms", "write terms for a search index"],
    ["--smoothing <number>", "let unseen names stay whole, as Morfessor's --viterbi-smoothing does"],
    ["--nbest <count>", "write the likeliest splits of each word, with their probabilities"],
    [
      "--sample <alpha>",
      "draw each split by its probability to this power: 1 is the model's own, and 0.1 varies more",
    ],
    ["--seed <number>", "for --sample (default: 1)"],
    ["--list-units", "read no text, and list every token that the segmenter can write"],
    MEMORY,
    THREADS,
  ],
  async run({ files, output, options: { model, listUnits, ...options } }) {
    const { loadSegmenter, segment } = await import("../../pipelines/segment.js");
    if (!listUnits) return segment(model, files, output, options);
    await (
      await import("../../pipelines/steps/validate-paths.js")
    ).validatePaths({ reads: model, writes: output }, controlOf(options));
    const units = (await loadSegmenter(model, { marker: options.marker })).units();
    await writeLines(output, units);
    return { units: units.length };
  },
  summary: (result) => ("units" in result ? [count(result.units, "unit")] : describeText(result, true)),
};
