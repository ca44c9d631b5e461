/** What a recognizer gets wrong most often, and how it does on listed terms. */
import { commonestFirst, entryOf, tally } from "../../base/math/arrays.js";
import type { AlignedPair } from "../../base/math/edits.js";
import { partsOfToken } from "../../recognize/written/labels.js";
import type { ScoredUtterance } from "./error-rates.js";

/** A side is empty for a deletion or an insertion. */
export interface Confusion {
  reference: string;
  hypothesis: string;
  count: number;
}

export function commonestConfusions(utterances: ScoredUtterance[], most: number): Confusion[] {
  const counts = new Map<string, number>();
  for (const { pairs } of utterances)
    for (const { edit, reference, hypothesis } of pairs)
      if (edit !== "C") tally(counts, `${reference} ${hypothesis}`);
  return [...counts]
    .sort(commonestFirst)
    .slice(0, most)
    .map(([pair, count]) => ({ reference: pair.split(" ")[0], hypothesis: pair.split(" ")[1], count }));
}

/** A term as it is scored. With `isStem`, its last word may have any ending. */
export interface ScoredTerm {
  words: string[];
  isStem: boolean;
}

export interface TermRates {
  /** How often the reference has a term, and how often all its words came out right. */
  occurrences: number;
  found: number;
  /** How often the output has a term where the reference has other words. */
  falseAlarms: number;
}

/** Without a profile, words are scored with their punctuation. */
const bare = (word: string): string => partsOfToken(word)[1];

export function termRates(utterances: ScoredUtterance[], terms: ScoredTerm[]): TermRates {
  const byStart = new Map<string, ScoredTerm[]>();
  for (const { words: scored, isStem } of terms.toSorted((a, b) => b.words.length - a.words.length)) {
    const words = scored.map(bare);
    if (words[0]) entryOf(byStart, words[0][0], () => []).push({ words, isStem });
  }
  /** For each term on one side: whether it is right. */
  const verdicts = (pairs: AlignedPair[], side: "reference" | "hypothesis"): boolean[] => {
    const places = [...pairs.keys()].filter((at) => pairs[at][side]);
    const texts = places.map((at) => bare(pairs[at][side]));
    const wordAt = (at: number): string => texts[at] ?? "";
    const found: boolean[] = [];
    for (let at = 0; at < places.length; at++) {
      const fits = ({ words, isStem }: ScoredTerm): boolean =>
        words.every((word, next) =>
          isStem && next === words.length - 1
            ? wordAt(at + next).startsWith(word)
            : wordAt(at + next) === word,
        );
      const term = byStart.get(wordAt(at)[0])?.find(fits);
      if (!term) continue;
      const first = places[at];
      at += term.words.length - 1;
      found.push(
        pairs.slice(first, places[at] + 1).every((pair) => bare(pair.reference) === bare(pair.hypothesis)),
      );
    }
    return found;
  };
  const [wanted, heard] = (["reference", "hypothesis"] as const).map((side) =>
    utterances.flatMap(({ pairs }) => verdicts(pairs, side)),
  );
  return {
    occurrences: wanted.length,
    found: wanted.filter(Boolean).length,
    falseAlarms: heard.filter((isRight) => !isRight).length,
  };
}
