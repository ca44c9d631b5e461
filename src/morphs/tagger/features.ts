/** Turns a sentence into positions: each word's possible labels, and its features. */
import type { Position } from "./chain.js";
import type { LabelDictionary, WordFormEntry } from "./dictionary.js";
import { HashedWord, hashOf } from "../../text/hashed-word.js";
import { type FeatureWeights, magnitude, mark } from "./weights.js";
import { type Word, lowerCase, shapeOf } from "./words.js";

/** A form seen this often takes only the labels that it had, and needs no affixes. */
const COMMON = 5;
/** A form seen this often is a feature of its neighbours. */
const FAMILIAR = 2;
const LONGEST_SUFFIX = 7;
const LONGEST_PREFIX = 5;
/** A label that only an edit to a known lemma suggests needs this many entries with that edit. */
const USUAL_INFLECTION = 3;
const OFFSETS = [-2, -1, 1, 2];
const MOST_REMEMBERED = 100_000;
const NONE: ReadonlyMap<number, number> = new Map();

/** The kinds of feature. Stored taggers have these numbers. */
const KIND = {
  shape: 0,
  form: 1,
  word: 2,
  length: 3,
  suffix: 4,
  prefix: 5,
  seen: 6,
  otherCase: 7,
  head: 8,
  noLemma: 9,
  proposed: 10,
  withPrevious: 11,
  withNext: 12,
  shapes: 13,
  neighbour: 14,
};

/** The kinds of mark, which stored taggers have too. */
const MARK = { seen: 0, guessed: 1, inflected: 2, proposed: 3 };
/** The greatest magnitudes of how often a form was seen, how often with one label, and of the other evidence. */
const [MOST_OF_FORM, MOST_WITH_LABEL, MOST_EVIDENCE] = [5, 4, 15];

/** What follows from a word alone. */
export interface Description extends Position {
  word: string;
  hash: number;
  shape: number;
  /** Its feature as the neighbour at each of `OFFSETS`, if it is familiar. */
  asNeighbour?: number[];
  /** Room for the lemma of each option, once that has been found. */
  lemmas: string[];
}

export class TaggerFeatures {
  private readonly remembered = new Map<string, Description>();
  private readonly edge: Description;

  constructor(
    private readonly dictionary: LabelDictionary,
    private readonly weights: FeatureWeights,
  ) {
    this.edge = { ...this.describeAnew({ form: "" }), asNeighbour: this.neighbourRows(0) };
  }

  /** In training, the `right` label is among the options. */
  describe(word: Word, right?: number): Description {
    const key = word.candidates ? `${word.form}\t${JSON.stringify(word.candidates)}` : word.form;
    let usual = this.remembered.get(key);
    if (!usual) {
      if (this.remembered.size === MOST_REMEMBERED) this.remembered.clear();
      this.remembered.set(key, (usual = this.describeAnew(word)));
    }
    return right === undefined || usual.columns.some(([label]) => label === right)
      ? usual
      : this.describeAnew(word, right);
  }

  /** Adds to each word what its neighbours tell. */
  inContext(words: Description[]): Position[] {
    const { weights, edge } = this;
    return words.map(({ word, columns, rows: own, vague, marks, asNeighbour }, at) => {
      if (columns.length === 1) return { columns, rows: own, vague, marks };
      const [previous, next] = [words[at - 1] ?? edge, words[at + 1] ?? edge];
      const rows = [weights.row(KIND.shapes, (words[at].shape + 31 * previous.shape) | 0)];
      for (let side = 0; side < OFFSETS.length; side++) {
        const neighbour = (words[at + OFFSETS[side]] ?? edge).asNeighbour;
        if (neighbour) rows.push(neighbour[side]);
      }
      if (asNeighbour && previous.asNeighbour)
        rows.push(weights.row(KIND.withPrevious, hashOf(word, ~previous.hash)));
      if (asNeighbour && next.asNeighbour) rows.push(weights.row(KIND.withNext, hashOf(word, ~next.hash)));
      return { columns, rows: rows.concat(own), vague: rows.length + vague, marks };
    });
  }

