/**
 * Prefix beam search over CTC output (Hannun et al. 2014). It finds the text with the highest
 *
 *     ln Σ P(path) + lmWeight × ln P(text) − insertionPenalty × words + boosts,
 *
 * where the sum is over the paths of labels that spell it.
 */
import { entryOf } from "../../base/math/arrays.js";
import type { Booster, BoostState } from "../../lm/prefix/boost.js";
import type { CachedModel } from "../../lm/prefix/cached-model.js";
import { CharacterLm, type CharacterState } from "../../lm/prefix/character-lm.js";
import { isMark, spell, WORD_EDGE } from "../../lm/prefix/characters.js";
import type { Spellings } from "../../lm/prefix/spellings.js";
import type { Weights } from "../transcripts/rescore.js";
import { type Alphabet, BLANK, SEPARATOR } from "./alphabet.js";
import type { Frame } from "./frame.js";
import { type Margins, marginsOf } from "./margins.js";
import { haveOneFuture, Prefix, rankedAbove } from "./prefix.js";
import { recombined, type Scores, type Trace, wordsOf } from "./trace.js";

export interface SearchSettings extends Weights {
  beam: number;
  /** Whether to keep the alternatives, which n-best lists and confidences need. */
  keepsAlternatives: boolean;
  /** In place of those that follow from the beam. */
  margins?: Partial<Margins>;
  /** Whether the text is scored from `<s>` to `</s>`, as it is by default. */
  isSentence?: boolean;
  /** The folded words that came before the utterance. */
  context?: string;
}

/** What searches share. */
export interface SearchSpace {
  model: CachedModel;
  spellings: Spellings;
  alphabet: Alphabet;
}

export class Search {
  /** The best first. After the others come those that stay only for what a boosted term has lent them. */
  beam: Prefix[];
  /** How many frames it has read, and how many words all its hypotheses are known to share. */
  frame = 0;
  stableWords = 0;
  private candidates: Prefix[] = [];
  /** The logarithm of what the probabilities have been divided by. */
  private logScale = 0;
  /** How far behind the best a new hypothesis may start. */
  private margin: number;
  private readonly margins: Margins;
  private readonly characterLm: CharacterLm;
  private readonly contextLogProb: number;
  private readonly alphabet: Alphabet;
  private readonly byWord = new Map<number, Prefix>();

  constructor(
    { model, spellings, alphabet }: SearchSpace,
    private readonly settings: SearchSettings,
    private readonly booster?: Booster,
  ) {
    this.alphabet = alphabet;
    this.margins = { ...marginsOf(settings.beam, settings.lmWeight), ...settings.margins };
    this.margin = this.margins.prefix;
    this.characterLm = new CharacterLm(model, spellings, this.margins.split, settings.isSentence);
    const lmState = spell(`${settings.context ?? ""} `).reduce(
      (before, character) => this.characterLm.extend(before, character),
      this.characterLm.start,
    );
    this.contextLogProb = this.characterLm.finish(lmState, false);
    const progress = booster?.start;
    const empty = new Prefix(
      SEPARATOR,
      "",
      "",
      0,
      lmState,
      progress,
      this.priorOf(lmState, progress, 0),
      undefined,
    );
    [empty.blank, empty.letter, empty.rank] = [1, 0, empty.prior];
    this.beam = [empty];
  }

  advance(frame: Frame): void {
    const { beam, margins, booster } = this;
    const { probabilities, best } = frame;
    this.candidates = [];
    for (const prefix of beam) {
      this.touch(prefix);
      // Between words, another separator changes nothing.
      const silent = probabilities[BLANK] + (prefix.word === "" ? probabilities[SEPARATOR] : 0);
      prefix.nextBlank = (prefix.blank + prefix.letter) * silent;
      prefix.nextLetter = prefix.letter * probabilities[prefix.label];
    }

    const leastLabel = probabilities[best] * Math.exp(-margins.label);
    const count = frame.listLikely(leastLabel * Math.exp(-(booster?.largestBonus ?? 0)), margins.labels);
    const floor = beam[0].rank + Math.log(probabilities[best]) - this.margin;
    for (let at = 0; at < beam.length && count > 0; at++) {
      const prefix = beam[at];
      const least = Math.exp(floor - prefix.prior);
      // A label that goes on with a term may be as much further behind as the term can earn.
      const leeway = booster ? Math.exp(-prefix.progress!.reach) : 1;
      for (let turn = 0; turn < count; turn++) {
        const label = frame.likely[turn];
        const probability = probabilities[label];
        if (probability * (prefix.blank + prefix.letter) <= least * leeway) break;
        if (label === SEPARATOR && prefix.word === "") continue;
        // A label is said twice only across a blank.
        const inflow = probability * (label === prefix.label ? prefix.blank : prefix.blank + prefix.letter);
        if (
          (inflow > least && probability > leastLabel) ||
          (inflow > least * leeway && this.goesOnWithTerm(prefix, label, probability / leastLabel, leeway))
        )
          this.flow(prefix, label, inflow);
      }
    }
    this.prune();
    this.frame++;
  }

