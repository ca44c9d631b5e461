/** How a word's ending becomes its lemma's: `käden` and `käsi` give `den` → `si`. */
import { PairIndex } from "../../base/math/pair-index.js";
import { hashOf } from "../../text/hashed-word.js";

export const LONGEST_ENDING = 12;

export interface EditScript {
  id: number;
  removed: number;
  /** The hash of what is removed. */
  ending: number;
  added: string;
}

/** Numbers edits in order of arrival. */
export class Edits {
  readonly all: EditScript[] = [];
  private readonly ids = new PairIndex();

  between(word: string, lemma: string): EditScript {
    const stem = sharedLength(word, lemma);
    const [ending, added] = [hashOf(word.slice(stem)), lemma.slice(stem)];
    const id = this.ids.add(ending, hashOf(added));
    return (this.all[id] ??= { id, removed: word.length - stem, ending, added });
  }
}

/** The length of the common beginning, which never ends within a code point. */
export function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a.codePointAt(length) === b.codePointAt(length)) length++;
  return length;
}
