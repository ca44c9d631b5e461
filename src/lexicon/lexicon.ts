import type { Marking } from "../markers/mark.js";
import { WORD_BOUNDARY } from "../markers/styles.js";
import { SENTENCE_END, SENTENCE_START, isTag } from "../text/symbols.js";
import type { Speller } from "./letter-rules.js";

export const SILENCE = "SIL";
export const SPOKEN_NOISE = "SPN";

export interface Pronunciation {
  phones: string[];
  /** Against the unit's likeliest pronunciation, which has 1. */
  probability: number;
}

/** Pronunciations by word, morph or unit. */
export type Lexicon = Map<string, Pronunciation[]>;

export interface Pronounced {
  lexicon: Lexicon;
  /** Units that no rule covers, which got spoken noise. */
  unpronounceable: string[];
  unusedExceptions: string[];
}

/**
 * Gives every unit but `<s>` and `</s>` a pronunciation. Where the marker leaves open whether a morph
 * starts or ends its word, it gets each pronunciation that it could have.
 */
export function pronounceUnits(
  units: string[],
  marking: Marking,
  spell: Speller,
  exceptions: Lexicon,
): Pronounced {
  const lexicon: Lexicon = new Map();
  const unpronounceable: string[] = [];
  const unused = new Set(exceptions.keys());
  const sides = (known: boolean | undefined): boolean[] => (known === undefined ? [true, false] : [known]);

  for (const unit of units) {
    if (unit === SENTENCE_START || unit === SENTENCE_END) continue;
    const { morph, startsWord, endsWord } = marking.unmark(unit);
    const exception = [unit, morph].find((key) => exceptions.has(key));
    if (exception !== undefined) {
      unused.delete(exception);
      lexicon.set(unit, exceptions.get(exception)!);
    } else if (unit === WORD_BOUNDARY || morph === "") lexicon.set(unit, certain([[SILENCE]]));
    else if (isTag(morph)) lexicon.set(unit, certain([[SPOKEN_NOISE]]));
    else {
      const variants = sides(startsWord)
        .flatMap((starts) => sides(endsWord).map((ends) => spell(morph, starts, ends)))
        .filter((phones) => phones !== undefined);
      if (variants.length === 0) unpronounceable.push(unit);
      lexicon.set(unit, certain(variants.length ? variants : [[SPOKEN_NOISE]]));
    }
  }
  return { lexicon, unpronounceable, unusedExceptions: [...unused] };
}

function certain(variants: string[][]): Pronunciation[] {
  return [...new Map(variants.map((phones) => [phones.join(" "), { phones, probability: 1 }])).values()];
}
