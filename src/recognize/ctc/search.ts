/**
 * Prefix beam search over CTC output (Hannun et al. 2014). It finds the text with the highest
 *
 *     ln Σ P(path) + lmWeight × ln P(text) − insertionPenalty × words + boosts,
 *
 * where the sum is over the paths of labels that spell it. All pruning follows the beam, so a wide enough one is exact.
 */
import { entryOf } from "../../base/math/arrays.js";
import type { Booster, BoostState } from "../../lm/prefix/boost.js";
import type { CharacterLm, CharacterState } from "../../lm/prefix/character-lm.js";
import { WORD_EDGE } from "../../lm/prefix/folding.js";
import type { Weights } from "../transcripts/rescore.js";
import { BLANK, SEPARATOR } from "./alphabet.js";
import { type Backpointer, LabelArc, RecombinedArc, type Scores, spelledText } from "./backpointers.js";
import type { Frame } from "./frame.js";

export interface SearchSettings extends Weights {
  beam: number;
  /** Whether the backpointer keeps the alternatives, which n-best lists and confidences need. */
  keepsAlternatives: boolean;
}

/** What searches share. */
export interface SearchSpace {
  characterLm: CharacterLm;
  booster?: Booster;
  /** By label. */
  texts: string[];
  spellings: number[][];
}

/** How far behind the best a hypothesis, a label and a split may be at a beam of 16, in nats. */
const MARGINS = { prefix: 8, label: 6.5, split: 13 };

/** A long recording has alternatives enough, so past this many only the close ones are kept. */
const [MANY_FORKS, CLOSE_RIVAL] = [10_000, 3];

function widened(margin: number, beam: number): number {
  return margin + Math.log(beam / 16) + (beam - 16) / 200;
}

/**
 * A sequence of labels. It points only to longer ones, so those that the beam has left are collected. The halves
 * are never read: they make V8 lay those fields out for fractions from the start.
 */
class Prefix {
  /** The probabilities of its paths that end in a blank and in its last label, on the search's scale. */
  blank = 0.5;
  letter = 0.5;
  /** The same for the frame `touched`, and what came in from the prefix before. */
  nextBlank = 0.5;
  nextLetter = 0.5;
  inflow = 0.5;
  touched = -1;
  rank = -0.5;
  /** Follows its likeliest path. */
  backpointer: Backpointer = undefined;
  lastFrame = 0;
  /** The same of the prefix before, when the inflow came. */
  isRecorded: Backpointer = undefined;
  inFrame = 0;
  child: Prefix | undefined = undefined;
  /** Another in the beam with the same letters in its last word. */
  twin: Prefix | undefined = undefined;

  constructor(
    readonly id: number,
    readonly label: number,
    readonly lmState: CharacterState,
    readonly progress: BoostState | undefined,
    /** Its score but for the acoustic part. */
    readonly prior: number,
    readonly sibling: Prefix | undefined,
  ) {}
}

export class Search {
  private beam: Prefix[];
  private candidates: Prefix[] = [];
  private frame = 0;
  private prefixes = 0;
  private arcs = 0;
  /** The logarithm of what the probabilities have been divided by. */
  private logScale = 0;
  private readonly margin: number;
  private readonly leastLabel: number;
  private readonly likely: Int32Array;
  private readonly byWord = new Map<number, Prefix>();

  constructor(
    private readonly space: SearchSpace,
    private readonly settings: SearchSettings,
  ) {
    this.margin = widened(MARGINS.prefix, settings.beam);
    this.leastLabel = Math.exp(-widened(MARGINS.label, settings.beam));
    this.likely = new Int32Array(space.texts.length);
    space.characterLm.margin = widened(MARGINS.split, settings.beam);
    const empty = this.newPrefix(SEPARATOR, space.characterLm.start(), space.booster?.start, undefined);
    [empty.blank, empty.letter, empty.rank] = [1, 0, empty.prior];
    this.beam = [empty];
  }

