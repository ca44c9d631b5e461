/** Where morphs and pairs of morphs stand in the words, and between which categories. */
import { PairIndex } from "../../../../base/math/pair-index.js";
import { ANYWHERE, placeBit } from "../../places.js";
import { type Analysis, EDGE, STATES } from "../flatcat/categories.js";

/** Morphs in a row, in the words where they stand so. */
export interface Span {
  morphs: number[];
  words: Analysis[];
  /** Only at this place in the word, if it is given. */
  place?: number;
}

/** The categories of a span and of its neighbours, and how often it has them. */
export interface Context {
  before: number;
  categories: number[];
  after: number;
  count: number;
}

/** Each of `entries` alone. One that is only a part of others has no words. */
export function singlesIn(words: Analysis[], entries: number[]): Span[] {
  const spans = new Map(entries.map((morph): [number, Span] => [morph, { morphs: [morph], words: [] }]));
  for (const word of words) for (const morph of word.morphs) addOnce(spans.get(morph)!.words, word);
  return [...spans.values()];
}

/** Neighbours by their place, commonest first. Pairs seen once are not worth trying. */
export function pairsIn(words: Analysis[]): Span[] {
  const index = new PairIndex();
  const spans: (Span & { count: number })[] = [];
  for (const word of words) {
    const { morphs } = word;
    for (let at = 0; at + 1 < morphs.length; at++) {
      // Such pairs may overlap.
      if (morphs[at] === morphs[at + 1]) continue;
      const place = placeOf(word, at, 2);
      const pair = index.add(morphs[at], (ANYWHERE + 1) * morphs[at + 1] + place);
      spans[pair] ??= { morphs: morphs.slice(at, at + 2), place, words: [], count: 0 };
      spans[pair].count += word.count;
      addOnce(spans[pair].words, word);
    }
  }
  return spans.filter(({ count }) => count > 1).sort((a, b) => b.count - a.count);
}

function addOnce(words: Analysis[], word: Analysis): void {
  if (words.at(-1) !== word) words.push(word);
}

function placeOf({ morphs }: Analysis, at: number, length: number): number {
  return placeBit(at === 0, at + length === morphs.length);
}

/** Looks at the words as they are now, since an earlier change may have taken a part of the span. */
export function forEachPlace(
  { morphs, words, place }: Span,
  visit: (word: Analysis, at: number) => void,
): void {
  for (const word of words)
    for (let at = 0; at < word.morphs.length; at++)
      if (
        morphs.every((morph, offset) => word.morphs[at + offset] === morph) &&
        (!place || place === placeOf(word, at, morphs.length))
      )
        visit(word, at);
}

export function contextAt({ categories, count }: Analysis, at: number, length: number): Context {
  return {
    before: at === 0 ? EDGE : categories[at - 1],
    categories: categories.slice(at, at + length),
    after: categories[at + length] ?? EDGE,
    count,
  };
}

export function contextsOf(span: Span): Context[] {
  const contexts = new Map<number, Context>();
  forEachPlace(span, (word, at) => {
    const context = contextAt(word, at, span.morphs.length);
    const key = context.categories.reduce(
      (key, category) => key * STATES + category,
      context.before * STATES + context.after,
    );
    const known = contexts.get(key);
    if (known) known.count += context.count;
    else contexts.set(key, context);
  });
  return [...contexts.values()];
}
