import { joinTokens } from "../../markers/join.js";
import type { Marking } from "../../markers/mark.js";
import { withRoom } from "../../math/arrays.js";
import { SENTENCE_END, SENTENCE_START, splitAtSpaces } from "../../text/symbols.js";
import { END_ID, START_ID, UNKNOWN_ID, canonicalUnit } from "../vocabulary.js";
import { type BackoffModel, ROOT, Scorer } from "./backoff-model.js";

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

/** The tokens of a line of a token stream. */
export function sentenceOf(line: string): string[] {
  return splitAtSpaces(line)
    .filter((token) => token !== SENTENCE_START && token !== SENTENCE_END)
    .map(canonicalUnit);
}

/** Makes a placeholder for every n-gram that scoring `sentence` can ask `model` for. */
export function reserveNgrams(model: BackoffModel, sentence: string[]): void {
  const ids = [START_ID, ...sentence.map((token) => model.units.addText(token)), END_ID];
  for (let start = 0; start < ids.length; start++) {
    const end = Math.min(start + model.order, ids.length);
    for (let at = start, node = ROOT; at < end; at++) node = model.reach(node, ids[at]);
  }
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
  sentences = 0;
  private readonly all = new Sums();
  private readonly known = new Sums();
  private hits = new Float64Array(0);

  add(model: BackoffModel, marking: Marking, sentences: Iterable<string[]>): void {
    const { all, known } = this;
    const scorer = new Scorer(model);
    this.hits = withRoom(this.hits, model.order + 1);
    for (const sentence of sentences) {
      const unknown: boolean[] = [];
      scorer.startSentence();
      const scores = [...sentence, SENTENCE_END].map((token) => {
        const unit = model.units.findText(token);
        const score = scorer.next(unit);
        const isUnknown = unit === UNKNOWN_ID || scorer.hitOrder === 0;
        unknown.push(isUnknown);
        for (const sums of isUnknown ? [all] : [all, known]) {
          sums.tokens++;
          sums.tokenLog += score;
        }
        if (!isUnknown) this.hits[scorer.hitOrder]++;
        all.wordLog += score;
        known.wordLog += score;
        return score;
      });
      for (const { text, first, last } of joinTokens(sentence, marking)) {
        const isUnknown = unknown.slice(first, last + 1).includes(true);
        for (const sums of isUnknown ? [all] : [all, known]) {
          sums.words++;
          sums.characters += [...text].length + 1;
        }
        if (isUnknown) for (let at = first; at <= last; at++) known.wordLog -= scores[at];
      }
      this.sentences++;
    }
  }

  result(): Perplexity {
    const { words, tokens, ...figures } = this.all.figures();
    return {
      sentences: this.sentences,
      words,
      tokens,
      oov: tokens - this.known.tokens,
      ...figures,
      withoutOov: this.known.figures(),
      hitsByOrder: [...this.hits.subarray(1)],
    };
  }
}
