import { inputError, quote } from "../io/errors.js";
import { lexiconLines, weightedLexiconLines } from "../lexicon/files.js";
import { type Lexicon, SILENCE, SPOKEN_NOISE } from "../lexicon/lexicon.js";
import type { PhoneSet } from "../lexicon/phones.js";
import { compareText, range } from "../math/arrays.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN } from "../text/symbols.js";
import { LexiconFst, POSITIONS } from "./kaldi-fst.js";
import type { Bundle, Target } from "./target.js";

const EPSILON = "<eps>";
const POSITION_NAMES: Record<string, string> = { B: "begin", E: "end", I: "internal", S: "singleton" };

export const kaldi: Target = {
  markers: ["both", "w", "left", "right"],
  order: 4,
  files,
  phonesFile: "lang/phones.txt",
  next: () =>
    [
      "cd lang",
      "for L in L L_disambig; do",
      "  fstcompile --isymbols=phones.txt --osymbols=words.txt $L.fst.txt | fstarcsort --sort_type=olabel >$L.fst",
      "done",
      "arpa2fst --disambig-symbol=#0 --read-symbol-table=words.txt ../lm.arpa G.fst",
      "cd - && utils/mkgraph.sh lang MODEL graph",
    ].join("\n"),
};

function files({ lexicon: given, marking, phones: model }: Bundle): Record<string, Iterable<string>> {
  const silences = silencesOf(model);
  const lexicon = withKaldiPhones(given, silences);
  const used = [...lexicon.values()].flatMap((variants) => variants.flatMap(({ phones }) => phones));
  const silence = [...new Set(silences)];
  const speech = [...new Set([...used, ...(model?.phones ?? [])])]
    .filter((phone) => !silence.includes(phone) && !isReserved(phone))
    .sort(compareText);
  const fst = new LexiconFst(lexicon, marking, silence[0]);

  // Numbered as by prepare_lang.sh, unless an acoustic model has numbered them already.
  const positioned = (phone: string): string[] => POSITIONS.map((position) => `${phone}_${position}`);
  const silenceSymbols = silence.flatMap((phone) => [phone, ...positioned(phone)]);
  const own = [EPSILON, ...silenceSymbols, ...speech.flatMap(positioned)].map(
    (symbol, id): [string, number] => [symbol, id],
  );
  const phoneIds = new Map(model?.table?.filter(([symbol]) => !symbol.startsWith("#")) ?? own);
  const lacking = [silence[0], ...new Set(used)]
    .flatMap((phone, at) => (at ? positioned(phone) : phone))
    .find((symbol) => !phoneIds.has(symbol));
  if (lacking !== undefined) {
    throw inputError(
      `the table lacks ${quote(lacking)}`,
      "Give the phones.txt of a model with word-position-dependent phones",
      model,
    );
  }
  const realPhones = [...phoneIds.keys()].filter((symbol) => symbol !== EPSILON);
  const disambiguation = range(fst.disambiguationSymbols).map((number) => `#${number}`);
  const firstFree = Math.max(...phoneIds.values()) + 1;
  disambiguation.forEach((symbol, at) => phoneIds.set(symbol, firstFree + at));
  const words = [
    EPSILON,
    ...[...lexicon.keys()].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b))),
    "#0",
    SENTENCE_START,
    SENTENCE_END,
  ];
  const idsOf = (symbols: string[]): string[] =>
    symbols.flatMap((symbol) => phoneIds.get(symbol)?.toString() ?? []);
  const phoneList = (name: string, symbols: string[]): Record<string, string[]> => ({
    [`lang/phones/${name}.txt`]: symbols.filter((symbol) => phoneIds.has(symbol)),
    [`lang/phones/${name}.int`]: idsOf(symbols),
    [`lang/phones/${name}.csl`]: [idsOf(symbols).join(":")],
  });
  const boundaryOf = (symbol: string): string =>
    POSITION_NAMES[/_([BEIS])$/.exec(symbol)?.[1] ?? ""] ?? "nonword";

  return {
    "lexicon.txt": lexiconLines(lexicon),
    "dict/lexicon.txt": lexiconLines(lexicon),
    "dict/lexiconp.txt": weightedLexiconLines(lexicon),
    "dict/silence_phones.txt": silence,
    "dict/optional_silence.txt": [silence[0]],
    "dict/nonsilence_phones.txt": speech,
    "dict/extra_questions.txt": [],
    "lang/words.txt": words.map((word, id) => `${word} ${id}`),
    "lang/phones.txt": Array.from(phoneIds, ([symbol, id]) => `${symbol} ${id}`),
    "lang/oov.txt": [UNKNOWN],
    "lang/oov.int": [String(words.indexOf(UNKNOWN))],
    "lang/L.fst.txt": fst.lines(false),
    "lang/L_disambig.fst.txt": fst.lines(true),
    ...phoneList("silence", silenceSymbols),
    ...phoneList("optional_silence", [silence[0]]),
    ...phoneList("disambig", disambiguation),
    "lang/phones/word_boundary.txt": realPhones.map((symbol) => `${symbol} ${boundaryOf(symbol)}`),
    "lang/phones/word_boundary.int": realPhones.map(
      (symbol) => `${phoneIds.get(symbol)} ${boundaryOf(symbol)}`,
    ),
  };
}

/** The phones for silence and for spoken noise, as the acoustic model spells them. */
function silencesOf(model?: PhoneSet): [silence: string, noise: string] {
  const find = (phone: string): string | undefined =>
    model?.phones.find((other) => other.toUpperCase() === phone);
  const silence = find(SILENCE) ?? SILENCE;
  return [silence, find(SPOKEN_NOISE) ?? (model?.table ? silence : SPOKEN_NOISE)];
}

function isReserved(phone: string): boolean {
  return phone === EPSILON || /^#|_[BEIS]$/.test(phone);
}

function withKaldiPhones(lexicon: Lexicon, [silence, noise]: [string, string]): Lexicon {
  const renamed = (phone: string): string =>
    phone === SILENCE ? silence : phone === SPOKEN_NOISE ? noise : isReserved(phone) ? `[${phone}]` : phone;
  return new Map(
    Array.from(lexicon, ([unit, variants]) => [
      unit,
      variants.map((variant) => ({ ...variant, phones: variant.phones.map(renamed) })),
    ]),
  );
}
