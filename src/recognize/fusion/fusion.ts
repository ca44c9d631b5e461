/** Shallow fusion: what a language model adds to the next tokens of another model's search. */
import { entryOf, tally } from "../../base/math/arrays.js";
import type { ByteScorer, FusionWeights, TextState } from "../../lm/prefix/byte-scorer.js";

/** A search reorders its hypotheses at each step, so their states are found by their tokens, in a trie. */
interface Hypothesis {
  text: TextState;
  /** Whether a token of no text, such as a timestamp, came after its last text. */
  isCut: boolean;
  next?: Map<number, Hypothesis>;
}

/** The trie starts afresh at this size. The next step then scores its hypotheses again from their start. */
const MOST_HYPOTHESES = 50_000;
/** A text is in a loop if so many of its last tokens are repeats. Only the `history` is searched for them. */
const LOOP = { tokens: 12, repeats: 8, history: 128 };
/** What a token in a loop pays for each earlier round, before the model's weight. */
const ROUND_COST = 3;

export class Fusion {
  private root!: Hypothesis;
  private size = Infinity;

  constructor(
    private readonly scorer: ByteScorer,
    private readonly tokenBytes: Uint8Array[],
    /** The token that ends a text. */
    private readonly end: number | undefined,
  ) {}

  /** The change of score for each of `candidates` after `tokens`. */
  changesAfter(tokens: number[], candidates: number[], weights: FusionWeights): number[] {
    const { scorer } = this;
    const { text, isCut } = this.hypothesisOf(tokens);
    const before = scorer.scoreOf(text, weights);
    const rounds = roundsOfLoop(tokens.filter((token) => this.isText(token)).slice(-LOOP.history));
    return candidates.map((token) => {
      // With timestamps, a text may end where the window of sound does, in the middle of a sentence.
      if (token === this.end) return scorer.finalScoreOf(text, weights, !isCut) - before;
      if (!this.isText(token)) return 0;
      const change = scorer.scoreOf(scorer.extend(text, this.tokenBytes[token]), weights) - before;
      // An n-gram model likes a loop of common words, and a search that divides by the length would never leave it.
      return change - weights.lmWeight * ROUND_COST * (rounds?.get(token) ?? 0);
    });
  }

  private isText(token: number): boolean {
    return this.tokenBytes[token]?.length > 0;
  }

  private hypothesisOf(tokens: number[]): Hypothesis {
    if (this.size > MOST_HYPOTHESES) [this.root, this.size] = [{ text: this.scorer.start, isCut: false }, 0];
    let hypothesis = this.root;
    for (const token of tokens) {
      const { text } = hypothesis;
      hypothesis = entryOf((hypothesis.next ??= new Map()), token, () => {
        this.size++;
        if (this.isText(token))
          return { text: this.scorer.extend(text, this.tokenBytes[token]), isCut: false };
        return { text, isCut: text !== this.scorer.start };
      });
    }
    return hypothesis;
  }
}

/**
 * How often each token has followed the last one, if the text is in a loop: if most of its last tokens are in pairs
 * that came twice before. People repeat themselves too, so a second time does not count.
 */
function roundsOfLoop(tokens: number[]): Map<number, number> | undefined {
  const followers = new Map<number, Map<number, number>>();
  let repeats = 0;
  for (let at = 1; at < tokens.length; at++) {
    const counts = entryOf(followers, tokens[at - 1], () => new Map<number, number>());
    tally(counts, tokens[at]);
    if (at >= tokens.length - LOOP.tokens && counts.get(tokens[at])! > 2) repeats++;
  }
  return repeats >= LOOP.repeats ? followers.get(tokens.at(-1)!) : undefined;
}
