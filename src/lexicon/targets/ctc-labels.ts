/** A CTC model's labels, as the targets that spell by letter need them. */
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError } from "../../base/errors.js";
import { memoize } from "../../base/memoize.js";
import { readLabels } from "../../recognize/ctc/label-file.js";
import {
  type LabelOptions,
  blankOf,
  columnsOf,
  isBlank,
  textsOfColumns,
} from "../../recognize/ctc/labels.js";
import type { Profile } from "../../text/normalize/profile.js";
import { Spelling } from "../../text/normalize/spelling.js";
import type { ListOptions } from "../../text/tables/rows.js";
import { examplesAndCount, examplesOf } from "./examples.js";

export interface CtcLabels {
  file: string;
  /** By column. Each has a name without white space, the blank one that tells what it is, and the separator `|`. */
  names: string[];
  /** What each column spells: a space for the edge of a word, and nothing for a blank or a symbol. */
  texts: string[];
  blank: number;
}

export const SEPARATOR = "|";

export async function readCtcLabels(
  path: string,
  options: ListOptions & LabelOptions & { language?: string },
): Promise<CtcLabels> {
  const list = await readLabels(path, options);
  const columns = columnsOf(list, options, undefined, "the array");
  const texts = textsOfColumns(list, options);
  const blank = blankOf(list, columns, options);
  const separator = [columns.indexOf(options.separator ?? SEPARATOR), texts.indexOf(" ")].find(
    (column) => column >= 0,
  );
  const names = columns.map((label, column) => {
    if (column === blank) return label && isBlank(label, columns) ? label : "<blank>";
    if (column === separator) return SEPARATOR;
    return /^\S+$/.test(label) && label !== SEPARATOR && columns.indexOf(label) === column
      ? label
      : `<${column}>`;
  });
  return { file: list.name, names, texts, blank };
}

/**
 * Returns a function that spells a text in the `known` letters: in their case, and without the accents and the
 * punctuation that they lack. It gives nothing for a text with a letter or a digit that they lack.
 */
export function labelSpellerFor(
  profile: Profile,
  known: (letter: string) => boolean,
): (text: string) => string[] | undefined {
  const spelling = new Spelling({ ...profile, alphabet: undefined, letterGroups: [] });
  const lettersFor = memoize((letter): string[] | undefined => {
    const ways = [letter, letter.normalize("NFD"), [...letter.normalize("NFD")][0]]
      .flatMap((form) => [
        form,
        form.toLocaleUpperCase(profile.locale),
        form.toLocaleLowerCase(profile.locale),
      ])
      .flatMap((form) => [[form], [...form]]);
    return ways.find((way) => way.every(known)) ?? (/[\p{L}\p{N}]/u.test(letter) ? undefined : []);
  });
  return (text) => {
    const spelled = spelling.letters(text).map(lettersFor);
    return spelled.includes(undefined) ? undefined : (spelled as string[][]).flat();
  };
}

/** Labels of another script or language spell next to nothing. */
export function mentionUnspelled(
  unspelled: string[],
  units: number,
  { file }: CtcLabels,
  { onNote }: Control,
): void {
  if (unspelled.length > units / 2)
    throw inputError(
      "mismatched-inputs",
      `these labels cannot spell most of the units, such as ${examplesOf(unspelled)}`,
      "Give those of a model for the text's language",
      { file },
    );
  if (unspelled.length > 0)
    onNote?.(
      note(
        "units-left-out",
        `The labels cannot spell these units, so they are left out: ${examplesAndCount(unspelled)}`,
        "Build with the 'lang' that the labels are for",
      ),
    );
}
