import type { Marking } from "../../morphs/markers/mark.js";
import { WORD_BOUNDARY } from "../../morphs/markers/styles.js";
import { ANYWHERE, PLACES, placeBit } from "../../morphs/segmenters/places.js";
import { SENTENCE_END, SENTENCE_START, isTag } from "../../text/symbols.js";

export const SILENCE = "SIL";
export const SPOKEN_NOISE = "SPN";

export interface Pronunciation {
  phones: string[];
  /** Against the unit's likeliest pronunciation, which has 1. */
  probability: number;
  /** Where in a word the unit sounds like this (see `places.ts`), if not everywhere. */
  places?: number;
}

/** Pronunciations by word, morph or unit. */
export type Lexicon = Map<string, Pronunciation[]>;

/** A unit in one of the places that its marks allow. */
export interface UnitInPlace {
  unit: string;
  morph: string;
  startsWord: boolean;
  endsWord: boolean;
}

/** A source of pronunciations, which may have none for a unit. */
export type Pronouncer = (
  unit: UnitInPlace,
) => Pronunciation[] | undefined | Promise<Pronunciation[] | undefined>;

/**
 * Gives every unit but `<s>` and `</s>` its pronunciations, from the first of `sources` that has any. Where
 * the marker leaves the unit's place in the word open, it gets those of each place.
 */
export async function pronounceUnits(
  units: string[],
  marking: Marking,
  sources: Pronouncer[],
): Promise<{ lexicon: Lexicon; unpronounceable: string[] }> {
  const lexicon: Lexicon = new Map();
  const unpronounceable: string[] = [];
  for (const unit of units) {
    if (unit === SENTENCE_START || unit === SENTENCE_END) continue;
    const { morph, ...marks } = marking.unmark(unit);
    const variants = new Map<string, Required<Pronunciation>>();
    for (const [startsWord, endsWord] of PLACES) {
      if (marks.startsWord === !startsWord || marks.endsWord === !endsWord) continue;
      let found: Pronunciation[] | undefined;
      for (const source of sources)
        if (!found?.length) found = await source({ unit, morph, startsWord, endsWord });
      for (const { phones, probability } of found ?? []) {
        const key = phones.join(" ");
        const known = variants.get(key) ?? { probability: 0, places: 0 };
        variants.set(key, {
          phones,
          probability: Math.max(probability, known.probability),
          places: known.places | placeBit(startsWord, endsWord),
        });
      }
    }
    if (variants.size === 0) unpronounceable.push(unit);
    lexicon.set(
      unit,
      variants.size ? [...variants.values()] : [{ phones: [SPOKEN_NOISE], probability: 1, places: ANYWHERE }],
    );
  }
  return { lexicon, unpronounceable };
}

/** Of two with the same phones, the first stays, with the higher probability. */
export function addVariant(lexicon: Lexicon, word: string, variant: Pronunciation): void {
  const variants = lexicon.get(word);
  if (!variants) return void lexicon.set(word, [variant]);
  const { phones, probability } = variant;
  const same = variants.find(
    (known) =>
      known.phones.length === phones.length && known.phones.every((phone, at) => phone === phones[at]),
  );
  if (same) same.probability = Math.max(same.probability, probability);
  else variants.push(variant);
}

export function phonesOf(lexicon: Lexicon): Set<string> {
  const used = new Set<string>();
  for (const variants of lexicon.values())
    for (const { phones } of variants) for (const phone of phones) used.add(phone);
  return used;
}

/** A phone that becomes empty goes, and variants that become the same are one. */
export function mapPhones(lexicon: Lexicon, rewrite: (phone: string) => string): Lexicon {
  const mapped: Lexicon = new Map();
  for (const [word, variants] of lexicon) {
    for (const variant of variants) {
      const phones = variant.phones.map(rewrite).filter(Boolean);
      if (phones.length > 0) addVariant(mapped, word, { ...variant, phones });
    }
  }
  return mapped;
}

export function certain(phones: string[] | undefined): Pronunciation[] | undefined {
  return phones && [{ phones, probability: 1 }];
}

/** `<w>` is silence, and `<unk>` and other tags are spoken noise. */
export const pronounceSymbol: Pronouncer = ({ unit, morph }) =>
  certain(unit === WORD_BOUNDARY || morph === "" ? [SILENCE] : isTag(morph) ? [SPOKEN_NOISE] : undefined);

/** The usual names for silence and noise. */
export function isNoisePhone(phone: string): boolean {
  return /^(sil|spn|nsn)$/i.test(phone);
}

/** Whether a unit has no sound of its own, and stands in the lexicon as silence or noise. */
export function isFillerEntry(variants: Pronunciation[]): boolean {
  return variants.every(
    ({ phones }) => phones.length === 1 && (phones[0] === SILENCE || phones[0] === SPOKEN_NOISE),
  );
}
