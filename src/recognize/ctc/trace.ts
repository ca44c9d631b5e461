/** The words of a hypothesis that are not stable yet, and the alternatives that were recombined into it. */

/** A text's scores, or by how much they are lower than another's. Logarithms are natural. */
export interface Scores {
  score: number;
  acoustic: number;
  language: number;
}

/** Times are in frames. */
export interface Span {
  word: string;
  start: number;
  end: number;
}

/** A word, with a backpointer to the one before. */
export class WordArc implements Span {
  /** How many words come before it in the utterance. */
  readonly index: number;

  constructor(
    /** Cut once that word is stable, so that a stream's past is collected. */
    public previous: WordArc | undefined,
    readonly word: string,
    readonly start: number,
    readonly end: number,
    /** The acoustic score from the utterance's start to the word's end. */
    readonly acoustic: number,
  ) {
    this.index = previous ? previous.index + 1 : 0;
  }
}

/** Other `words` that could stand in the place of those from `from` up to `to`. */
export interface Alternative {
  from: number;
  to: number;
  words: Span[];
  loss: Scores;
}

/** The hypotheses that differ only in their open word share one. */
export interface Trace {
  readonly last: WordArc | undefined;
  /** The first frame of the open word. */
  readonly start: number;
  readonly alternatives: readonly Alternative[];
}

/** Only so many of a hypothesis's closest alternatives are kept. */
const MOST_ALTERNATIVES = 100;

export function lengthOf(last: WordArc | undefined): number {
  return last ? last.index + 1 : 0;
}

/** The words up to `last`, from the one at index `from` on. */
export function arcsOf(last: WordArc | undefined, from: number): WordArc[] {
  const arcs: WordArc[] = [];
  for (let arc = last; arc && arc.index >= from; arc = arc.previous) arcs.push(arc);
  return arcs.reverse();
}

export function wordsOf(last: WordArc | undefined, from: number): string[] {
  return arcsOf(last, from).map(({ word }) => word);
}

export function addLosses(a: Scores, b: Scores): Scores {
  return { score: a.score + b.score, acoustic: a.acoustic + b.acoustic, language: a.language + b.language };
}

/** `winner` with the text of `loser`, and that text's own variants, among its alternatives. They agree in the first `stable` words. */
export function recombined(winner: Trace, loser: Trace, loss: Scores, stable: number): Trace {
  const [ours, theirs]: Span[][] = [arcsOf(winner.last, stable), arcsOf(loser.last, stable)];
  const direct = difference(ours, theirs, stable, loss);
  if (!direct) return winner;
  let alternatives = withAlternative(winner.alternatives, direct);
  for (const { from, to, words, loss: further } of loser.alternatives) {
    // The winner has met the variants of the words that both have.
    if (from < direct.from || to > direct.from + direct.words.length) continue;
    const variant = theirs.toSpliced(from - stable, to - from, ...words);
    const other = difference(ours, variant, stable, addLosses(loss, further));
    if (other) alternatives = withAlternative(alternatives, other);
  }
  return alternatives === winner.alternatives ? winner : { ...winner, alternatives };
}

function difference(ours: Span[], theirs: Span[], offset: number, loss: Scores): Alternative | undefined {
  let [from, to, end] = [0, ours.length, theirs.length];
  while (from < to && from < end && ours[from].word === theirs[from].word) from++;
  while (from < to && from < end && ours[to - 1].word === theirs[end - 1].word) [to, end] = [to - 1, end - 1];
  if (from === to && from === end) return undefined;
  return { from: offset + from, to: offset + to, words: theirs.slice(from, end), loss };
}

/** A search meets the same alternative in many frames, and the closest it came counts. */
function withAlternative(known: readonly Alternative[], added: Alternative): readonly Alternative[] {
  const same = known.findIndex(
    ({ from, to, words }) =>
      from === added.from &&
      to === added.to &&
      words.length === added.words.length &&
      words.every(({ word }, at) => word === added.words[at].word),
  );
  if (same < 0 && known.length < MOST_ALTERNATIVES) return [...known, added];
  const worst = (at: number, { loss }: Alternative, other: number): number =>
    loss.score > known[at].loss.score ? other : at;
  const replaced = same >= 0 ? same : known.reduce(worst, 0);
  return known[replaced].loss.score <= added.loss.score ? known : known.with(replaced, added);
}
