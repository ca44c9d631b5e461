import { type Spill, type SpillFile, SpillReader, SpillWriter } from "../../io/spill.js";
import { clamp } from "../../math/arrays.js";
import { Router } from "./partition.js";

/**
 * The one thing that crosses partitions: the n-gram `x g` interpolates with the probability of `g`.
 * Whoever smooths `g` sends that probability once for each token `x` seen before it. All `g` are smoothed
 * in ARPA order, so what arrives for one `x` is already in the order of the n-grams `x g`. No key is sent
 * and nothing is searched: a stable sort by `x` lines the probabilities up with their n-grams.
 */

export class Outbox {
  private readonly writers: SpillWriter[];
  private readonly router: Router;

  constructor(file: SpillFile, bounds: number[], unitCount: number, memory: number) {
    const bufferBytes = clamp(Math.floor(memory / bounds.length), 1 << 10, 1 << 16);
    this.writers = bounds.map(() => new SpillWriter(file, bufferBytes));
    this.router = new Router(bounds, unitCount);
  }

  /** Sends the probability of an n-gram that starts with `first` to where its extension by `left` lies. */
  send(left: number, first: number, probability: number): void {
    const writer = this.writers[this.router.partitionOf(left, first)];
    writer.write(left);
    writer.writeProbability(probability);
  }

  /** What was sent to each partition. */
  finish(): Spill[] {
    return this.writers.map((writer) => writer.finish());
  }
}

/** Gives the lower-order probability of each n-gram of a level in turn. More than fits is sorted in several passes. */
export class Inbox {
  /** For each first token, the rank of its first n-gram. */
  private readonly firstRanks: Float64Array;
  private readonly window: Float32Array;
  private windowStart: number;
  private at: number;

  /** `mail` is what every partition sent to this one, in the order of the senders. */
  constructor(
    private readonly mail: Spill,
    unitCount: number,
    memory: number,
  ) {
    const ranks = (this.firstRanks = new Float64Array(unitCount + 1));
    for (const reader = new SpillReader(mail); !reader.done; reader.readProbability())
      ranks[reader.read() + 1]++;
    for (let unit = 1; unit <= unitCount; unit++) ranks[unit] += ranks[unit - 1];
    this.window = new Float32Array(Math.min(ranks[unitCount], Math.floor(memory / 4)));
    this.at = this.window.length;
    this.windowStart = -this.at;
  }

  next(): number {
    if (this.at === this.window.length) this.fillNextWindow();
    return this.window[this.at++];
  }

  private fillNextWindow(): void {
    const { window } = this;
    this.windowStart += window.length;
    this.at = 0;
    const slots = this.firstRanks.map((rank) => rank - this.windowStart);
    for (const reader = new SpillReader(this.mail); !reader.done;) {
      const slot = slots[reader.read()]++;
      const probability = reader.readProbability();
      if (slot >= 0 && slot < window.length) window[slot] = probability;
    }
  }
}
