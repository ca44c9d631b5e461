/** Finds the lemma of a tagged word: the analyzer's, the treebank's, or else that of the best edit of its ending. */
import type { LabelDictionary } from "./dictionary.js";
import { HashedWord, hashOf } from "../../text/hashed-word.js";
import { type Choice, type FeatureWeights, argMax, magnitude, mark } from "./weights.js";
import { type Word, lowerCase, shapeOf } from "./words.js";

const LONGEST_SUFFIX = 7;
/** An edit that the label never had is tried if it gives a known lemma, or if its word class had it this often. */
const USUAL_EDIT = 20;
/** The columns of weights: two for what becomes of capitals, then one for each edit. */
const [LOWERED, KEPT, FIRST_EDIT] = [0, 1, 2];
/** The kinds of feature and of mark, which stored taggers have. A label is the kind for a suffix with that label. */
const KIND = { part: -1, shape: -2, suffix: -3 };
const MARK = { knownLemma: 0, lemmaOfWord: 1, head: 2, editOfLabel: 3 };

export interface LemmaChoice extends Choice {
  lemmas: string[];
}

export function lemmaWidth({ edits }: LabelDictionary): number {
  return FIRST_EDIT + edits.all.length;
}

export class Lemmatizer {
  constructor(
    private readonly dictionary: LabelDictionary,
    private readonly weights: FeatureWeights,
  ) {}

  lemmaOf({ form, candidates }: Word, label: number): string {
    const name = this.dictionary.labels.names[label];
    const proposed = candidates?.filter((one) => one.label === name && one.lemma).map(({ lemma }) => lemma);
    const known = this.lookUp(form, label);
    if (proposed?.length) return proposed.find((lemma) => lemma === known) ?? proposed[0];
    if (known !== undefined) return known;
    const choice = this.choiceOf(form, label);
    if (choice.lemmas.length < 2) return choice.lemmas[0] ?? form;
    const scores = new Float64Array(choice.lemmas.length);
    this.weights.addChoice(choice, scores);
    return choice.lemmas[argMax(scores)];
  }

  lookUp(form: string, label: number): string | undefined {
    return this.dictionary.ofForm(form).find((entry) => entry[1] === label)?.[2];
  }

  choiceOf(form: string, label: number): LemmaChoice {
    const { dictionary } = this;
    const wordClass = dictionary.labels.classes[label];
    const word = new HashedWord(lowerCase(form));
    const cases = word.text === form ? [word] : [word, new HashedWord(form)];
    const entries = dictionary.ofWord(word.text);
    const choice: LemmaChoice = {
      lemmas: [],
      columns: [],
      marks: [],
      rows: this.rowsOf(form, word, label),
      vague: 0,
    };
    dictionary.forEachEdit(word, label, (edit, ofClass, ofLabel) => {
      const isKnown = dictionary.givesLemma(word, edit);
      if (!ofLabel && !isKnown && ofClass < USUAL_EDIT) return;
      const lemmas = cases.map(({ text }) => text.slice(0, text.length - edit.removed) + edit.added);
      if (lemmas[1] === lemmas[0]) lemmas.pop();
      const head = isKnown ? 1 : ofLabel && dictionary.lengthOfHead(lemmas[0]);
      lemmas.forEach((lemma, at) => {
        choice.lemmas.push(lemma);
        choice.columns.push(
          lemmas.length === 1 ? [FIRST_EDIT + edit.id] : [FIRST_EDIT + edit.id, at ? KEPT : LOWERED],
        );
        choice.marks.push(
          mark(
            MARK.knownLemma,
            isKnown ? 1 + magnitude(dictionary.countLemma(cases[at], edit, wordClass), 6) : 0,
          ),
          mark(MARK.lemmaOfWord, Number(entries.some((entry) => entry[2] === lemma))),
          mark(MARK.head, Math.min(head, 8)),
          mark(MARK.editOfLabel, magnitude(ofLabel, 12)),
        );
      });
    });
    return choice;
  }

  private rowsOf(form: string, { suffixes }: HashedWord, label: number): number[] {
    const { weights } = this;
    const { columns, classes } = this.dictionary.labels;
    const rows = columns[label].map((column) => weights.row(KIND.part, column));
    rows.push(weights.row(KIND.shape, hashOf(shapeOf(form), classes[label])));
    for (let length = 1; length <= LONGEST_SUFFIX && length < suffixes.length; length++)
      rows.push(weights.row(KIND.suffix, suffixes[length]), weights.row(label, suffixes[length]));
    return rows;
  }
}