  advance({ probabilities, best }: Frame): void {
    const { likely, beam } = this;
    let count = 0;
    for (
      let label = SEPARATOR, least = this.leastLabel * probabilities[best];
      label < probabilities.length;
      label++
    )
      if (probabilities[label] > least) likely[count++] = label;

    this.candidates = [];
    for (const prefix of beam) {
      this.touch(prefix);
      // Between words, another separator changes nothing.
      const silent = probabilities[BLANK] + (prefix.lmState.isInWord ? 0 : probabilities[SEPARATOR]);
      prefix.nextBlank = (prefix.blank + prefix.letter) * silent;
      prefix.nextLetter = prefix.letter * probabilities[prefix.label];
    }
    const floor = beam[0].rank + Math.log(probabilities[best]) - this.margin;
    for (let at = 0; at < beam.length && count > 0; at++) {
      const prefix = beam[at];
      const least = Math.exp(floor - prefix.prior);
      for (let turn = 0; turn < count; turn++) {
        const label = likely[turn];
        // A label is said twice only across a blank.
        const inflow =
          probabilities[label] * (label === prefix.label ? prefix.blank : prefix.blank + prefix.letter);
        if (inflow > least && (label !== SEPARATOR || prefix.lmState.isInWord))
          this.flow(prefix, label, inflow);
      }
    }
    this.prune();
    this.frame++;
  }

  /** The best text's backpointer, with the other texts as its last recombined arcs. */
  finish(): { backpointer: Backpointer; scores: Scores; lastFrame: number } {
    const { characterLm, booster, texts } = this.space;
    const { lmWeight, insertionPenalty } = this.settings;
    const byText = new Map<string, { prefix: Prefix; probability: number }>();
    for (const prefix of this.beam) {
      const text = spelledText(prefix.backpointer, texts);
      const same = entryOf(byText, text, () => ({ prefix, probability: 0 }));
      same.probability += prefix.blank + prefix.letter;
    }
    const [best, ...others] = [...byText.values()]
      .map(({ prefix, probability }) => {
        const { lmState, progress } = prefix;
        const [acoustic, language] = [this.logScale + Math.log(probability), characterLm.finish(lmState)];
        const bonus =
          (progress && (lmState.isInWord ? booster!.extend(progress, WORD_EDGE) : progress).earned) ?? 0;
        return {
          prefix,
          acoustic,
          language,
          score: acoustic + lmWeight * language - insertionPenalty * lmState.words + bonus,
        };
      })
      .sort((a, b) => b.score - a.score);
    const { prefix, ...scores } = best;
    let { backpointer } = prefix;
    for (const { prefix, score, acoustic, language } of others) {
      const loss = {
        score: best.score - score,
        acoustic: best.acoustic - acoustic,
        language: best.language - language,
      };
      backpointer = new RecombinedArc(backpointer, prefix.backpointer, loss, prefix.id);
    }
    return { backpointer, scores, lastFrame: prefix.lastFrame };
  }

  private touch(prefix: Prefix): void {
    prefix.touched = this.frame;
    prefix.nextBlank = prefix.nextLetter = prefix.inflow = 0;
    this.candidates.push(prefix);
  }

  private flow(from: Prefix, label: number, inflow: number): void {
    let to = from.child;
    while (to && to.label !== label) to = to.sibling;
    to ??= from.child = this.extend(from, label);
    if (to.touched !== this.frame) this.touch(to);
    if (label === SEPARATOR) to.nextBlank += inflow;
    else to.nextLetter += inflow;
    to.inflow = inflow;
    to.isRecorded = from.backpointer;
    to.inFrame = from.lastFrame;
  }

  private extend(from: Prefix, label: number): Prefix {
    const { characterLm, booster, spellings } = this.space;
    let { lmState, progress } = from;
    for (const letter of spellings[label]) {
      if (progress && (letter !== WORD_EDGE || lmState.isInWord))
        progress = booster!.extend(progress, letter);
      lmState = characterLm.extend(lmState, letter);
    }
    return this.newPrefix(label, lmState, progress, from.child);
  }

