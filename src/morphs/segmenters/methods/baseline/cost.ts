import { Memo, logChoose, logFactorial, nLogN } from "../../../../base/math/logs.js";

/** Morfessor Baseline's description length in nats (Virpioja et al. 2013), kept as running sums. */
export class BaselineCost {
  /** B, the words in the data, after dampening. */
  words = 0;
  /** B′, N′ and Σ c′·ln c, where primes count the annotated words. */
  annotatedWords = 0;
  annotatedTokens = 0;
  annotatedSum = 0;
  /** N and Σ c·ln c over the counts c of morphs. */
  morphTokens = 0;
  morphSum = 0;
  /** M, the morphs in the lexicon. */
  morphTypes = 0;
  /** L and Σ k·ln k over the counts k of letters in the lexicon. */
  letterTokens = 0;
  letterSum = 0;
  private readonly letterCounts: Int32Array;

  // The terms of the cost, grouped by the one sum that each depends on.
  private readonly nLogN = new Memo(nLogN);
  private readonly logFactorial = new Memo(logFactorial);
  private readonly ofTypes = new Memo((m) => nLogN(m) + logFactorial(m) + logFactorial(m - 1));
  private readonly ofSymbols: Memo;
  private readonly oneMore = new Memo((k) => nLogN(k + 1) - nLogN(k));

  constructor(
    private readonly letters: Int32Array,
    alphabetSize: number,
    /** α, the weight of the data against the lexicon. A higher one gives longer morphs. */
    public corpusWeight: number,
    /** β, the weight of the annotations. */
    private readonly annotationWeight = 0,
  ) {
    this.letterCounts = new Int32Array(alphabetSize);
    this.ofSymbols = new Memo((symbols) => nLogN(symbols) + logChoose(symbols - 1, alphabetSize));
  }

  /**
   * α·[(N+B)·ln(N+B) − B·ln B − Σ c·ln c] + ln C(N−1, M−1)
   *   + (L+M)·ln(L+M) − M·ln M − Σ k·ln k − ln M! + ln C(L+M−1, alphabet size)
   *   + β·[(N′+B′)·ln(N+B) − B′·ln B − Σ c′·ln c]
   */
  get total(): number {
    return (
      this.priceWith(0, 0, 0, 0, 0) -
      this.corpusWeight * nLogN(this.words) -
      this.annotationWeight * this.annotatedWords * Math.log(this.words)
    );
  }

  /** How many plain words an annotated one weighs. */
  get annotatedShare(): number {
    return this.annotationWeight / this.corpusWeight;
  }

  /** The cost, but for a constant, if each sum grew by the given amount. */
  priceWith(
    morphTokens: number,
    morphSum: number,
    morphTypes: number,
    letterTokens: number,
    letterSum: number,
  ): number {
    const n = this.morphTokens + morphTokens;
    const m = this.morphTypes + morphTypes;
    const data = this.nLogN.at(n + this.words) - (this.morphSum + morphSum);
    const counts = this.logFactorial.at(n - 1) - this.logFactorial.at(n - m);
    const spellings = this.ofSymbols.at(this.letterTokens + letterTokens + m) - (this.letterSum + letterSum);
    const plain = this.corpusWeight * data + counts + spellings - this.ofTypes.at(m);
    if (this.annotatedWords === 0) return plain;
    return (
      plain +
      this.annotationWeight *
        ((this.annotatedTokens + this.annotatedWords) * Math.log(n + this.words) - this.annotatedSum)
    );
  }

  /** Records a new count for the morph spelled by `length` letters from `start`. */
  recount(start: number, length: number, before: number, after: number): void {
    this.morphTokens += after - before;
    this.morphSum += nLogN(after) - nLogN(before);
    if (before !== 0 && after !== 0) return;
    const step = before === 0 ? 1 : -1;
    this.morphTypes += step;
    this.letterTokens += step * length;
    for (let at = start; at < start + length; at++) {
      const count = (this.letterCounts[this.letters[at]] += step);
      this.letterSum += step * this.oneMore.at(step > 0 ? count - 1 : count);
    }
  }

  /** Sets `prefixes[i]` and `suffixes[i]` to what `letterSum` would gain from the first or last i letters of a string. */
  spellingGains(start: number, length: number, prefixes: Float64Array, suffixes: Float64Array): void {
    const { letterCounts, letters, oneMore } = this;
    let gain = 0;
    for (let at = 0; at < length; at++)
      prefixes[at + 1] = gain += oneMore.at(letterCounts[letters[start + at]]++);
    // Taking the letters out again from the front leaves each suffix in turn.
    for (let at = 0; at < length; at++) {
      suffixes[length - at] = gain;
      gain -= oneMore.at(--letterCounts[letters[start + at]]);
    }
  }
}
