/** Scores a tagger against a treebank. */
import type { Tagger } from "./tagger.js";
import type { TaggedWord } from "./words.js";

/** The shares of right labels and lemmas, which are 0 where there are no words. */
export interface Shares {
  words: number;
  tags: number;
  lemmas: number;
}

export interface Accuracy extends Shares {
  /** Over the forms that training did not have. */
  unseen: Shares;
}

export class Scorer {
  private readonly all = { words: 0, tags: 0, lemmas: 0 };
  private readonly unseen = { words: 0, tags: 0, lemmas: 0 };

  constructor(private readonly tagger: Tagger) {}

  add(gold: TaggedWord[], tagged = this.tagger.tag(gold)): void {
    tagged.forEach(({ form, label, lemma }, at) => {
      for (const counts of this.tagger.knows(form) ? [this.all] : [this.all, this.unseen]) {
        counts.words++;
        if (label === gold[at].label) counts.tags++;
        if (lemma === gold[at].lemma) counts.lemmas++;
      }
    });
  }

  get accuracy(): Accuracy {
    return { ...sharesOf(this.all), unseen: sharesOf(this.unseen) };
  }
}

function sharesOf({ words, tags, lemmas }: Shares): Shares {
  return { words, tags: tags / (words || 1), lemmas: lemmas / (words || 1) };
}
