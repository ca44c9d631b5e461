/**
 * What a search leaves behind: the labels of each hypothesis, last first, and the alternatives that were merged into it.
 * That is a lattice, which gives the best words, their confidences and the next best texts.
 */

export type Backpointer = LabelArc | RecombinedArc | undefined;

export class LabelArc {
  constructor(
    readonly previous: Backpointer,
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

/** `alternative` could have stood in the place of `previous`. */
export class RecombinedArc {
  constructor(
    readonly previous: Backpointer,
    readonly alternative: Backpointer,
    readonly loss: Scores,
    /** Tells the alternative from others. */
    readonly alternativeId: number,
  ) {}
}

/** Times are in frames. */
export interface TimedWord {
  word: string;
  start: number;
  end: number;
  confidence: number;
}

/** The labels from the start to `backpointer`, by way of the alternatives of `taken`. */
function labelArcsOf(
  backpointer: Backpointer,
  taken: RecombinedArc[] = [],
  isKnown?: (mark: LabelArc) => boolean,
): LabelArc[] {
  const marks: LabelArc[] = [];
  while (backpointer) {
    if (backpointer instanceof LabelArc) {
      marks.push(backpointer);
      if (isKnown?.(backpointer)) break;
    }
    backpointer =
      backpointer instanceof RecombinedArc && taken.includes(backpointer)
        ? backpointer.alternative
        : backpointer.previous;
  }
  return marks.reverse();
}

export function spelledText(backpointer: Backpointer, texts: string[], taken?: RecombinedArc[]): string {
  const spelled = labelArcsOf(backpointer, taken)
    .map(({ label }) => texts[label])
    .join("");
  return spelled.trim().replace(/ {2,}/g, " ").normalize("NFC");
}

/** Paths that spell a text again are passed over, up to this many for each that is asked for. */
const TRIES_PER_TEXT = 10;

/** The best `count` texts. Each path is the best one but for some recombined arcs, so paths can be listed by their losses. */
export function bestTexts(
  end: Backpointer,
  scores: Scores,
  texts: string[],
  count: number,
): (Scores & { text: string })[] {
  const found = new Map<string, Scores & { text: string }>();
  const paths = [{ ...scores, taken: [] as RecombinedArc[], rest: end }];
  for (let tries = TRIES_PER_TEXT * count; tries > 0 && paths.length > 0; tries--) {
    const { score, acoustic, language, taken, rest } = paths.shift()!;
    const text = spelledText(end, texts, taken);
    if (!found.has(text)) found.set(text, { text, score, acoustic, language });
    if (found.size === count) break;
    for (let backpointer = rest; backpointer; backpointer = backpointer.previous) {
      if (backpointer instanceof LabelArc) continue;
      const { loss, alternative } = backpointer;
      paths.push({
        score: score - loss.score,
        acoustic: acoustic - loss.acoustic,
        language: language - loss.language,
        taken: [...taken, backpointer],
        rest: alternative,
      });
    }
    paths.sort((a, b) => b.score - a.score).splice(tries);
  }
  return [...found.values()];
}

/** A word's confidence is its share of the probability, beside the alternatives that differ in it. */
export function timedWords(end: Backpointer, lastFrame: number, texts: string[]): TimedWord[] {
  const marks = labelArcsOf(end);
  const arcs = alternativesAlong(end, marks);
  const words: TimedWord[] = [];
  let open: TimedWord | undefined;
  let against = new Set<RecombinedArc>();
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
    // A separator's alternatives count against the word before it.
    const word = words.at(-1);
    for (const arc of word ? (arcs[at] ?? []) : []) {
      if (!against.has(arc)) word!.confidence = 1 / (1 / word!.confidence + Math.exp(-arc.loss.score));
      against.add(arc);
    }
  });
  return words.map((word) => ({ ...word, word: word.word.normalize("NFC") }));
}

/** For each of the best path's `marks`, the recombined arcs whose alternatives have something else there. */
function alternativesAlong(end: Backpointer, marks: LabelArc[]): RecombinedArc[][] {
  const places = new Map(marks.map((mark, at) => [mark, at]));
  const arcs: RecombinedArc[][] = [];
  let length = marks.length;
  for (let backpointer = end; backpointer; backpointer = backpointer.previous) {
    if (backpointer instanceof LabelArc) {
      length--;
      continue;
    }
    const alternative = labelArcsOf(backpointer.alternative, [], (mark) => places.has(mark));
    let [from, to, alternativeFrom, alternativeTo] = [
      places.get(alternative[0]) ?? 0,
      length,
      0,
      alternative.length,
    ];
    while (
      from < to &&
      alternativeFrom < alternativeTo &&
      marks[from].label === alternative[alternativeFrom].label
    )
      [from, alternativeFrom] = [from + 1, alternativeFrom + 1];
    while (
      from < to &&
      alternativeFrom < alternativeTo &&
      marks[to - 1].label === alternative[alternativeTo - 1].label
    )
      [to, alternativeTo] = [to - 1, alternativeTo - 1];
    if (from === to && alternativeFrom === alternativeTo) continue;
    for (let at = Math.min(from, marks.length - 1); at >= 0 && at < Math.max(to, from + 1); at++)
      (arcs[at] ??= []).push(backpointer);
  }
  return arcs;
}