  private newPrefix(
    label: number,
    lmState: CharacterState,
    progress: BoostState | undefined,
    sibling: Prefix | undefined,
  ): Prefix {
    const { lmWeight, insertionPenalty } = this.settings;
    const prior =
      lmWeight * lmState.lookAhead - insertionPenalty * lmState.words + (progress?.lookAhead ?? 0);
    return new Prefix(this.prefixes++, label, lmState, progress, prior, sibling);
  }

  private prune(): void {
    let best = -Infinity;
    for (const prefix of this.candidates) {
      prefix.rank = Math.log(prefix.nextBlank + prefix.nextLetter) + prefix.prior;
      best = Math.max(best, prefix.rank);
    }
    const ranked = rankedAbove(this.candidates, best - this.margin);
    const { beam: width } = this.settings;
    // Merging is to make room, and a beam this empty has enough.
    const merges = ranked.length > width / 4;
    const total = ranked[0].nextBlank + ranked[0].nextLetter;
    this.logScale += Math.log(total);
    this.beam = [];
    if (merges) this.byWord.clear();
    for (const prefix of ranked) {
      if (this.beam.length === width) break;
      this.commit(prefix, total);
      if (!merges || !this.merge(prefix)) this.beam.push(prefix);
    }
    // These links would keep the past in memory.
    for (const prefix of ranked) prefix.twin = undefined;
  }

  private commit(prefix: Prefix, scale: number): void {
    const { nextBlank, nextLetter, inflow } = prefix;
    if (inflow > (nextBlank + nextLetter) / 2)
      prefix.backpointer = new LabelArc(prefix.isRecorded, prefix.label, this.frame, prefix.inFrame);
    if (nextLetter > nextBlank) prefix.lastFrame = this.frame;
    prefix.blank = nextBlank / scale;
    prefix.letter = nextLetter / scale;
    prefix.rank -= Math.log(scale);
  }

  /** A prefix that differs from a better one only in what the model has forgotten becomes a recombined arc in that one's backpointer. */
  private merge(prefix: Prefix): boolean {
    const { hash, context } = prefix.lmState;
    // The shift keeps the key a small integer, which is quick to look up.
    const key = (hash + prefix.label) >> 1;
    prefix.twin = this.byWord.get(key);
    let better = prefix.twin;
    while (
      better &&
      !(better.lmState.context === context && better.label === prefix.label && goAlike(better, prefix))
    )
      better = better.twin;
    if (!better) {
      this.byWord.set(key, prefix);
      return false;
    }
    if (
      !this.settings.keepsAlternatives ||
      (this.arcs > MANY_FORKS && better.rank - prefix.rank > CLOSE_RIVAL)
    )
      return true;
    for (let arc = better.backpointer; arc instanceof RecombinedArc; arc = arc.previous)
      if (arc.alternativeId === prefix.id) return true;
    const acoustic = Math.log((better.blank + better.letter) / (prefix.blank + prefix.letter));
    const loss = {
      score: better.rank - prefix.rank,
      acoustic,
      language: better.lmState.lookAhead - prefix.lmState.lookAhead,
    };
    this.arcs++;
    better.backpointer = new RecombinedArc(better.backpointer, prefix.backpointer, loss, prefix.id);
    return true;
  }
}

function goAlike(a: Prefix, b: Prefix): boolean {
  return a.progress?.nodes[0] === b.progress?.nodes[0];
}

/** A usual beam is short and nearly in order, which suits sorting by insertion. */
function rankedAbove(prefixes: Prefix[], least: number): Prefix[] {
  if (prefixes.length > 200)
    return prefixes.filter(({ rank }) => rank > least).sort((a, b) => b.rank - a.rank);
  const ranked: Prefix[] = [];
  for (const prefix of prefixes) {
    if (!(prefix.rank > least)) continue;
    let at = ranked.push(prefix) - 1;
    for (; at > 0 && ranked[at - 1].rank < prefix.rank; at--) ranked[at] = ranked[at - 1];
    ranked[at] = prefix;
  }
  return ranked;
}
