import { existsSync } from "node:fs";
import { join } from "node:path";
import { quote } from "../../../base/errors.js";
import { range } from "../../../base/math/arrays.js";
import {
  BACKOFF_SYMBOL,
  EPSILON,
  type Symbols,
  firstFreeLabel,
  symbolLines,
} from "../../../lm/formats/fst/fst.js";
import { fstBytes } from "../../../lm/formats/fst/write.js";
import { detectMarker } from "../../../morphs/markers/mark.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN } from "../../../text/symbols.js";
import { lexiconLines, weightedLexiconLines } from "../../pronunciations/files.js";
import { readPhones } from "../../pronunciations/phones.js";
import { type Checked, type Report, reportMissing } from "../checked.js";
import type { Bundle, Files, Target } from "../target.js";
import { LexiconFst } from "./lexicon-fst.js";
import { phoneLists } from "./phone-lists.js";
import { PhoneTable } from "./phone-table.js";

const PHONES_FILE = "lang/phones.txt";

export const kaldi: Target = {
  markers: ["both", "w", "left", "right"],
  order: 4,
  modelsPhones: true,
  files,
  phonesFile: PHONES_FILE,
  symbolsFile: "lang/words.txt",
  derivedFiles: ["lang/G.fst", "lang/G.carpa"],
  check,
  next: () =>
    [
      "morphlm convert . --to fst -o lang/G.fst",
      "lang=$PWD/lang",
      "cd RECIPE  # where Kaldi's utils and path.sh are",
      'utils/mkgraph.sh "$lang" exp/MODEL exp/MODEL/graph',
    ].join("\n"),
};

function files({ lexicon: given, marking, phones: model, onNote }: Bundle): Files {
  const table = new PhoneTable(given, model, onNote);
  const { lexicon } = table;
  const fst = new LexiconFst(lexicon, marking, table);
  const disambiguation = range(fst.disambiguationSymbols).map((number) => `#${number}`);
  const firstFree = firstFreeLabel(table.symbols);
  const phones: Symbols = new Map([
    ...table.symbols,
    ...disambiguation.map((symbol, at) => [symbol, firstFree + at] as const),
  ]);
  const units = [...lexicon.keys()].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  const words: Symbols = new Map(
    [EPSILON, ...units, BACKOFF_SYMBOL, SENTENCE_START, SENTENCE_END].map((word, id) => [word, id]),
  );
  const phoneId = (symbol: string): number => phones.get(symbol)!;
  const wordId = (word: string): string => String(words.get(word));
  const compiled = (disambiguated: boolean): Buffer =>
    Buffer.concat([...fstBytes(fst.compile(disambiguated, phones, words))]);
  const { alignments } = fst;

  return {
    "lexicon.txt": lexiconLines(lexicon),
    "dict/lexicon.txt": lexiconLines(lexicon),
    "dict/lexiconp.txt": weightedLexiconLines(lexicon),
    "dict/silence_phones.txt": table.silence,
    "dict/optional_silence.txt": [table.optionalSilence],
    "dict/nonsilence_phones.txt": table.speech,
    "dict/extra_questions.txt": [],
    "lang/words.txt": symbolLines(words),
    [PHONES_FILE]: symbolLines(phones),
    "lang/oov.txt": [UNKNOWN],
    "lang/oov.int": [wordId(UNKNOWN)],
    "lang/L.fst": compiled(false),
    "lang/L_disambig.fst": compiled(true),
    "lang/L.fst.txt": fst.lines(false),
    "lang/L_disambig.fst.txt": fst.lines(true),
    ...phoneLists(table, phoneId, disambiguation, fst.hasWholeWords),
    "lang/phones/wdisambig.txt": [BACKOFF_SYMBOL],
    "lang/phones/wdisambig_phones.int": [String(phoneId(BACKOFF_SYMBOL))],
    "lang/phones/wdisambig_words.int": [wordId(BACKOFF_SYMBOL)],
    "lang/phones/align_lexicon.txt": alignments.map(([unit, sounds]) => [unit, unit, ...sounds].join(" ")),
    "lang/phones/align_lexicon.int": alignments.map(([unit, sounds]) =>
      [wordId(unit), wordId(unit), ...sounds.map(phoneId)].join(" "),
    ),
  };
}

async function check({ units, folder, phones }: Checked, report: Report): Promise<void> {
  for (const unit of units.filter((unit) => /^(<eps>|#\d+)$/.test(unit)))
    report("reserved-unit", `${quote(unit)} is one of Kaldi's own symbols`);
  if (folder === undefined) return;
  const own = await readPhones(join(folder, PHONES_FILE));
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
}
