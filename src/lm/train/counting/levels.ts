import { type Spill, type SpillFile, SpillReader, SpillWriter } from "../../../system/io/spill.js";
import { Followers } from "../kneser-ney.js";

/**
 * One order of a partition's trie, with its n-grams in ARPA order. The children of the first n-gram come
 * first in the next level, and so on, so a walk reads each level from start to end.
 */
export interface Level {
  /** For each n-gram: its last token, and how many children it has. Enough to walk through. */
  shape: Spill;
  /** For each n-gram: its count, its adjusted count, and its `Followers` if it has children. */
  counts: Spill;
  /** For each n-gram whose adjusted count is the number of distinct tokens before it: those tokens. */
  leftTokens: Spill;
}

export class LevelWriter {
  readonly leftTokens: SpillWriter;
  private readonly shape: SpillWriter;
  private readonly counts: SpillWriter;

  constructor(file: SpillFile) {
    [this.shape, this.counts, this.leftTokens] = [0, 1, 2].map(() => new SpillWriter(file, 1 << 17));
  }

  write(token: number, count: number, adjusted: number, children: number, followers: Followers): void {
    const { shape, counts } = this;
    shape.writePair(token, children);
    counts.writePair(count, adjusted);
    if (children === 0) return;
    counts.writePair(followers.total, followers.pruned);
    // An only child is the usual case, and the two sums tell the rest.
    if (children === 1) return;
    counts.writePair(followers.once, followers.twice);
    counts.write(followers.more);
  }

  finish(): Level {
    return { shape: this.shape.finish(), counts: this.counts.finish(), leftTokens: this.leftTokens.finish() };
  }
}

/** A cursor over a level. Move it with `next` throughout, or with `nextShape` throughout. */
export class LevelReader {
  token = 0;
  children = 0;
  count = 0;
  adjusted = 0;
  readonly followers = new Followers();
  private readonly shape: SpillReader;
  private readonly counts: SpillReader;

  constructor(level: Level) {
    this.shape = new SpillReader(level.shape);
    this.counts = new SpillReader(level.counts);
  }

  get done(): boolean {
    return this.shape.done;
  }

  nextShape(): void {
    this.token = this.shape.readPair();
    this.children = this.shape.second;
  }

  next(): void {
    const { counts, followers } = this;
    this.nextShape();
    this.count = counts.readPair();
    this.adjusted = counts.second;
    followers.clear();
    if (this.children === 0) return;
    const total = counts.readPair();
    if (this.children === 1) return followers.add(total, counts.second === 0);
    followers.total = total;
    followers.pruned = counts.second;
    followers.once = counts.readPair();
    followers.twice = counts.second;
    followers.more = counts.read();
  }
}
