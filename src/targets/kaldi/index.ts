import { BACKOFF_SYMBOL, EPSILON, type Symbols, firstFreeLabel, symbolLines } from "../../fst/fst.js";
import { fstBytes } from "../../fst/write.js";
import { lexiconLines, weightedLexiconLines } from "../../lexicon/files.js";
import { range } from "../../math/arrays.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN } from "../../text/symbols.js";
import type { Bundle, Files, Target } from "../target.js";
import { LexiconFst } from "./lexicon-fst.js";
import { phoneLists } from "./phone-lists.js";
import { PhoneTable } from "./phone-table.js";

export const kaldi: Target = {
  markers: ["both", "w", "left", "right"],
  order: 4,
  modelsPhones: true,
  files,
  phonesFile: "lang/phones.txt",
  symbolsFile: "lang/words.txt",
  derivedFiles: ["lang/G.fst", "lang/G.carpa"],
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
    "lang/phones.txt": symbolLines(phones),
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
