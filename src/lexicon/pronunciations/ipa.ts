/** Transcriptions without spaces between their phones, such as `/ˈkæt/`. */
import { inputError, quote } from "../../base/errors.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { type ListOptions, noteRows, sampleOf, shareOf } from "../../text/tables/rows.js";
import type { LexiconEntry } from "./entries.js";
import { SILENCE, SPOKEN_NOISE } from "./lexicon.js";

const ENCLOSED = /^(\/\S(.*\S)?\/|\[\S(.*\S)?\])$/;
const BETWEEN_VARIANTS = /[/\]] ?[,;~]? ?[/[]/;
/** Stress, syllable and group boundaries, and the brackets of an optional sound. */
const NO_SOUND = /[ˈˌ'.‿|‖()-]/g;
/** A letter with its marks and tones, and any letter that a tie bar joins to it. */
const PHONE = /.(?:[\u0361\u035c].|[\p{M}\p{Lm}\p{Sk}:¹²³⁴⁵])*/gu;
const IPA_LETTER = /[\u0250-\u02ffæðøŋθœ]/;
const SAMPA_LETTER = /[A-Z\d{}@\\"]/;

export interface IpaOptions extends ListOptions {
  /** The acoustic model's phones, some of which may be several letters. */
  inventory?: string[];
}

/** If most of the entries are transcriptions, gives each variant an entry with its phones apart. */
export function splitTranscriptions(entries: LexiconEntry[], options: IpaOptions): LexiconEntry[] {
  const isSpoken = ({ word, phones }: LexiconEntry): boolean =>
    /^\p{L}/u.test(word) && ![SILENCE, SPOKEN_NOISE].includes(phones[0]?.toUpperCase());
  const sample = sampleOf(entries.filter(isSpoken));
  const textOf = ({ phones }: LexiconEntry): string => phones.join(" ");
  const areEnclosed = shareOf(sample, (entry) => ENCLOSED.test(textOf(entry))) > 0.5;
  const variantsOf = (entry: LexiconEntry): string[] =>
    ENCLOSED.test(textOf(entry))
      ? textOf(entry).slice(1, -1).split(BETWEEN_VARIANTS)
      : textOf(entry).split(", ");
  const long = sample
    .filter(({ word }) => word.length > 2 && !word.includes(" "))
    .map((entry) => variantsOf(entry)[0]);
  const areJoined =
    shareOf(long, (text) => !text.includes(" ") && text.length > 2 && !/[+_]/.test(text)) > 0.5;
  const isIpa = areEnclosed || long.some((text) => IPA_LETTER.test(text));
  if (!areEnclosed && !(areJoined && isIpa)) {
    const whole = sample.filter(
      ({ phones }) => areJoined && phones.length === 1 && !options.inventory?.includes(phones[0]),
    );
    noteRows(
      whole.slice(0, 1).map(({ row }) => row),
      "column-doubt",
      "is read as one phone",
      "If it is several, put spaces between them",
      options,
    );
    return entries;
  }
  if (areJoined) {
    const sampa = sample.filter((entry) => SAMPA_LETTER.test(textOf(entry)));
    if (sampa.length > sample.length / 10) {
      const cause = `${quote(textOf(sampa[0]))} is not IPA, and in SAMPA or the like nothing shows where a phone ends`;
      throw inputError("malformed-line", cause, "Put spaces between the phones", sampa[0].row);
    }
    const rule = options.inventory
      ? "the longest phones of the acoustic model"
      : "a phone for each letter with its marks";
    noteRows(
      [entries[0].row],
      "column-doubt",
      `is IPA without spaces. Such entries lose their stress marks, and are cut into ${rule}`,
      "Put spaces between the phones to choose them yourself",
      options,
    );
  }
  const cut = areJoined ? cutterFor(options.inventory ?? []) : splitAtSpaces;
  return entries.flatMap((entry) =>
    isSpoken(entry) || ENCLOSED.test(textOf(entry)) || IPA_LETTER.test(textOf(entry))
      ? variantsOf(entry).map((text) => ({ ...entry, phones: cut(text) }))
      : entry,
  );
}

function cutterFor(inventory: string[]): (text: string) => string[] {
  const known = new Set(inventory.map((phone) => phone.normalize("NFC")));
  const cutSyllables = (text: string): string[] => {
    const letters = text.match(PHONE) ?? [];
    const phones: string[] = [];
    for (let at = 0; at < letters.length;) {
      const length = [3, 2].find((length) => known.has(letters.slice(at, at + length).join(""))) ?? 1;
      phones.push(letters.slice(at, (at += length)).join(""));
    }
    return phones;
  };
  return (text) => splitAtSpaces(text.normalize("NFC").replace(NO_SOUND, " ")).flatMap(cutSyllables);
}
