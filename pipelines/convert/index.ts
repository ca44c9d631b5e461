import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { CommonOptions } from "../../src/base/control.js";
import { usageError } from "../../src/base/errors.js";
import { TARGET_BY_NAME } from "../../src/lexicon/targets/index.js";
import { writeTreeModel } from "../../src/lm/formats/arpa/write-tree.js";
import { MAX_BITS, MIN_BITS } from "../../src/lm/formats/kenlm/names.js";
import { writeKenlm } from "../../src/lm/formats/kenlm/write.js";
import type { Sink } from "../../src/system/io/output.js";
import { refuseReplacing } from "../../src/system/io/same-file.js";
import type { Source } from "../../src/system/io/source.js";
import { buildAt } from "../build/folder/layout.js";
import { MODEL_FORMATS } from "../settings/defaults.js";
import { readingSettings } from "../settings/groups.js";
import type { EncodingOptions, Numeric } from "../settings/options.js";
import { parseOptions } from "../settings/parse.js";
import { choice, path, whole } from "../settings/values.js";
import { loadTreeModel, modelInput } from "../steps/open-model.js";
import { formatByEnding, refuseTerminal } from "../steps/output-format.js";
import { withFiles } from "../steps/validate-paths.js";
import { writeGrammar } from "./write-grammar.js";

const SETTINGS = {
  to: choice(MODEL_FORMATS).optional(),
  quantize: whole(MIN_BITS, MAX_BITS).optional(),
  symbols: path.optional(),
  encoding: readingSettings.encoding,
};
export interface ConvertOptions extends CommonOptions, EncodingOptions {
  /** The format to write. Default: as the output's ending shows. */
  to?: (typeof MODEL_FORMATS)[number];
  /**
   * Writes a trie with this many bits, from 2 to 25, for each probability and back-off above the unigrams, and with
   * compressed pointers. Default: the numbers are kept whole.
   */
  quantize?: Numeric;
  /** For an FST: a file with the units' numbers, such as `words.txt`. Default: a build's own, or a table inside the FST. */
  symbols?: string;
}

export interface ConvertSummary {
  to: (typeof MODEL_FORMATS)[number];
  order: number;
  counts: number[];
}

const ENDINGS: [RegExp, ConvertSummary["to"]][] = [
  [/\.arpa(\.gz)?$/i, "arpa"],
  [/\.trie(\.bin(ary)?)?$/i, "trie"],
  [/\.(probing|bin|binary|klm)$/i, "probing"],
  [/\.fst(\.txt(\.gz)?)?$/i, "fst"],
];

/** Writes a model as ARPA, as one of KenLM's binary files, or as an FST. */
export async function convert(
  lm: Source,
  output: Sink,
  options: ConvertOptions = {},
): Promise<ConvertSummary> {
  const settings = parseOptions(SETTINGS, options);
  const isQuantized = settings.quantize !== undefined;
  const to =
    settings.to ?? (isQuantized ? quantizedFormat(output) : formatByEnding(output, ENDINGS, MODEL_FORMATS));
  if (isQuantized && to !== "trie")
    throw usageError(
      "conflicting-options",
      `'quantize' is for a trie, and the output's format is ${to}`,
      "Drop it, or give 'to' trie",
    );
  const name = typeof output === "string" ? output : "";
  const asText = to === "arpa" || (to === "fst" && /\.txt(\.gz)?$/i.test(name));
  if (!asText && name.endsWith(".gz"))
    throw usageError(
      "conflicting-options",
      `${to === "fst" ? "OpenFst" : "KenLM"} cannot load a compressed binary file`,
      "Drop the .gz",
    );
  if (!asText) refuseTerminal(output);
  if (to !== "fst" && settings.symbols !== undefined)
    throw usageError("unused-option", "'symbols' numbers the units of an FST", "Drop it, or give 'to' fst");
  return withFiles({ reads: lm, writes: output }, settings, async () => {
    const symbolsFile =
      to === "fst" ? (settings.symbols ?? symbolsBeside(name) ?? (await symbolsOfBuild(lm))) : undefined;
    if (to === "fst" && asText && symbolsFile === undefined)
      throw usageError(
        "missing-option",
        "an FST's text has only numbers for labels",
        "Give their table with 'symbols', or write a binary .fst, which holds one",
      );
    if (symbolsFile !== undefined && name) refuseReplacing([name], [symbolsFile]);
    const input = await modelInput(lm);
    const model = await loadTreeModel(input, settings);
    if (to === "arpa") await writeTreeModel(model, output, settings, model.neededOrder);
    else if (to === "fst")
      await writeGrammar(model, output, { ...settings, file: input.name, symbolsFile, asText });
    else {
      const counts = await writeKenlm(model, to, output, { ...settings, file: input.name });
      return { to, order: counts.length, counts };
    }
    return { to, order: model.tree.order, counts: model.tree.counts };
  });
}

/** Only a trie can be quantized, so it is one unless the ending names another format. */
function quantizedFormat(output: Sink): ConvertSummary["to"] {
  if (typeof output !== "string" || /\.(bin|binary|klm)$/i.test(output)) return "trie";
  return ENDINGS.find(([ending]) => ending.test(output))?.[1] ?? "trie";
}

/** A grammar in a Kaldi lang folder must be numbered by that folder's table. */
function symbolsBeside(output: string): string | undefined {
  const [words, phones] = ["words.txt", "phones.txt"].map((name) => join(dirname(output), name));
  return output && output !== "-" && existsSync(words) && existsSync(phones) ? words : undefined;
}

async function symbolsOfBuild(lm: Source): Promise<string | undefined> {
  const build = await buildAt(lm);
  const target = build?.settings.target;
  const file = target && TARGET_BY_NAME[target].symbolsFile;
  return file && join(build.folder, file);
}
