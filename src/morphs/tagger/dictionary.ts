/** What the training words tell without any weights: their labels, lemmas, suffixes and edits. */
import { compareText } from "../../base/math/arrays.js";
import { type EditScript, Edits, LONGEST_ENDING } from "./edits.js";
import { Guesser } from "./guesser.js";
import { HashedWord, hashOf } from "../../text/hashed-word.js";
import type { LabelSet } from "./labels.js";
import { HashTable } from "./hash-table.js";
import { type TaggedWord, lowerCase } from "./words.js";

export type WordFormEntry = [form: string, label: number, lemma: string, count: number];

/** Of the last part of a compound. */
const [SHORTEST_HEAD, LONGEST_HEAD] = [4, 16];
/** The rows of `lemmas`, which count word classes. */
const [LOWER_CASED, AS_WRITTEN] = [0, 1];
/** In `editsByEnding`, the kind of a row is a label, or one of these. */
const ANY_LABEL = -1;
const ofClass = (wordClass: number): number => -2 - wordClass;

/** The distinct words of a treebank by label, with the commonest lemma of each first. */
export function entriesOf(words: TaggedWord[], labels: LabelSet): WordFormEntry[] {
  const entries = new Map<string, WordFormEntry>();
  for (const { form, label, lemma } of words) {
    const id = labels.idOf(label)!;
    const key = `${form}\t${id}\t${lemma}`;
    const entry = entries.get(key);
    if (entry) entry[3]++;
    else entries.set(key, [form, id, lemma, 1]);
  }
  return [...entries.values()].sort((a, b) => a[1] - b[1] || b[3] - a[3] || compareText(a[0], b[0]));
}

export class LabelDictionary {
  private readonly byWord = new Map<string, WordFormEntry[]>();
  /** Words with capitals take other labels, so they have the second. */
  private readonly guessers: Guesser[];
  private readonly lemmas = new HashTable();
  private readonly labelsByWord = new HashTable();
  private readonly editsByEnding = new HashTable();
  private readonly labelsByEdit = new HashTable();

  /** Dictionaries that share their `edits` number them alike. */
  constructor(
    readonly entries: WordFormEntry[],
    readonly labels: LabelSet,
    readonly edits = new Edits(),
  ) {
    this.guessers = [new Guesser(labels.edge), new Guesser(labels.edge)];
    for (const entry of entries) this.add(entry);
  }

  /** The entries of a lower-cased word, however it was written. */
  ofWord(word: string): WordFormEntry[] {
    return this.byWord.get(word) ?? [];
  }

  ofForm(form: string): WordFormEntry[] {
    return this.ofWord(lowerCase(form)).filter((entry) => entry[0] === form);
  }

  /** The words that end in a full stop, in lower case and without it. */
  abbreviations(): string[] {
    return [...this.byWord.keys()].filter((word) => /\p{L}\.$/u.test(word)).map((word) => word.slice(0, -1));
  }

  guess(word: HashedWord, hasCapitals: boolean): Map<number, number> {
    const own = this.guessers[Number(hasCapitals)];
    return (own.isEmpty ? this.guessers[Number(!hasCapitals)] : own).guess(word);
  }

  /** A label of the longest known word that `word` ends in: the last part of a compound, with luck. */
  labelOfHead({ text, suffixes }: HashedWord): number | undefined {
    const { labelsByWord } = this;
    for (let length = Math.min(LONGEST_HEAD, text.length - 2); length >= SHORTEST_HEAD; length--) {
      const row = labelsByWord.find(length, suffixes[length]);
      if (row) return labelsByWord.cells[labelsByWord.start(row)];
    }
    return undefined;
  }

  /** The length of the longest known lemma that `lemma` ends in, or 0. */
  lengthOfHead(lemma: string): number {
    const { suffixes } = new HashedWord(lemma.slice(-LONGEST_HEAD));
    for (let length = Math.min(LONGEST_HEAD, lemma.length - 2); length >= SHORTEST_HEAD; length--)
      if (this.lemmas.find(LOWER_CASED, suffixes[length])) return length;
    return 0;
  }

  /** Whether an edit takes a lower-cased word to a known lemma, however that is written. */
  givesLemma(word: HashedWord, edit: EditScript): boolean {
    return this.lemmaRow(LOWER_CASED, word, edit) > 0;
  }

  /** How many entries of a word class have just the lemma that an edit gives. */
  countLemma(form: HashedWord, edit: EditScript, wordClass: number): number {
    return this.lemmas.get(this.lemmaRow(AS_WRITTEN, form, edit), wordClass);
  }

  /** Visits the edits of a label's word class that fit `word`, with how many entries of the class and the label have each. */
  forEachEdit(
    word: HashedWord,
    label: number,
    visit: (edit: EditScript, ofClass: number, ofLabel: number) => void,
  ): void {
    const table = this.editsByEnding;
    for (let length = 0; length <= LONGEST_ENDING && length < word.text.length; length++) {
      const row = table.find(ofClass(this.labels.classes[label]), word.suffixes[length]);
      const own = row && table.find(label, word.suffixes[length]);
      for (let at = table.start(row); at < table.end(row); at += 2) {
        const edit = this.edits.all[table.cells[at]];
        if (edit.removed === length) visit(edit, table.cells[at + 1], table.get(own, edit.id));
      }
    }
  }

  /** The labels under which an edit takes `word` to a known lemma of their class, with the edit's count. */
  inflections(word: HashedWord): Map<number, number> {
    const { editsByEnding: edits, labelsByEdit: labels } = this;
    const found = new Map<number, number>();
    for (let length = 0; length <= LONGEST_ENDING && length < word.text.length; length++) {
      const row = edits.find(ANY_LABEL, word.suffixes[length]);
      for (let at = edits.start(row), end = edits.end(row); at < end; at += 2) {
        const lemma =
          edits.cells[at + 1] > 1 && this.lemmaRow(LOWER_CASED, word, this.edits.all[edits.cells[at]]);
        if (!lemma) continue;
        const own = labels.find(0, edits.cells[at]);
        for (let cell = labels.start(own); cell < labels.end(own); cell += 2) {
          const label = labels.cells[cell];
          if (this.lemmas.get(lemma, this.labels.classes[label]))
            found.set(label, Math.max(labels.cells[cell + 1], found.get(label) ?? 0));
        }
      }
    }
    return found;
  }

  private lemmaRow(kind: number, { text, prefixes }: HashedWord, { removed, added }: EditScript): number {
    return this.lemmas.find(kind, hashOf(added, prefixes[text.length - removed]));
  }

  private add(entry: WordFormEntry): void {
    const [word, label, lemma] = [lowerCase(entry[0]), entry[1], lowerCase(entry[2])];
    const [hashed, wordClass] = [new HashedWord(word), this.labels.classes[label]];
    if (!this.byWord.get(word)?.push(entry)) this.byWord.set(word, [entry]);
    this.guessers[Number(word !== entry[0])].add(hashed, label);
    if (word === entry[0]) this.labelsByWord.tally(word.length, hashed.prefixes[word.length], label);
    this.lemmas.tally(LOWER_CASED, hashOf(lemma), wordClass);
    this.lemmas.tally(AS_WRITTEN, hashOf(entry[2]), wordClass);
    const { id, ending } = this.edits.between(word, lemma);
    for (const kind of [label, ofClass(wordClass), ANY_LABEL]) this.editsByEnding.tally(kind, ending, id);
    this.labelsByEdit.tally(0, id, label);
  }
}