  private neighbourRows(hash: number): number[] {
    return OFFSETS.map((_, side) => this.weights.row(KIND.neighbour + side, hash));
  }

  private describeAnew({ form, candidates = [] }: Word, right?: number): Description {
    const { dictionary, weights } = this;
    const { labels } = dictionary;
    const word = lowerCase(form);
    const hashed = new HashedWord(word);
    const [hash, shape] = [hashed.prefixes[word.length], hashOf(shapeOf(form))];
    const entries = dictionary.ofWord(word);
    const times = timesOf(entries, form);
    const isRare = times < COMMON;
    const guessed = isRare ? dictionary.guess(hashed, word !== form) : NONE;
    const inflected = isRare ? dictionary.inflections(hashed) : NONE;
    const proposed = candidates.map(({ label }) => labels.idOf(label));

    const options = [...guessed.keys()];
    const offer = (label: number | undefined): unknown =>
      label === undefined || options.includes(label) || options.push(label);
    for (const entry of entries) if (isRare || entry[0] === form) offer(entry[1]);
    inflected.forEach((count, label) => count >= USUAL_INFLECTION && offer(label));
    proposed.forEach(offer);
    offer(right);

    const rows: number[] = [];
    const add = (kind: number, key: number): unknown => rows.push(weights.row(kind, key));
    add(KIND.shape, shape);
    if (isRare) {
      add(KIND.length, Math.min(word.length, 20));
      if (inflected.size === 0) add(KIND.noLemma, Number(word === form));
      for (let length = 1; length <= Math.min(LONGEST_PREFIX, word.length); length++)
        add(KIND.prefix, hashed.prefixes[length]);
      add(KIND.suffix, hashed.suffixes[Math.min(1, word.length)]);
    }
    const vague = rows.length;
    if (times > 0) add(KIND.form, hashOf(form));
    if (entries.length > 0) add(KIND.word, hash);
    for (const { label } of candidates) add(KIND.proposed, hashOf(label));
    if (isRare) {
      for (let length = 2; length <= Math.min(LONGEST_SUFFIX, word.length); length++)
        add(KIND.suffix, hashed.suffixes[length]);
      for (const entry of entries) add(entry[0] === form ? KIND.seen : KIND.otherCase, entry[1]);
      const head = times === 0 ? dictionary.labelOfHead(hashed) : undefined;
      if (head !== undefined) add(KIND.head, head);
    }

    const marks: number[] = [];
    const ifSeen = times > 0 ? MOST_EVIDENCE + 1 : 0;
    for (const label of options) {
      marks.push(
        seenMark(
          magnitude(times, MOST_OF_FORM),
          times && magnitude(timesOf(entries, form, label), MOST_WITH_LABEL),
        ),
        mark(MARK.guessed, ifSeen + magnitude(1 / (guessed.get(label) ?? Infinity), MOST_EVIDENCE)),
        mark(MARK.inflected, ifSeen + magnitude(inflected.get(label) ?? 0, MOST_EVIDENCE)),
      );
      if (candidates.length) marks.push(mark(MARK.proposed, Number(proposed.includes(label))));
    }
    const columns = options.map((label) => labels.columns[label]);
    const asNeighbour = times < FAMILIAR ? undefined : this.neighbourRows(hash);
    return { word, hash, shape, columns, rows, vague, marks, asNeighbour, lemmas: [] };
  }
}

/** How often a form was seen, with any label or with one. */
function timesOf(entries: WordFormEntry[], form: string, label?: number): number {
  let times = 0;
  for (const entry of entries) if (entry[0] === form && (label ?? entry[1]) === entry[1]) times += entry[3];
  return times;
}

function seenMark(ofForm: number, withLabel: number): number {
  return mark(MARK.seen, (MOST_WITH_LABEL + 1) * ofForm + withLabel);
}

/** Starts from trust in the dictionary and the analyzer, which a small treebank has too few repeats to teach. */
export function trustKnownLabels({ marks }: FeatureWeights, weight: number): void {
  for (let ofForm = 1; ofForm <= MOST_OF_FORM; ofForm++) marks[seenMark(ofForm, 0)] = -weight;
  marks[mark(MARK.proposed, 0)] = -weight;
}
