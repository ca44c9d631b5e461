/**
 * One utterance, or one stream, as it is decoded. Words become stable at frames that do not depend on how the input
 * was cut into chunks, so a whole array and a stream give the same result.
 */
import { nextTurn } from "../../base/control.js";
import { inputError } from "../../base/errors.js";
import type { Booster } from "../../lm/prefix/boost.js";
import { Frame } from "./frame.js";
import { bestTexts, type ScoredText } from "./nbest.js";
import { type Prefix, whole } from "./prefix.js";
import { Search, type SearchSettings, type SearchSpace } from "./search.js";
import { StableText, type TimedWord } from "./stable-text.js";
import { arcsOf, lengthOf, recombined, type Span, type WordArc, wordsOf } from "./trace.js";

export interface DecodeSettings extends SearchSettings {
  nbest: number;
  /** Whether each text of the n-best list has its words, and not only the best. */
  timesEveryText?: boolean;
}

export interface Decoded {
  /** The best first. */
  texts: ScoredText[];
  words: TimedWord[];
  frames: number;
  blankFrames: number;
}

/** Stable words are looked for once in so many frames. */
const INTERVAL = 8;
/** The best hypothesis decides a word that has been in doubt for this many frames, or that this many words follow. */
const PATIENCE = { frames: 100, words: 5 };
const TURN_MILLISECONDS = 100;

export class Recognition {
  private readonly search: Search;
  private readonly frame: Frame;
  private readonly stable: StableText;
  private readonly width: number;

  /** `file` is where the frames come from. */
  constructor(
    space: SearchSpace,
    private readonly settings: DecodeSettings,
    booster?: Booster,
    file?: string,
  ) {
    this.search = new Search(space, settings, booster);
    this.frame = new Frame(space.alphabet, file);
    this.stable = new StableText(settings.nbest);
    this.width = space.alphabet.labelOf.length;
  }

  get frames(): number {
    return this.search.frame;
  }

  get stableText(): string {
    return this.stable.text;
  }

  /** The best guess at what follows the stable text. */
  get pendingText(): string {
    const [{ trace, word }] = this.search.beam;
    return [...wordsOf(trace.last, this.stable.length), whole(word)].join(" ").trimEnd();
  }

  /** `values` are whole frames, end to end. Returns the words that became stable. */
  feed(values: Float32Array | Float64Array): TimedWord[] {
    const { search, frame, width } = this;
    if (values.length % width !== 0)
      throw inputError(
        "invalid-argument",
        `${values.length} numbers are no whole number of frames of ${width} labels`,
        "Give the model's own labels",
      );
    const [from, words] = [this.stable.length, [] as string[]];
    for (let start = 0; start < values.length; start += width) {
      frame.read(values, start);
      search.advance(frame);
      if (search.frame % INTERVAL === 0) for (const { word } of this.stabilize()) words.push(word);
    }
    return this.stable.timed(words, from);
  }

  /** The same, with pauses in which a signal can arrive. */
  async feedInTurns(values: Float32Array | Float64Array, signal?: AbortSignal): Promise<void> {
    const step = INTERVAL * this.width;
    for (let start = 0, since = Date.now(); start < values.length; start += step) {
      signal?.throwIfAborted();
      this.feed(values.subarray(start, start + step));
      if (Date.now() - since < TURN_MILLISECONDS) continue;
      await nextTurn();
      since = Date.now();
    }
  }

  finish(): Decoded {
    const { stable, frame, settings } = this;
    const [finals, from, before] = [this.search.finish(), stable.length, stable.words()];
    const hypotheses = finals.slice(0, settings.nbest).map(({ trace, ...scores }) => ({
      ...scores,
      words: [...before, ...arcsOf(trace.last, from)],
      alternatives: [...stable.alternatives, ...trace.alternatives],
    }));
    const [best, ...others] = finals;
    let { trace } = best;
    for (const other of settings.keepsAlternatives ? others : [])
      trace = recombined(
        trace,
        other.trace,
        { score: best.score - other.score, acoustic: 0, language: 0 },
        from,
      );
    const arcs = arcsOf(trace.last, from);
    stable.append(arcs, trace.alternatives);
    // The arcs would take their backpointers with them to another thread.
    const spansOf = (words: Span[]): Span[] =>
      settings.timesEveryText ? words.map(({ word, start, end }) => ({ word, start, end })) : [];
    return {
      texts: bestTexts(hypotheses, settings.nbest).map((text) => ({ ...text, words: spansOf(text.words) })),
      words: before.concat(
        stable.timed(
          arcs.map(({ word }) => word),
          from,
        ),
      ),
      frames: frame.count,
      blankFrames: frame.blanks,
    };
  }

  /** Makes stable the words that all hypotheses share, and those that have been in doubt too long. */
  private stabilize(): WordArc[] {
    const { search, stable } = this;
    const { beam } = search;
    const [best] = beam;
    const arcs = arcsOf(best.trace.last, stable.length);
    if (arcs.length === 0) return arcs;
    const shared = beam.map((prefix) => sharedWords(prefix, arcs));
    let count = Math.max(
      Math.min(...shared),
      arcs.length - PATIENCE.words,
      arcs.findLastIndex(({ end }) => end < search.frame - PATIENCE.frames) + 1,
    );
    // A boosted phrase that would take the lead gets its chance.
    beam.forEach(({ rank, loan }, at) => {
      if (rank + loan > best.rank) count = Math.min(count, shared[at]);
    });
    if (count === 0) return [];

    beam.forEach((prefix, at) => {
      if (shared[at] < count && prefix.word === best.word) search.recombine(best, prefix);
    });
    search.beam = beam.filter((_, at) => shared[at] >= count);
    const decided = arcs.slice(0, count);
    stable.append(decided, best.trace.alternatives);
    stable.keep(best.trace.alternatives.filter(({ to }) => to <= stable.length));
    search.stableWords = stable.length;
    for (const prefix of search.beam) forget(prefix, stable.length);
    return decided;
  }
}

/** How many of `arcs`, from the first on, have the words that `prefix` has in their places. */
function sharedWords({ trace: { last } }: Prefix, arcs: WordArc[]): number {
  const first = arcs[0].index;
  let shared = Math.min(lengthOf(last) - first, arcs.length);
  for (let arc = last; arc && arc.index >= first && arc !== arcs[arc.index - first]; arc = arc.previous)
    if (arc.index - first < shared && arc.word !== arcs[arc.index - first].word) shared = arc.index - first;
  return shared;
}

/** Lets go of the stable words, and of the alternatives to them. */
function forget(prefix: Prefix, stableWords: number): void {
  const { last, alternatives } = prefix.trace;
  let arc = last!;
  while (arc.index >= stableWords) arc = arc.previous!;
  arc.previous = undefined;
  if (alternatives.some(({ to }) => to <= stableWords))
    prefix.trace = { ...prefix.trace, alternatives: alternatives.filter(({ to }) => to > stableWords) };
}
