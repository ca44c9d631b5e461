import { clamp } from "../../../base/math/arrays.js";
import { type Spill, SpillReader } from "../../../system/io/spill.js";
import { END_ID, MAX_ORDER, UNIT_BITS } from "../../model/vocabulary.js";

const WINDOW_END = -1;
const SAME_WINDOW = 0;
const EXHAUSTED = 0x7fffffff;
const OFFSET_BASE = MAX_ORDER + 1;

/**
 * Merges sorted runs of windows (see `runs.ts`) in a tree of losers with offset-value codes (Conner 1977).
 * A window's code packs where it first differs from the last window that beat it, and its token there.
 * Codes against the same window order as the windows do, so most matches compare two integers, and
 * the winner's code tells how much it shares with the window before.
 */
export class WindowMerger {
  /** The current window is `length` tokens of `tokens`, from `offset`. */
  readonly tokens: Int32Array;
  offset = 0;
  length = 0;
  /** How many tokens it shares with the window before: all of them, if another run had it too. */
  shared = 0;
  /** Its run, at the window's count. The caller reads that, and the left tokens if there are any. */
  reader: SpillReader;

  private readonly readers: SpillReader[];
  private readonly stride: number;
  private readonly lengths: Int32Array;
  private readonly codes: Int32Array;
  private readonly losers: Int32Array;
  private winner = -1;

  constructor(
    runs: Spill[],
    private readonly depth: number,
    memory: number,
  ) {
    const bufferBytes = clamp(Math.floor(memory / runs.length), 1 << 10, 1 << 16);
    this.readers = (runs.length ? runs : [[]]).map((run) => new SpillReader(run, bufferBytes));
    const count = this.readers.length;
    this.reader = this.readers[0];
    this.stride = depth + 1;
    this.tokens = new Int32Array(count * this.stride);
    this.lengths = new Int32Array(count);
    this.codes = new Int32Array(count);
    this.losers = new Int32Array(count);
  }

  /** Moves to the next window in order, if there is one. */
  next(): boolean {
    const { losers, codes } = this;
    let { winner } = this;
    if (winner < 0) winner = this.playFirstRound(1);
    else {
      this.advance(winner);
      for (let node = (winner + losers.length) >> 1; node > 0; node >>= 1) {
        const rival = losers[node];
        if (!this.beats(rival, winner)) continue;
        losers[node] = winner;
        winner = rival;
      }
    }
    const code = codes[winner];
    if (code === EXHAUSTED) return false;
    this.winner = winner;
    this.reader = this.readers[winner];
    this.offset = winner * this.stride;
    this.length = this.lengths[winner];
    this.shared = code === SAME_WINDOW ? this.length : OFFSET_BASE - (code >> UNIT_BITS);
    return true;
  }

  private playFirstRound(node: number): number {
    const count = this.losers.length;
    if (node >= count) {
      this.advance(node - count);
      return node - count;
    }
    const a = this.playFirstRound(2 * node);
    const b = this.playFirstRound(2 * node + 1);
    const aWins = this.beats(a, b);
    this.losers[node] = aWins ? b : a;
    return aWins ? a : b;
  }

  /** Whether run `a` comes before run `b`. Leaves the loser's code relative to the winner. */
  private beats(a: number, b: number): boolean {
    const code = this.codes[a];
    return code === this.codes[b] ? this.breakTie(a, b, code) : code < this.codes[b];
  }

  private breakTie(a: number, b: number, code: number): boolean {
    if (code === SAME_WINDOW || code === EXHAUSTED) return false;
    const { tokens, stride } = this;
    for (let at = OFFSET_BASE - (code >> UNIT_BITS) + 1; ; at++) {
      const tokenA = tokens[a * stride + at];
      const tokenB = tokens[b * stride + at];
      if (tokenA !== tokenB) {
        this.codes[tokenA < tokenB ? b : a] = codeOf(at, Math.max(tokenA, tokenB));
        return tokenA < tokenB;
      }
      if (tokenA === WINDOW_END) {
        this.codes[a] = SAME_WINDOW;
        return false;
      }
    }
  }

  private advance(run: number): void {
    const reader = this.readers[run];
    if (reader.done) {
      this.codes[run] = EXHAUSTED;
      return;
    }
    const { tokens } = this;
    const offset = run * this.stride;
    const shared = reader.read();
    let length = shared;
    let token;
    do tokens[offset + length++] = token = reader.read();
    while (token !== END_ID && length < this.depth);
    tokens[offset + length] = WINDOW_END;
    this.lengths[run] = length;
    this.codes[run] = codeOf(shared, tokens[offset + shared]);
  }
}

function codeOf(offset: number, token: number): number {
  return ((OFFSET_BASE - offset) << UNIT_BITS) | token;
}
