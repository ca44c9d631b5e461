/** Lists an utterance's best texts: each is a final hypothesis, but for some alternatives that do not overlap. */
import { addLosses, type Alternative, type Scores, type Span } from "./trace.js";

export interface FinalHypothesis extends Scores {
  words: Span[];
  alternatives: readonly Alternative[];
}

export interface ScoredText extends Scores {
  text: string;
  words: Span[];
}

interface Variant {
  hypothesis: FinalHypothesis;
  /** The hypothesis's alternatives, the closest first, and the places in it of those that are taken. */
  sorted: Alternative[];
  taken: number[];
  loss: Scores;
}

/** Variants that overlap or spell a text again are passed over, up to this many for each text that is asked for. */
const TRIES_PER_TEXT = 30;
const NO_LOSS: Scores = { score: 0, acoustic: 0, language: 0 };

/** Every set of alternatives follows from one that loses no more, by adding the next alternative or moving to it. */
export function bestTexts(hypotheses: FinalHypothesis[], count: number): ScoredText[] {
  const found = new Map<string, ScoredText>();
  const scoreOf = ({ hypothesis, loss }: Variant): number => hypothesis.score - loss.score;
  const queue = hypotheses.slice(0, count).map((hypothesis): Variant => {
    const sorted = hypothesis.alternatives.toSorted((a, b) => a.loss.score - b.loss.score);
    return { hypothesis, sorted, taken: [], loss: NO_LOSS };
  });
  const enqueue = (variant: Variant, taken: number[]): void => {
    const loss = taken.reduce((total, at) => addLosses(total, variant.sorted[at].loss), NO_LOSS);
    const next = { ...variant, taken, loss };
    queue.splice(queue.findLastIndex((other) => scoreOf(other) >= scoreOf(next)) + 1, 0, next);
  };
  for (let tries = TRIES_PER_TEXT * count; tries > 0 && queue.length > 0 && found.size < count; tries--) {
    const variant = queue.shift()!;
    const { hypothesis, sorted, taken, loss } = variant;
    const words = wordsWith(
      hypothesis.words,
      taken.map((at) => sorted[at]),
    );
    const text = words?.map(({ word }) => word).join(" ") ?? "";
    if (words && !found.has(text))
      found.set(text, {
        text,
        words,
        score: scoreOf(variant),
        acoustic: hypothesis.acoustic - loss.acoustic,
        language: hypothesis.language - loss.language,
      });
    const next = (taken.at(-1) ?? -1) + 1;
    if (next === sorted.length) continue;
    if (words) enqueue(variant, [...taken, next]);
    if (taken.length > 0) enqueue(variant, taken.with(-1, next));
  }
  return [...found.values()];
}

/** Undefined if the alternatives overlap or touch, since the model's context then ties their scores together. */
function wordsWith(words: Span[], alternatives: Alternative[]): Span[] | undefined {
  const pieces: Span[][] = [];
  let end = -1;
  for (const { from, to, words: others } of alternatives.sort((a, b) => a.from - b.from)) {
    if (from <= end) return undefined;
    pieces.push(words.slice(Math.max(end, 0), from), others);
    end = to;
  }
  return [...pieces, words.slice(Math.max(end, 0))].flat();
}
