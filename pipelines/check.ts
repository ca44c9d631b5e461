import { join } from "node:path";
import type { CommonOptions } from "../src/base/control.js";
import { inputError, usageError } from "../src/base/errors.js";
import { readLexicon } from "../src/lexicon/pronunciations/files.js";
import { checkLexicon, checkLimits } from "../src/lexicon/targets/check.js";
import { TARGET_BY_NAME } from "../src/lexicon/targets/index.js";
import { LIMITS, TARGETS } from "../src/lexicon/targets/limits.js";
import { inspectArpa, inspectModel } from "../src/lm/formats/arpa/inspect.js";
import { type Problem, Problems } from "../src/lm/formats/arpa/problems.js";
import { writeTreeModel } from "../src/lm/formats/arpa/write-tree.js";
import { readSegmenterModel } from "../src/morphs/segmenters/model-file.js";
import type { Sink } from "../src/system/io/output.js";
import { type Source, singleInput } from "../src/system/io/source.js";
import { buildAt } from "./build/folder/layout.js";
import { labelSettings, readingSettings } from "./settings/groups.js";
import type { EncodingOptions, LabelOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { choice, path } from "./settings/values.js";
import { detectModelFormat, unpackTrie } from "./steps/open-model.js";
import { openPhones } from "./steps/open-phones.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  target: choice(TARGETS).optional(),
  lexicon: path.optional(),
  phones: path.optional(),
  ...labelSettings,
  encoding: readingSettings.encoding,
};
export interface CheckOptions extends CommonOptions, LabelOptions, EncodingOptions {
  /** Also checks this recognizer's limits. Default: none. */
  target?: (typeof TARGETS)[number];
  /** A lexicon file to check against the model. Default: none. */
  lexicon?: string;
  /** The acoustic model's phones or tokens, to check against. Default: any. */
  phones?: string;
  /** Where to write a mended copy of the model. Default: nowhere. */
  fix?: Sink;
}

export interface CheckSummary {
  order: number;
  counts: number[];
  problems: Problem[];
  /** Whether no error is left, in the mended copy if one was asked for. */
  ok: boolean;
}

/** Finds what a recognizer would trip over in an ARPA model and its lexicon, or in a build folder. */
export async function check(lm: Source, { fix, ...options }: CheckOptions = {}): Promise<CheckSummary> {
  const settings = parseOptions(SETTINGS, options);
  return withFiles({ rewrites: lm, writes: fix }, settings, async () => {
    const build = await buildAt(lm);
    const target = settings.target ?? build?.settings.target;
    const folder = build && target === build.settings.target ? build.folder : undefined;
    const ownArpa = folder !== undefined && target && TARGET_BY_NAME[target].arpaFile;
    const input = await singleInput(ownArpa ? join(folder, ownArpa) : (build?.lm ?? lm));
    // The names in such a file are not those of the lexicon.
    const lexiconFile = settings.lexicon ?? (ownArpa ? undefined : build?.lexicon);
    const language = build && settings.phones && (await readSegmenterModel(build.segmenter)).profile.locale;
    const { phones, labels } = await openPhones({ ...settings, target }, language);
    const spells = target !== undefined && TARGET_BY_NAME[target].speller !== undefined;
    const tokens = phones?.phones ?? (spells ? labels?.names : undefined);
    if (tokens && lexiconFile === undefined)
      throw usageError("missing-option", "'phones' checks a lexicon", "Give one with 'lexicon'");
    const lexicon =
      lexiconFile === undefined
        ? undefined
        : await readLexicon(lexiconFile, settings.lexicon === undefined ? undefined : settings);

    const found = new Problems();
    const file = await detectModelFormat(input, settings);
    const inspection =
      "tables" in file
        ? inspectModel(await unpackTrie(file, settings), input.name, found)
        : await inspectArpa(file, found, target !== undefined && LIMITS[target].usesKenlm, settings);
    if (target !== undefined) {
      checkLimits(inspection, target, input.name, found);
      const checked = {
        ...inspection,
        file: input.name,
        folder,
        phones,
        labels,
        lexicon: lexicon && { file: lexiconFile!, entries: lexicon },
      };
      await TARGET_BY_NAME[target].check?.(checked, (kind, message, more) =>
        found.add({ kind, severity: "error", file: input.name, message, ...more }),
      );
    }
    if (lexicon)
      checkLexicon(inspection.units, lexicon, tokens && new Set(tokens), lexiconFile!, found, spells);

    const { counts, isCutOff, model } = inspection;
    const problems = found.list().map((problem) => (isCutOff ? { ...problem, fix: undefined } : problem));
    if (fix !== undefined) {
      if (isCutOff)
        throw inputError(
          "damaged-file",
          "the file is cut off or empty, and no copy can make up for that",
          "Get a whole one",
          {
            file: input.name,
          },
        );
      await writeTreeModel(model, fix, settings);
    }
    const ok = problems.every(
      (problem) => problem.severity === "warning" || (fix !== undefined && problem.fix !== undefined),
    );
    return { order: counts.length, counts, problems, ok };
  });
}
