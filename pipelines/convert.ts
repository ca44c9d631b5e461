import { writeTreeModel } from "../src/arpa/write-tree.js";
import { usageError } from "../src/io/errors.js";
import type { Sink } from "../src/io/output.js";
import type { Source } from "../src/io/source.js";
import { writeKenlm } from "../src/kenlm/write.js";
import { MODEL_FORMATS, readingSettings } from "./settings/groups.js";
import { type Options, settle } from "./settings/settle.js";
import { choice } from "./settings/values.js";
import { claimFiles } from "./steps/claim-files.js";
import { loadTreeModel, modelInput } from "./steps/open-model.js";

const SETTINGS = { to: choice(MODEL_FORMATS).optional(), encoding: readingSettings.encoding };
export type ConvertOptions = Options<typeof SETTINGS>;

export interface ConvertSummary {
  to: (typeof MODEL_FORMATS)[number];
  order: number;
  counts: number[];
}

const ENDINGS: [RegExp, ConvertSummary["to"]][] = [
  [/\.arpa(\.gz)?$/i, "arpa"],
  [/\.trie(\.bin(ary)?)?$/i, "trie"],
  [/\.(probing|bin|binary|klm)$/i, "probing"],
];

/** Writes a model as ARPA, or as one of KenLM's binary files. */
export async function convert(
  lm: Source,
  output: Sink,
  options: ConvertOptions = {},
): Promise<ConvertSummary> {
  const settings = settle(SETTINGS, options);
  const to =
    settings.to ?? ENDINGS.find(([ending]) => typeof output === "string" && ending.test(output))?.[1];
  if (to === undefined)
    throw usageError(
      "the output's name does not tell its format",
      `Give --to one of ${MODEL_FORMATS.join(", ")}`,
    );
  if (to !== "arpa" && typeof output === "string" && output.endsWith(".gz"))
    throw usageError("KenLM cannot load a compressed binary file", "Drop the .gz");
  if (to !== "arpa" && output === "-" && process.stdout.isTTY)
    throw usageError("a binary file would go to the terminal", "Name a file with -o");
  await claimFiles({ reads: lm, writes: output }, settings);
  const input = await modelInput(lm);
  const model = await loadTreeModel(input, settings);
  if (to === "arpa") {
    await writeTreeModel(model, output, settings, model.neededOrder);
    return { to, order: model.tree.order, counts: model.tree.counts };
  }
  const counts = await writeKenlm(model, to, output, { ...settings, file: input.name });
  return { to, order: counts.length, counts };
}
