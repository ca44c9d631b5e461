import { Meter } from "../../../base/control.js";
import { inputError } from "../../../base/errors.js";
import { clamp } from "../../../base/math/arrays.js";
import { Random } from "../../../base/math/random.js";
import type { TrainingOptions } from "../segmenter.js";

/** Morfessor's rule: stop after an epoch, not the first, that gains at most this many nats for each word. */
const LEAST_GAIN = 0.005;
const MOST_EPOCHS = 50;
const WORDS_PER_PAUSE = 8192;
const PREFETCHED_WORDS = 32;

// The inventory drops a few unused morphs and trims any excess, so the search aims a little high.
const AIM = 1.025;
const TOLERANCE = 0.02;
const WEIGHT_LIMITS = [1e-4, 1e3] as const;

/** A search that improves the analysis of one word at a time. */
export interface WordSearch<Root> {
  roots: Iterable<Root>;
  epoch: number;
  readonly total: number;
  cost: { corpusWeight: number; words: number };
  /** Brings some of `roots` into the cache. */
  prefetch?(roots: Root[], start: number, end: number): void;
  resplit(root: Root): void;
  countLongMorphs(): number;
}

/** Runs epochs until the cost settles, steering the corpus weight towards a `morphTarget`. Returns their number. */
export async function runEpochs<Root>(
  search: WordSearch<Root>,
  options: TrainingOptions,
  beforeEpoch?: () => void,
): Promise<number> {
  const { cost } = search;
  const roots = [...search.roots];
  const random = new Random(options.seed);
  const steering = options.morphTarget === undefined ? undefined : new Steering(options.morphTarget * AIM);
  for (let epoch = 1; ; epoch++) {
    beforeEpoch?.();
    const before = search.total;
    search.epoch = epoch;
    const meter = new Meter(options, `training, epoch ${epoch}`, "words", roots.length);
    random.shuffle(roots);
    for (let start = 0; start < roots.length; start += WORDS_PER_PAUSE) {
      const end = Math.min(start + WORDS_PER_PAUSE, roots.length);
      resplitAll(search, roots.slice(start, end));
      await meter.pause(end - start);
    }
    // The flags are bounded, but the model that is continued may hold any number.
    if (!Number.isFinite(search.total))
      throw inputError(
        "over-limit",
        "the cost of the model overflows",
        "Give a 'corpusWeight' near 1, or 'continue' from another model",
      );
    if (epoch === 1) continue;
    if (epoch === MOST_EPOCHS) return epoch;
    const settled = before - search.total <= LEAST_GAIN * cost.words;
    const weight = steering?.next(cost.corpusWeight, search.countLongMorphs()) ?? cost.corpusWeight;
    if (settled && weight === cost.corpusWeight) return epoch;
    cost.corpusWeight = weight;
  }
}

function resplitAll<Root>(search: WordSearch<Root>, roots: Root[]): void {
  for (let at = 0; at < roots.length; at++) {
    if (at % PREFETCHED_WORDS === 0)
      search.prefetch?.(roots, at, Math.min(at + PREFETCHED_WORDS, roots.length));
    search.resplit(roots[at]);
  }
}

/** The lexicon grows roughly in proportion to the corpus weight. Steps shrink each time they overshoot. */
class Steering {
  private gain = 1;
  private lastError = 0;

  constructor(private readonly target: number) {}

  next(weight: number, size: number): number {
    const error = Math.log((this.target + 1) / (size + 1));
    if (Math.abs(error) <= TOLERANCE) return weight;
    this.gain = error * this.lastError < 0 ? this.gain / 2 : Math.min(this.gain * 1.15, 4);
    this.lastError = error;
    return clamp(weight * Math.exp(clamp(this.gain * error, -1.2, 1.2)), ...WEIGHT_LIMITS);
  }
}
