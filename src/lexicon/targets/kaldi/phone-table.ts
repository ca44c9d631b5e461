/** Kaldi's phones: their names, their forms for each place in a word, and their numbers. */
import type { Control } from "../../../base/control.js";
import { note } from "../../../base/diagnostics.js";
import { inputError, quote } from "../../../base/errors.js";
import { compareText } from "../../../base/math/arrays.js";
import { EPSILON, type Symbols } from "../../../lm/formats/fst/fst.js";
import { type Lexicon, SILENCE, SPOKEN_NOISE, mapPhones, phonesOf } from "../../pronunciations/lexicon.js";
import { type PhoneSet, withoutPosition } from "../../pronunciations/phones.js";

/** In the order in which Kaldi numbers them. */
export const POSITIONS = ["_B", "_E", "_I", "_S"];

// The names of Kaldi's recipes, for a table that comes without its lists. The likeliest for `<unk>` is first.
const SILENCE_NAME = /^[<[]?(sil|silence)[>\]]?$/i;
const NOISE_NAMES = [
  /^[<[]?spn[>\]]?$/i,
  /^[<[]?(oov|unk|gbg|garbage)[>\]]?$/i,
  /^[<[]?(nsn|noise|lau)[>\]]?$/i,
];

export class PhoneTable {
  /** With silence and noise by this table's names. */
  readonly lexicon: Lexicon;
  readonly optionalSilence: string;
  /** Both without their positions. Noises count as silence. */
  readonly silence: string[];
  readonly speech: string[];
  readonly hasPositions: boolean;
  /** Without disambiguation symbols. */
  readonly symbols: Symbols;

  /** Numbered as by `prepare_lang.sh`, unless the acoustic `model` has numbered them already. */
  constructor(given: Lexicon, model: PhoneSet | undefined, onNote?: Control["onNote"]) {
    const table = model?.table?.filter(([symbol]) => !symbol.startsWith("#"));
    this.hasPositions = table?.some(([symbol]) => symbol !== withoutPosition(symbol)) ?? true;
    const { silence, optionalSilence, noise } = silencesOf(model, onNote);
    const renamed = (phone: string): string =>
      phone === SILENCE
        ? optionalSilence
        : phone === SPOKEN_NOISE
          ? noise
          : isReserved(phone)
            ? `[${phone}]`
            : phone;
    this.lexicon = mapPhones(given, renamed);
    const used = phonesOf(this.lexicon);
    this.optionalSilence = optionalSilence;
    this.silence = silence;
    this.speech = [...new Set([...used, ...(model?.phones ?? [])])]
      .filter((phone) => !silence.includes(phone) && !isReserved(phone))
      .sort(compareText);

    const own = [
      EPSILON,
      ...silence.flatMap((phone) => [phone, ...this.positioned(phone)]),
      ...this.speech.flatMap((phone) => this.positioned(phone)),
    ];
    this.symbols = new Map(table ?? own.map((symbol, id) => [symbol, id]));
    const needed = [optionalSilence, ...[...used].flatMap((phone) => this.positioned(phone))];
    const lacking = needed.find((symbol) => !this.symbols.has(symbol));
    if (lacking !== undefined)
      throw inputError(
        "mismatched-inputs",
        `the table lacks ${quote(lacking)}`,
        "Give the lang folder that the model was trained with",
        model,
      );
  }

  /** The symbols that stand for `phone`. */
  formsOf(phone: string): string[] {
    return [...new Set([phone, ...this.positioned(phone)])].filter((symbol) => this.symbols.has(symbol));
  }

  /** `_B` and `_E` stand only at the edges of a whole word. */
  inPlace(phones: string[], startsWord: boolean, endsWord: boolean): string[] {
    if (!this.hasPositions) return phones;
    return phones.map((phone, at) => {
      const [first, last] = [startsWord && at === 0, endsWord && at === phones.length - 1];
      return `${phone}_${first ? (last ? "S" : "B") : last ? "E" : "I"}`;
    });
  }

  private positioned(phone: string): string[] {
    return this.hasPositions ? POSITIONS.map((position) => phone + position) : [phone];
  }
}

interface Silences {
  silence: string[];
  optionalSilence: string;
  /** How `<unk>` sounds. */
  noise: string;
}

/** From the model's own lists, or else from its table, where only silence has a form without a position, and from the usual names. */
function silencesOf(model: PhoneSet | undefined, onNote?: Control["onNote"]): Silences {
  const { phones = [], table, lists = {} } = model ?? {};
  const symbols = new Set(table?.map(([symbol]) => symbol));
  const unplaced = phones.filter((phone) => symbols.has(phone) && symbols.has(`${phone}_B`));
  const named = phones.filter((phone) => [SILENCE_NAME, ...NOISE_NAMES].some((name) => name.test(phone)));
  const known = lists.silence ? [...lists.silence, ...unplaced] : unplaced.length ? unplaced : named;
  const optionalSilence =
    lists.optionalSilence ?? known.find((phone) => SILENCE_NAME.test(phone)) ?? known[0] ?? SILENCE;
  const noises = known.filter((phone) => phone !== optionalSilence);
  const noise =
    lists.noise ??
    NOISE_NAMES.flatMap((name) => noises.filter((phone) => name.test(phone)))[0] ??
    (table ? (noises[0] ?? optionalSilence) : SPOKEN_NOISE);
  const silence = [...new Set([optionalSilence, ...(table ? [] : [noise]), ...known])];
  if (table && !lists.optionalSilence) {
    onNote?.(
      note(
        "default-used",
        `${model!.file} came without its lists, so ${quote(optionalSilence)} is taken for silence and ${quote(noise)} for <unk>`,
        "If that is wrong, give 'phones' the model's lang folder",
        { file: model!.file },
      ),
    );
  }
  return { silence, optionalSilence, noise };
}

function isReserved(phone: string): boolean {
  return phone === EPSILON || phone.startsWith("#") || phone !== withoutPosition(phone);
}
