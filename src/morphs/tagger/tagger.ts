/** A trained tagger at work. */
import { range } from "../../base/math/arrays.js";
import { Chain } from "./chain.js";
import type { Dictionary } from "./dictionary.js";
import { Features } from "./features.js";
import { Lemmatizer } from "./lemmatizer.js";
import type { Weights } from "./weights.js";
import type { TaggedWord, Word } from "./words.js";

/** A longer sentence is tagged in pieces, so that a book on one line needs no more room for its search. */
const LONGEST_PIECE = 2000;

export interface TaggerModel {
  order: number;
  dictionary: Dictionary;
  labelWeights: Weights;
  lemmaWeights: Weights;
}

export class Tagger {
  private readonly chain: Chain;
  private readonly features: Features;
  private readonly lemmatizer: Lemmatizer;

  constructor(readonly model: TaggerModel) {
    const { order, dictionary, labelWeights, lemmaWeights } = model;
    this.chain = new Chain(dictionary.labels, order, labelWeights);
    this.features = new Features(dictionary, labelWeights);
    this.lemmatizer = new Lemmatizer(dictionary, lemmaWeights);
  }

  tag(words: Word[]): TaggedWord[] {
    if (words.length <= LONGEST_PIECE) return this.tagPiece(words);
    return range(Math.ceil(words.length / LONGEST_PIECE)).flatMap((piece) =>
      this.tagPiece(words.slice(piece * LONGEST_PIECE, (piece + 1) * LONGEST_PIECE)),
    );
  }

  knows(form: string): boolean {
    return this.model.dictionary.ofForm(form).length > 0;
  }

  private tagPiece(given: Word[]): TaggedWord[] {
    const { chain } = this;
    const words = given.map(({ form, candidates }) => ({ form: form.normalize("NFC"), candidates }));
    const described = words.map((word) => this.features.describe(word));
    const path = chain.search([...this.features.inContext(described), chain.end]);
    return described.map(({ columns, lemmas }, at) => {
      const label = columns[path[at]][0];
      const lemma = (lemmas[path[at]] ??= this.lemmatizer.lemmaOf(words[at], label));
      return { form: given[at].form, lemma, label: chain.labels.names[label] };
    });
  }
}
