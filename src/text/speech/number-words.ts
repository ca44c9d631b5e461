/** Reads a word such as `AM` or `km` after a spelled number as it is read after digits, so that `ten AM` is `10 AM`. */

/** A spelled number ends in the last word of one of these. */
const NUMBERS = [...Array.from({ length: 101 }, (_, number) => number), 200, 3000, 1_000_000];

/** `phrased` reads the numbers of a line aloud, and `fold` evens out the case of a word. */
export function readCuesAfterNumberWords(
  phrased: (line: string) => string,
  fold: (word: string) => string,
): (words: string[]) => string[] {
  const spelled = NUMBERS.map((number) => phrased(String(number)));
  const lastWords = new Set(spelled.map((words) => words.split(/[ -]/).at(-1)!));
  // Without rules for numbers, nothing is read after them.
  if (spelled[1] === "1") return (words) => words;
  return (words) =>
    words.map((word, at) => {
      const before = at > 0 ? fold(words[at - 1].slice(words[at - 1].lastIndexOf("-") + 1)) : "";
      if (!lastWords.has(before) || /\d/.test(word)) return word;
      // The rules tell only one from many. A reading that changes the number itself is not used.
      const number = before === spelled[1] ? 1 : 2;
      const [said, opening] = [phrased(`${number} ${word}`), `${spelled[number]} `];
      return said.startsWith(opening) ? said.slice(opening.length) : word;
    });
}
