/** How long an utterance `alignWords` may be given. */
import { inputError, quote } from "../../base/errors.js";
import { sum } from "../../base/math/arrays.js";
import { type Item, allWords } from "../../recognize/transcripts/notation.js";

/** Aligning takes time and memory in proportion to the product of the lengths. */
const MAX_WORDS = 15_000;
const MAX_LETTERS = 120_000;

export function checkLength(items: Item[], id: string, file?: string): Item[] {
  if (
    sizeOf(items) <= MAX_WORDS &&
    allWords(items).reduce((letters, word) => letters + word.length, 0) <= MAX_LETTERS
  )
    return items;
  throw inputError(
    "over-limit",
    `the utterance ${quote(id)} is over the limit of ${MAX_WORDS} words or ${MAX_LETTERS} letters`,
    "Cut it into shorter ones, as the segments of an STM reference do",
    { file },
  );
}

/** Each alternative takes the room of a word besides its own, even if it has none. */
function sizeOf(items: Item[]): number {
  let size = items.length;
  for (const item of items) {
    if (typeof item !== "string" && "alternatives" in item)
      size += sum(item.alternatives.map((choice) => 1 + Math.max(sizeOf(choice), 1))) - 2;
  }
  return size;
}
