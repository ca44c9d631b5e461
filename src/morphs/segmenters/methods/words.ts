/** The methods that keep common words whole. */
import { UNKNOWN } from "../../../text/symbols.js";
import type { Method } from "../segmenter.js";

interface WordsModel {
  words: string[];
}

/** The commonest words stay whole, and `rest` deals with the others (Puurula and Kurimo 2007). */
function commonestWords(
  rest: (letters: string[]) => string[],
  vocabulary: Method["vocabulary"],
): Method<WordsModel> {
  return {
    vocabulary,

    async train({ words }, { morphTarget, spelling }) {
      // Single letters are units of a hybrid model anyway.
      const candidates =
        vocabulary === "closed" ? words : words.filter((word) => spelling.letters(word).length > 1);
      return { model: { words: candidates.slice(0, morphTarget) } };
    },

    schema: (z) => z.object({ words: z.array(z.string()) }),

    load(model, spelling) {
      const words = new Set(model.words);
      return { split: (word) => (words.has(word) ? [word] : rest(spelling.letters(word))) };
    },
  };
}

export const words = commonestWords(() => [UNKNOWN], "closed");
export const hybrid = commonestWords((letters) => letters, "open");