  /** The beam's texts as whole utterances, the best first. */
  finish(): (Scores & { trace: Trace })[] {
    const { lmWeight, insertionPenalty } = this.settings;
    const byText = new Map<string, { prefix: Prefix; trace: Trace; probability: number }>();
    for (const prefix of this.beam) {
      const probability = prefix.blank + prefix.letter;
      const trace = prefix.closed(this.logScale + Math.log(probability));
      const text = wordsOf(trace.last, this.stableWords).join(" ");
      entryOf(byText, text, () => ({ prefix, trace, probability: 0 })).probability += probability;
    }
    return [...byText.values()]
      .map(({ prefix: { lmState, progress, words }, trace, probability }) => {
        const [acoustic, language] = [
          this.logScale + Math.log(probability),
          this.characterLm.finish(lmState) - this.contextLogProb,
        ];
        const bonus = progress ? this.booster!.extend(progress, WORD_EDGE).earned : 0;
        return {
          trace,
          acoustic,
          language,
          score: acoustic + lmWeight * language - insertionPenalty * words + bonus,
        };
      })
      .sort((a, b) => b.score - a.score);
  }

  /** Makes `worse`, which has the same open word, an alternative of `better`. */
  recombine(better: Prefix, worse: Prefix): void {
    if (!this.settings.keepsAlternatives || better.trace.last === worse.trace.last) return;
    const loss = {
      score: better.rank - worse.rank,
      acoustic: Math.log((better.blank + better.letter) / (worse.blank + worse.letter)),
      language: better.lmState.lookAhead - worse.lmState.lookAhead,
    };
    better.trace = recombined(better.trace, worse.trace, loss, this.stableWords);
  }

  /** `clarity` is the label's probability over the least that is usually tried. */
  private goesOnWithTerm({ progress }: Prefix, label: number, clarity: number, leeway: number): boolean {
    const spelling = this.alphabet.spellings[label];
    // No bonus cuts a word where the sound has no gap, or "kela" would be found in "telakka".
    const cutsWord = label === SEPARATOR || isMark(spelling[0]);
    return (
      progress !== undefined && clarity > (cutsWord ? 1 : leeway) && this.booster!.goesOn(progress, spelling)
    );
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
    to.inTrace = from.trace;
    to.inFrame = from.lastFrame;
  }

  private extend(from: Prefix, label: number): Prefix {
    const { characterLm, booster, alphabet } = this;
    let { lmState, progress, word, words } = from;
    for (const character of alphabet.spellings[label]) {
      progress &&= booster!.extend(progress, character);
      lmState = characterLm.extend(lmState, character);
    }
    const parts = alphabet.parts[label];
    for (let at = 0; at < parts.length; at++) {
      if (at > 0) word = "";
      if (word === "" && parts[at] !== "") words++;
      word += parts[at];
    }
    const prior = this.priorOf(lmState, progress, words);
    return new Prefix(label, word, from.word, words, lmState, progress, prior, from.child);
  }

  private priorOf(lmState: CharacterState, progress: BoostState | undefined, words: number): number {
    const { lmWeight, insertionPenalty } = this.settings;
    return lmWeight * lmState.lookAhead - insertionPenalty * words + (progress?.earned ?? 0);
  }

  private prune(): void {
    const { candidates, settings, margins } = this;
    let best = -Infinity;
    for (const prefix of candidates) {
      prefix.rank = Math.log(prefix.nextBlank + prefix.nextLetter) + prefix.prior;
      best = Math.max(best, prefix.rank);
    }
    const least = best - margins.prefix;
    const ranked = rankedAbove(candidates, least);
    // Merging is to make room, and a beam this empty has enough.
    const merges = ranked.length > settings.beam / 4;
    const total = ranked[0].nextBlank + ranked[0].nextLetter;
    this.logScale += Math.log(total);
    this.beam = [];
    if (merges) this.byWord.clear();
    this.admit(ranked, settings.beam, total, merges);
    // A full beam has no room for what is much worse than its last, so that need not be scored.
    const spread = this.beam.length < settings.beam ? Infinity : this.beam[0].rank - this.beam.at(-1)!.rank;
    this.margin = Math.min(margins.prefix, spread + margins.spread);
    if (!this.booster) return;

    // Loans have room of their own, so that a term that is not spoken pushes nothing out of the beam.
    const lent = candidates
      .filter(
        ({ touched, rank, progress }) => touched >= 0 && progress!.loan > 0 && rank + progress!.reach > least,
      )
      .sort((a, b) => b.rank + b.loan - a.rank - a.loan);
    this.admit(lent, this.beam.length + settings.beam / 2, total, false);
  }

  private admit(ranked: Prefix[], width: number, scale: number, merges: boolean): void {
    for (const prefix of ranked) {
      if (this.beam.length >= width) break;
      this.commit(prefix, scale);
      if (!merges || !this.merge(prefix)) this.beam.push(prefix);
    }
    // These links would keep the past in memory.
    if (merges) for (const prefix of ranked) prefix.twin = undefined;
  }

  private commit(prefix: Prefix, scale: number): void {
    const { nextBlank, nextLetter, inflow } = prefix;
    if (inflow > (nextBlank + nextLetter) / 2)
      prefix.enter(this.alphabet.parts[prefix.label], this.frame, this.logScale + Math.log(inflow / scale));
    if (nextLetter > nextBlank) prefix.lastFrame = this.frame;
    prefix.blank = nextBlank / scale;
    prefix.letter = nextLetter / scale;
    prefix.rank -= Math.log(scale);
    prefix.touched = -1;
  }

  /** A prefix that differs from a better one only in what the model has forgotten becomes an alternative of that one. */
  private merge(prefix: Prefix): boolean {
    // The shift keeps the key a small integer, which is quick to look up.
    const key = (prefix.lmState.hash + prefix.label) >> 1;
    prefix.twin = this.byWord.get(key);
    let better = prefix.twin;
    while (better && !haveOneFuture(better, prefix)) better = better.twin;
    if (better) this.recombine(better, prefix);
    else this.byWord.set(key, prefix);
    return better !== undefined;
  }
}
