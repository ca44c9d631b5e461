/** A trained tagger at work. */
import { range } from "../../base/math/arrays.js";
import { LabelChain } from "./chain.js";
import type { LabelDictionary } from "./dictionary.js";
import { TaggerFeatures } from "./features.js";
import { Lemmatizer } from "./lemmatizer.js";
import type { FeatureWeights } from "./weights.js";
import type { TaggedWord, Word } from "./words.js";

/** A longer sentence is tagged in pieces, so that a book on one line needs no more room for its search. */
const LONGEST_PIECE = 2000;

export interface TaggerModel {
  order: number;
  dictionary: LabelDictionary;
  labelWeights: FeatureWeights;
  lemmaWeights: FeatureWeights;
}

export class Tagger {
  private readonly chain: LabelChain;
  private readonly features: TaggerFeatures;
  private readonly lemmatizer: Lemmatizer;

  constructor(readonly model: TaggerModel) {
    const { order, dictionary, labelWeights, lemmaWeights } = model;
    this.chain = new LabelChain(dictionary.labels, order, labelWeights);
    this.features = new TaggerFeatures(dictionary, labelWeights);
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
