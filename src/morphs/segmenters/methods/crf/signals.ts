import type { Spelling } from "../../../../text/normalize/spelling.js";
import { cutsOf } from "../../cuts.js";
import type { Segmenter } from "../../segmenter.js";
import { baseline } from "../baseline/index.js";
import type { BaselineModel } from "../baseline/model.js";
import { VarietyTrie } from "./variety.js";

/** What the unlabelled words teach. */
export interface Unlabelled {
  /** `wordsByLevel[n]` has the words seen about 2^n times, separated by spaces. */
  wordsByLevel: string[];
  morfessors: BaselineModel[];
}

/** The real-valued signals of Ruokolainen et al. (2014) at each cut of a word: letter varieties and Morfessor's cuts. */
export class Signals {
  private readonly starts: VarietyTrie;
  private readonly ends: VarietyTrie;
  private readonly morfessors: Segmenter[];

  constructor({ wordsByLevel, morfessors }: Unlabelled, spelling: Spelling) {
    const groups = wordsByLevel.map((text) => text.split(" ").filter(Boolean));
    const [words, levels] = [groups.flat(), groups.flatMap((group, level) => group.map(() => level + 1))];
    this.starts = new VarietyTrie(words, levels, false);
    this.ends = new VarietyTrie(words, levels, true);
    this.morfessors = morfessors.map((model) => baseline.load(model, spelling));
  }

  at(word: string, cuts: number[]): number[][] {
    const { starts, ends } = this;
    const [forwards, backwards] = [starts.walk(word, 0), ends.walk(word, word.length)];
    const proposals = this.morfessors.map((segmenter) => new Set(cutsOf(segmenter.split(word))));
    return cuts.map((cut) => {
      const signals = proposals.map((proposed) => +proposed.has(cut));
      starts.describeCut(forwards, cut, signals);
      ends.describeCut(backwards, word.length - cut, signals);
      starts.describeInnerWord(starts.walk(word, cut), signals);
      ends.describeInnerWord(ends.walk(word, cut), signals);
      return signals;
    });
  }
}
