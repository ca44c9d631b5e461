/**
 * What a search leaves behind: the labels of each hypothesis, last first, and the rivals that were merged into it.
 * That is a lattice, which gives the best words, their confidences and the next best texts.
 */

export type Trail = Mark | Fork | undefined;

export class Mark {
  constructor(
    readonly previous: Trail,
    readonly label: number,
    readonly frame: number,
    /** The last frame of the label before. */
    readonly previousEnd: number,
  ) {}
}

/** A text's scores, or by how much they are lower than another's. Logarithms are natural. */
export interface Scores {
  score: number;
  acoustic: number;
  language: number;
}

/** `rival` could have stood in the place of `previous`. */
export class Fork {
  constructor(
    readonly previous: Trail,
    readonly rival: Trail,
    readonly loss: Scores,
    /** Tells the rival from others. */
    readonly rivalId: number,
  ) {}
}

/** Times are in frames. */
export interface TimedWord {
  word: string;
  start: number;
  end: number;
  confidence: number;
}

/** The labels from the start to `trail`, by way of the rivals of `taken`. */
function marksOf(trail: Trail, taken: Fork[] = [], isKnown?: (mark: Mark) => boolean): Mark[] {
  const marks: Mark[] = [];
  while (trail) {
    if (trail instanceof Mark) {
      marks.push(trail);
      if (isKnown?.(trail)) break;
    }
    trail = trail instanceof Fork && taken.includes(trail) ? trail.rival : trail.previous;
  }
  return marks.reverse();
}

export function textOf(trail: Trail, texts: string[], taken?: Fork[]): string {
  const spelled = marksOf(trail, taken)
    .map(({ label }) => texts[label])
    .join("");
  return spelled.trim().replace(/ {2,}/g, " ").normalize("NFC");
}

/** Paths that spell a text again are passed over, up to this many for each that is asked for. */
const TRIES_PER_TEXT = 10;

/** The best `count` texts. Each path is the best one but for some forks, so paths can be listed by their losses. */
export function bestTexts(
  end: Trail,
  scores: Scores,
  texts: string[],
  count: number,
): (Scores & { text: string })[] {
  const found = new Map<string, Scores & { text: string }>();
  const paths = [{ ...scores, taken: [] as Fork[], rest: end }];
  for (let tries = TRIES_PER_TEXT * count; tries > 0 && paths.length > 0; tries--) {
    const { score, acoustic, language, taken, rest } = paths.shift()!;
    const text = textOf(end, texts, taken);
    if (!found.has(text)) found.set(text, { text, score, acoustic, language });
    if (found.size === count) break;
    for (let trail = rest; trail; trail = trail.previous) {
      if (trail instanceof Mark) continue;
      const { loss, rival } = trail;
      paths.push({
        score: score - loss.score,
        acoustic: acoustic - loss.acoustic,
        language: language - loss.language,
        taken: [...taken, trail],
        rest: rival,
      });
    }
    paths.sort((a, b) => b.score - a.score).splice(tries);
  }
  return [...found.values()];
}

/** A word's confidence is its share of the probability, beside the rivals that differ in it. */
export function timedWords(end: Trail, lastFrame: number, texts: string[]): TimedWord[] {
  const marks = marksOf(end);
  const forks = forksAgainst(end, marks);
  const words: TimedWord[] = [];
  let open: TimedWord | undefined;
  let against = new Set<Fork>();
  marks.forEach(({ label, frame }, at) => {
    texts[label].split(" ").forEach((part, index) => {
      if (index > 0) open = undefined;
      if (part && !open) {
        words.push((open = { word: "", start: frame, end: frame, confidence: 1 }));
        against = new Set();
      }
      if (part)
        [open!.word, open!.end] = [
          open!.word + part,
          Math.max(marks[at + 1]?.previousEnd ?? lastFrame, frame) + 1,
        ];
    });
    // A separator's rivals count against the word before it.
    const word = words.at(-1);
    for (const fork of word ? (forks[at] ?? []) : []) {
      if (!against.has(fork)) word!.confidence = 1 / (1 / word!.confidence + Math.exp(-fork.loss.score));
      against.add(fork);
    }
  });
  return words.map((word) => ({ ...word, word: word.word.normalize("NFC") }));
}

/** For each of the best path's `marks`, the forks whose rivals have something else there. */
function forksAgainst(end: Trail, marks: Mark[]): Fork[][] {
  const places = new Map(marks.map((mark, at) => [mark, at]));
  const forks: Fork[][] = [];
  let length = marks.length;
  for (let trail = end; trail; trail = trail.previous) {
    if (trail instanceof Mark) {
      length--;
      continue;
    }
    const rival = marksOf(trail.rival, [], (mark) => places.has(mark));
    let [from, to, rivalFrom, rivalTo] = [places.get(rival[0]) ?? 0, length, 0, rival.length];
    while (from < to && rivalFrom < rivalTo && marks[from].label === rival[rivalFrom].label)
      [from, rivalFrom] = [from + 1, rivalFrom + 1];
    while (from < to && rivalFrom < rivalTo && marks[to - 1].label === rival[rivalTo - 1].label)
      [to, rivalTo] = [to - 1, rivalTo - 1];
    if (from === to && rivalFrom === rivalTo) continue;
    for (let at = Math.min(from, marks.length - 1); at >= 0 && at < Math.max(to, from + 1); at++)
      (forks[at] ??= []).push(trail);
  }
  return forks;
}
