/**
 * The one thing that crosses partitions: the n-gram `x g` interpolates with the probability of `g`.
 * Whoever smooths `g` sends that probability once for each token `x` seen before it. All `g` are smoothed
 * in ARPA order, so what arrives for one `x` is already in the order of the n-grams `x g`. No key is sent
 * and nothing is searched: a stable sort by `x` lines the probabilities up with their n-grams.
 */
import { clamp } from "../../../base/math/arrays.js";
import { type Spill, type SpillFile, SpillReader } from "../../../system/io/spill.js";
import { Router } from "./partition.js";

/** A record is two fields of 32 bits: the left token, and the probability as a float. */
const [LEFT, PROBABILITY, FIELDS] = [0, 1, 2];

export class Outbox {
  /** The same memory, with a stretch of `room` fields for each partition. */
  private readonly tokens: Int32Array;
  private readonly floats: Float32Array;
  private readonly room: number;
  private readonly filled: Int32Array;
  private readonly sent: Spill[];
  private readonly router: Router;

  constructor(
    private readonly file: SpillFile,
    bounds: number[],
    unitCount: number,
    memory: number,
  ) {
    this.room = FIELDS * (clamp(memory / bounds.length, 1 << 10, 1 << 16) >> 3);
    this.tokens = new Int32Array(bounds.length * this.room);
    this.floats = new Float32Array(this.tokens.buffer);
    this.filled = new Int32Array(bounds.length);
    this.sent = bounds.map(() => []);
    this.router = new Router(bounds, unitCount);
  }

  /** Sends the probability of an n-gram that starts with `first` to where its extension by `left` lies. */
  send(left: number, first: number, probability: number): void {
    const partition = this.router.partitionOf(left, first);
    const at = partition * this.room + this.filled[partition];
    this.tokens[at + LEFT] = left;
    this.floats[at + PROBABILITY] = probability;
    if ((this.filled[partition] += FIELDS) === this.room) this.flush(partition);
  }

  /** What was sent to each partition. */
  finish(): Spill[] {
    this.sent.forEach((_, partition) => this.flush(partition));
    return this.sent;
  }

  private flush(partition: number): void {
    const bytes = new Uint8Array(this.tokens.buffer, 4 * partition * this.room, 4 * this.filled[partition]);
    this.file.append(bytes, this.sent[partition]);
    this.filled[partition] = 0;
  }
}

/** Gives the lower-order probability of each n-gram of a level in turn. More than fits is sorted in several passes. */
export class Inbox {
  /** For each first token, the rank of its first n-gram. */
  private readonly firstRanks: Float64Array;
  private readonly window: Float32Array;
  private windowStart: number;
  private at: number;

  /** `shuffled` is what every partition sent to this one, in the order of the senders. */
  constructor(
    private readonly shuffled: Spill,
    unitCount: number,
    memory: number,
  ) {
    const ranks = (this.firstRanks = new Float64Array(unitCount + 1));
    for (const records of new SpillReader(shuffled).raw()) countLefts(records, ranks);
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
    for (const records of new SpillReader(this.shuffled).raw())
      deliver(records, slots, new Int32Array(window.buffer));
  }
}

/** Counts each token one place after its own. */
function countLefts(records: Int32Array, counts: Float64Array): void {
  for (let at = 0; at < records.length; at += FIELDS) counts[records[at + LEFT] + 1]++;
}

function deliver(records: Int32Array, slots: Float64Array, window: Int32Array): void {
  for (let at = 0; at < records.length; at += FIELDS) {
    const slot = slots[records[at + LEFT]]++;
    if (slot >= 0 && slot < window.length) window[slot] = records[at + PROBABILITY];
  }
}
