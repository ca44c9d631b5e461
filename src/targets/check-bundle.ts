/** Checks what only one recognizer trips over, in a model, a lexicon or a build folder. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Inspection } from "../arpa/inspect.js";
import type { Problem, Problems } from "../arpa/problems.js";
import { quote } from "../io/errors.js";
import { readAllLines } from "../io/lines.js";
import { singleInput } from "../io/source.js";
import { phonesOf } from "../lexicon/fit-phones.js";
import type { Lexicon } from "../lexicon/lexicon.js";
import { type PhoneSet, readPhones } from "../lexicon/phones.js";
import { detectMarker } from "../markers/mark.js";
import { range, sum } from "../math/arrays.js";
import { addMissingSuffixes } from "../ngram/model/widen.js";
import { UNKNOWN_ID } from "../ngram/vocabulary.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN, isTag } from "../text/symbols.js";
import type { CtcLabels } from "./ctc-labels.js";
import { ICEFALL_BLANK, MOST_HOMOPHONES, NEMO_FIRST_CODE, type TargetName } from "./limits.js";

export interface Checked extends Inspection {
  /** The model's. */
  file: string;
  /** A build for this target. */
  folder?: string;
  lexicon?: { file: string; entries: Lexicon };
  phones?: PhoneSet;
  labels?: CtcLabels;
}

type Report = (kind: string, message: string, more?: Partial<Problem>) => void;

const CHECKS: Partial<Record<TargetName, (checked: Checked, report: Report) => void | Promise<void>>> = {
  async kaldi({ units, folder, phones }, report) {
    for (const unit of units.filter((unit) => /^(<eps>|#\d+)$/.test(unit)))
      report("reserved-unit", `${quote(unit)} is one of Kaldi's own symbols`);
    if (folder === undefined) return;
    const own = await readPhones(join(folder, "lang/phones.txt"));
    const ids = new Map(phones?.table);
    const moved =
      phones?.table && own.table?.find(([symbol, id]) => !symbol.startsWith("#") && ids.get(symbol) !== id);
    if (moved)
      report(
        "other-numbering",
        `${quote(moved[0])} has another number in ${phones.file}: build again with --phones`,
        { file: own.file },
      );
    const boundaries = join(folder, "lang/phones/word_boundary.int");
    if (existsSync(boundaries) && detectMarker(units))
      report(
        "word-boundary",
        "with this file, Kaldi's word times drop all but one morph of a word: build again",
        { file: boundaries },
      );
    reportMissing(
      folder,
      ["lang/topo", "lang/L.fst", "lang/phones/sets.int", "lang/phones/align_lexicon.int"],
      report,
    );
  },

  async flashlight({ lexicon, folder, labels }, report) {
    if (folder !== undefined) {
      const file = join(folder, "tokens.txt");
      const tokens = await readAllLines(await singleInput(file), {});
      if (labels && labels.names.join(" ") !== tokens.join(" "))
        report("other-numbering", `these are not the columns of ${labels.file}: build again with --phones`, {
          file,
        });
      for (const token of lexicon ? phonesOf(lexicon.entries) : [])
        if (!tokens.includes(token))
          report("unknown-token", `the lexicon has ${quote(token)}, which is not listed`, { file });
    }
    const bySpelling = new Map<string, string[]>();
    for (const [unit, variants] of lexicon?.entries ?? []) {
      for (const spelling of variants.map(({ phones }) => phones.join(" ")))
        (bySpelling.get(spelling) ?? bySpelling.set(spelling, []).get(spelling)!).push(unit);
    }
    for (const [spelling, { length }] of bySpelling) {
      if (length > MOST_HOMOPHONES)
        report(
          "too-many-homophones",
          `${length} units are spelled ${quote(spelling)}, and flashlight keeps any ${MOST_HOMOPHONES} of them`,
          { file: lexicon!.file },
        );
    }
  },

  async pyctcdecode({ units, folder, labels }, report) {
    const marker = detectMarker(units);
    if (marker)
      report(
        "not-words",
        `the units are marked as by --marker ${marker}, and pyctcdecode asks only for whole words`,
      );
    if (folder !== undefined) reportMissing(folder, ["language_model"], report);
    if (!labels) return;
    const listed = folder && join(folder, "language_model/unigrams.txt");
    const words =
      listed && existsSync(listed) ? await readAllLines(await singleInput(listed), {}) : ownUnits(units);
    const letters = new Set(labels.texts.flatMap((text) => [...text]));
    const unspelled = words.filter(
      (word) => !isTag(word) && ![...word].every((letter) => letters.has(letter)),
    );
    const severity = unspelled.length > words.length / 2 ? "error" : "warning";
    for (const word of unspelled) report("unspelled", `the labels cannot spell ${quote(word)}`, { severity });
  },

  nemo({ units, model, file, dataLine = 1 }, report) {
    if (/\.(gz|bz2|xz|zst)$/.test(file)) report("compressed", "NeMo reads only an uncompressed file");
    if (dataLine > 1)
      report("preamble", "NeMo needs \\data\\ on the first line", {
        line: 1,
        fix: "dropped what came before",
      });
    const ids = new Set<number>();
    for (const unit of ownUnits(units)) {
      const id = unit.codePointAt(0)! - NEMO_FIRST_CODE;
      if ([...unit].length === 1 && id >= 0) ids.add(id);
      else
        return report(
          "not-an-id",
          `${quote(unit)} is not the character of an id: build the model with --target nemo`,
        );
    }
    // An estimator that takes these for white space loses them.
    for (const id of range([...ids].reduce((most, id) => Math.max(most, id), 0))) {
      if (!ids.has(id) && /\p{White_Space}/u.test(String.fromCodePoint(NEMO_FIRST_CODE + id)))
        report("lost-id", `the id ${id} is missing, and its character is white space`);
    }
    const { tree } = model;
    const unknown = tree.unit.subarray(0, tree.size).indexOf(UNKNOWN_ID, tree.levelStarts[2]);
    if (unknown >= 0 || (model.knows(UNKNOWN_ID) && tree.isHistory(tree.find(0, UNKNOWN_ID))))
      report("unknown-in-ngram", "NeMo takes <unk> only as a unigram");
    addMissingSuffixes(model);
    const missing = sum(model.tree.counts) - sum(tree.counts);
    if (missing > 0)
      report("missing-suffix", `NeMo needs every n-gram's suffix, and ${missing} are missing`, {
        fix: "added them",
      });
  },

  icefall({ units }, report) {
    for (const unit of units.filter((unit) => ICEFALL_BLANK.test(unit) || /^#\d+$/.test(unit)))
      report("reserved-unit", `${quote(unit)} is one of icefall's own symbols`);
  },
};

export async function checkBundle(target: TargetName, checked: Checked, problems: Problems): Promise<void> {
  await CHECKS[target]?.(checked, (kind, message, more) =>
    problems.add({ kind, severity: "error", file: checked.file, message, ...more }),
  );
}

function ownUnits(units: string[]): string[] {
  return units.filter((unit) => ![SENTENCE_START, SENTENCE_END, UNKNOWN].includes(unit));
}

function reportMissing(folder: string, names: string[], report: Report): void {
  for (const name of names.filter((name) => !existsSync(join(folder, name))))
    report("missing-file", `there is no ${name}: build again`, { file: folder, severity: "warning" });
}
