import { type ScoredUtterance, compareLetters, isLeftOut } from "./error-rates.js";

export interface GroupRates {
  name: string;
  words: number;
  wer: number;
  ler: number;
}

/** Each list has the commonest word first. */
export interface WordKnowledge {
  /** What a word model would know. */
  vocabulary: string[];
  /** All words of the training text. */
  seen?: string[];
}

const FIRST_BAND = 1000;

/** Error rates apart for in-vocabulary, out-of-vocabulary and unseen words, and by frequency (Creutz et al. 2007). */
export function ratesByGroup(
  utterances: ScoredUtterance[],
  { vocabulary, seen }: WordKnowledge,
  spaces: boolean,
): { groups: GroupRates[]; bands: GroupRates[] } {
  const known = new Set(vocabulary);
  const ranks = new Map((seen ?? vocabulary).map((word, rank) => [word, rank]));
  const groupOf = (word: string): number => (known.has(word) ? 0 : !seen || ranks.has(word) ? 1 : 2);
  const bandOfRank = (rank: number): number => Math.floor(Math.log2(rank / FIRST_BAND + 1));
  const unlisted = bandOfRank(Math.max(ranks.size - 1, 0)) + 1;
  const bandName = (band: number): string =>
    band === unlisted
      ? "unlisted"
      : `${FIRST_BAND * (2 ** band - 1) + 1}-${FIRST_BAND * (2 ** (band + 1) - 1)}`;
  return {
    groups: tallyBy(
      utterances,
      spaces,
      groupOf,
      (group) => ["inVocabulary", "outOfVocabulary", "unseen"][group],
    ),
    bands: tallyBy(
      utterances,
      spaces,
      (word) => (ranks.has(word) ? bandOfRank(ranks.get(word)!) : unlisted),
      bandName,
    ),
  };
}

/** An insertion counts against the rarer of its two neighbours, since a rare word tends to come out as several. */
function tallyBy(
  utterances: ScoredUtterance[],
  spaces: boolean,
  classOf: (word: string) => number,
  nameOf: (index: number) => string,
): GroupRates[] {
  const tallies: { words: number; errors: number; letters: number; letterErrors: number }[] = [];
  for (const utterance of utterances) {
    const pairs = utterance.pairs.filter((pair) => !isLeftOut(pair));
    // Each reference word, with what was heard in its place.
    const spans = pairs
      .filter(({ edit }) => edit !== "I")
      .map(({ reference }) => ({ reference, group: classOf(reference), errors: 0, heard: [] as string[] }));
    let next = 0;
    for (const { edit, hypothesis } of spans.length ? pairs : []) {
      const span =
        spans[
          edit !== "I"
            ? next++
            : (spans[next]?.group ?? -1) > (spans[next - 1]?.group ?? -1)
              ? next
              : next - 1
        ];
      if (edit !== "C") span.errors++;
      if (hypothesis) span.heard.push(hypothesis);
    }
    for (const { reference, group, errors, heard } of spans) {
      const tally = (tallies[group] ??= { words: 0, errors: 0, letters: 0, letterErrors: 0 });
      tally.words++;
      tally.errors += errors;
      const { letters, letterErrors } = compareLetters([reference], heard, spaces);
      tally.letters += letters;
      tally.letterErrors += letterErrors;
    }
  }
  return tallies.flatMap(({ words, errors, letters, letterErrors }, index) => ({
    name: nameOf(index),
    words,
    wer: errors / words,
    ler: letterErrors / letters,
  }));
}
