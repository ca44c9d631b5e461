import { Random } from "../../base/math/random.js";

/** The natural logarithm of the probability of the piece from letter `start` to `end`, or minus infinity. */
type PieceScorer = (piece: string, start: number, end: number) => number;

/** Draws splits in proportion to their probability to the power `alpha`, for subword regularization (Kudo 2018). */
export class SplitSampler {
  private readonly random: Random;

  constructor(
    readonly alpha: number,
    seed: number,
  ) {
    this.random = new Random(seed);
  }

  /** Sums over the splits of each ending, and then draws from the start. Each letter must have a score. */
  draw(letters: string[], longest: number, scoreOf: PieceScorer): string[] {
    const logSums = new Float64Array(letters.length + 1);
    const waysOn = (start: number): [end: number, logWeight: number][] => {
      const ways: [number, number][] = [];
      for (let end = start + 1, piece = ""; end <= Math.min(letters.length, start + longest); end++) {
        const score = scoreOf((piece += letters[end - 1]), start, end);
        if (score > -Infinity) ways.push([end, this.alpha * score + logSums[end]]);
      }
      return ways;
    };
    const ways: ReturnType<typeof waysOn>[] = [];
    for (let start = letters.length - 1; start >= 0; start--) {
      ways[start] = waysOn(start);
      const most = Math.max(...ways[start].map(([, logWeight]) => logWeight));
      logSums[start] =
        most + Math.log(ways[start].reduce((total, [, logWeight]) => total + Math.exp(logWeight - most), 0));
    }

    const pieces: string[] = [];
    for (let start = 0; start < letters.length;) {
      let left = this.random.next();
      const [end] =
        ways[start].find(([, logWeight]) => (left -= Math.exp(logWeight - logSums[start])) < 0) ??
        ways[start][0];
      pieces.push(letters.slice(start, end).join(""));
      start = end;
    }
    return pieces;
  }
}
