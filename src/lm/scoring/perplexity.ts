import { range } from "../../base/math/arrays.js";
import { MAX_ORDER } from "../model/vocabulary.js";
import type { ScoredLines } from "./text-scorer.js";
import type { WordFinder } from "./word-finder.js";

export interface Figures {
  words: number;
  /** With each sentence's `</s>`. */
  tokens: number;
  tokenPerplexity: number;
  wordPerplexity: number;
  bitsPerWord: number;
  /** Over the letters of the words, and one space or line end after each. */
  bitsPerCharacter: number;
}

export interface Perplexity extends Figures {
  sentences: number;
  /** Tokens that the model lacks, and every literal `<unk>`. */
  oov: number;
  /** Per token, without the unknown tokens; per word and character, without the words that hold one. */
  withoutOov: Figures;
  /** How many tokens got their probability from a unigram, a bigram and so on. */
  hitsByOrder: number[];
}

/** Many unknown tokens to a word can take it past what a number holds. The bits per word are exact even then. */
function perplexityOf(logProb: number, count: number): number {
  return count === 0 ? NaN : Math.min(10 ** (-logProb / count), Number.MAX_VALUE);
}

class Sums {
  words = 0;
  characters = 0;
  tokens = 0;
  tokenLog = 0;
  wordLog = 0;

  addToken(logProb: number): void {
    this.tokens++;
    this.tokenLog += logProb;
  }

  addWord(letters: number): void {
    this.words++;
    this.characters += letters + 1;
  }

  figures(): Figures {
    const { words, tokens, tokenLog, wordLog } = this;
    const bits = -wordLog * Math.log2(10);
    return {
      words,
      tokens,
      tokenPerplexity: perplexityOf(tokenLog, tokens),
      wordPerplexity: perplexityOf(wordLog, words),
      bitsPerWord: bits / words,
      bitsPerCharacter: bits / this.characters,
    };
  }
}

/** Adds up the scores of sentences. */
export class PerplexityTally {
  private sentences = 0;
  private readonly all = new Sums();
  private readonly known = new Sums();
  private readonly hits = new Float64Array(MAX_ORDER + 1);

  /** A line without tokens is no sentence. */
  add(lines: ScoredLines, finder: WordFinder): void {
    const { all, known, hits } = this;
    const { starts, logProbs, orders } = lines;
    for (let line = 0; line + 1 < starts.length; line++) {
      if (starts[line + 1] === starts[line] + 2) continue;
      this.sentences++;
      for (let at = starts[line] + 1; at < starts[line + 1]; at++) {
        all.addToken(logProbs[at]);
        all.wordLog += logProbs[at];
        known.wordLog += logProbs[at];
        if (orders[at] > 0) known.addToken(logProbs[at]);
        hits[orders[at]]++;
      }
      for (let word = 0, words = finder.find(lines, line); word < words; word++) {
        let logProb = 0;
        let isKnown = true;
        for (let at = finder.firsts[word]; at <= finder.lasts[word]; at++) {
          logProb += logProbs[at];
          isKnown &&= orders[at] > 0;
        }
        all.addWord(finder.letters[word]);
        if (isKnown) known.addWord(finder.letters[word]);
        else known.wordLog -= logProb;
      }
    }
  }

  result(order: number): Perplexity {
    const { words, tokens, ...figures } = this.all.figures();
    return {
      sentences: this.sentences,
      words,
      tokens,
      oov: tokens - this.known.tokens,
      ...figures,
      withoutOov: this.known.figures(),
      hitsByOrder: range(order).map((at) => this.hits[at + 1]),
    };
  }
}
