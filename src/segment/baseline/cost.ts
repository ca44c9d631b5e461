import { logChoose, logFactorial, nLogN } from "../../math/logs.js";

/** Morfessor Baseline's description length in nats (Virpioja et al. 2013), kept as running sums. */
export class BaselineCost {
  /** B, the words in the data, after dampening. */
  words = 0;
  /** N and Σ c·ln c over the counts c of morphs. */
  morphTokens = 0;
  morphSum = 0;
  /** M, the morphs in the lexicon. */
  morphTypes = 0;
  /** L and Σ k·ln k over the counts k of letters in the lexicon. */
  letterTokens = 0;
  letterSum = 0;
  private readonly letterCounts: Int32Array;

  constructor(
    private readonly letters: Int32Array,
    private readonly alphabetSize: number,
    /** α, the weight of the data against the lexicon. A higher one gives longer morphs. */
    public corpusWeight: number,
  ) {
    this.letterCounts = new Int32Array(alphabetSize);
  }

  get total(): number {
    return this.totalWith(0, 0, 0, 0, 0);
  }

  /** The cost if each sum grew by the given amount. */
  totalWith(
    morphTokens: number,
    morphSum: number,
    morphTypes: number,
    letterTokens: number,
    letterSum: number,
  ): number {
    const n = this.morphTokens + morphTokens;
    const m = this.morphTypes + morphTypes;
    const symbols = this.letterTokens + letterTokens + m;
    const data = nLogN(n + this.words) - nLogN(this.words) - (this.morphSum + morphSum);
    const spellings = nLogN(symbols) - nLogN(m) - (this.letterSum + letterSum) - logFactorial(m);
    return (
      this.corpusWeight * data +
      logChoose(n - 1, m - 1) +
      spellings +
      logChoose(symbols - 1, this.alphabetSize)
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
      this.letterSum += nLogN(count) - nLogN(count - step);
    }
  }

  /** Sets `gains[i]` to what `letterSum` would gain from i letters, read from `first` in steps of `direction`. */
  spellingGains(first: number, direction: 1 | -1, length: number, gains: Float64Array): void {
    const { letterCounts, letters } = this;
    for (let taken = 0; taken < length; taken++) {
      const count = letterCounts[letters[first + direction * taken]]++;
      gains[taken + 1] = gains[taken] + nLogN(count + 1) - nLogN(count);
    }
    for (let taken = 0; taken < length; taken++) letterCounts[letters[first + direction * taken]]--;
  }
}
