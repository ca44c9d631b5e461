const MEMO_SIZE = 1 << 13;

/**
 * Remembers a function of whole numbers. Description lengths ask for it at counts that stay close to
 * their last values, so a small table indexed by the low bits nearly always has the answer.
 */
export class Memo {
  private readonly entries = new Float64Array(2 * MEMO_SIZE).fill(NaN);

  constructor(private readonly compute: (n: number) => number) {}

  at(n: number): number {
    const slot = 2 * (n & (MEMO_SIZE - 1));
    if (this.entries[slot] !== n) this.remember(slot, n);
    return this.entries[slot + 1];
  }

  private remember(slot: number, n: number): void {
    this.entries[slot] = n;
    this.entries[slot + 1] = this.compute(n);
  }
}

const N_LOG_N = new Memo((n) => (n > 1 ? n * Math.log(n) : 0));

// Stirling's approximation from 20 on, as in Morfessor.
const LOG_FACTORIAL = new Memo((n) => {
  if (n >= 20) return n * Math.log(n) - n + 0.5 * Math.log(2 * Math.PI * n);
  let total = 0;
  for (let factor = 2; factor <= n; factor++) total += Math.log(factor);
  return total;
});

export function nLogN(n: number): number {
  return N_LOG_N.at(n);
}

export function logFactorial(n: number): number {
  return LOG_FACTORIAL.at(n);
}

export function exp10(logarithm: number): number {
  return Math.exp(logarithm * Math.LN10);
}

/** ln C(n, k) */
export function logChoose(n: number, k: number): number {
  return logFactorial(n) - logFactorial(k) - logFactorial(n - k);
}

/** KL divergence, in nats, between two coins. */
export function binaryDivergence(p: number, q: number): number {
  return p * Math.log(p / q) + (p < 1 ? (1 - p) * Math.log((1 - p) / Math.max(1 - q, 1e-9)) : 0);
}
