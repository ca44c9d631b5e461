import { commonestFirst, sum } from "../../../../base/math/arrays.js";
import { nLogN } from "../../../../base/math/logs.js";
import { ABSENT } from "../../../../base/math/pair-index.js";
import { LONGEST_TRAINING_WORD } from "../../segmenter.js";
import type { SpelledWords } from "../../training/spelled-words.js";
import type { MorphCounts } from "../../viterbi.js";
import { Constructions } from "./constructions.js";
import { BaselineCost } from "./cost.js";

const UNSPLIT = 0;

// Room for `cheapestCut`.
const prefixGains = new Float64Array(LONGEST_TRAINING_WORD + 1);
const suffixGains = new Float64Array(LONGEST_TRAINING_WORD + 1);
const affixes = new Int32Array(2 * LONGEST_TRAINING_WORD);
/** The morphs whose counts a candidate has raised on trial. */
const tried = new Int32Array(LONGEST_TRAINING_WORD);

/** Morfessor's recursive search (Creutz and Lagus 2002): each string keeps the cheapest of its two-way splits, or none. */
export class RecursiveSearch {
  readonly cost: BaselineCost;
  /** The words, cut at forced splits. */
  readonly roots = new Set<number>();
  /** How often the annotations have each morph. */
  private readonly annotated = new Map<number, number>();
  epoch = 1;
  private readonly strings: Constructions;
  /** How many are in `tried`, and what they added to Σ c·ln c. */
  private triedCount = 0;
  private triedGain = 0;

  constructor(
    private readonly words: SpelledWords,
    corpusWeight: number,
    annotationWeight = 0,
  ) {
    this.strings = new Constructions(words.letters, words.alphabet.length, words.size);
    this.cost = new BaselineCost(words.letters, words.alphabet.length, corpusWeight, annotationWeight);
  }

  get total(): number {
    return this.cost.total;
  }

  /** Adds a word whole, or `online`, split the best way at once. */
  addWord(word: number, online: boolean): void {
    const { words } = this;
    const count = words.counts[word];
    this.cost.words += count;
    for (const part of count > 0 ? words.partsOf(word) : []) {
      const id = this.strings.obtain(part[0], part[1]);
      this.addCount(id, count);
      this.roots.add(id);
      if (online) this.resplit(id);
    }
  }

  countOfMorph(start: number, length: number): number {
    const id = this.strings.lookUp(start, length);
    return id === ABSENT || this.strings.left(id) !== ABSENT ? 0 : this.strings.count(id);
  }

  /** Replaces the morphs of the annotated words. They are part of the data, and are never split while they are listed. */
  annotate(morphs: [start: number, length: number, count: number][], wordCount: number): void {
    const { strings, cost } = this;
    const earlier = [...this.annotated];
    this.annotated.clear();
    for (const [start, length, count] of morphs) {
      const id = strings.obtain(start, length);
      const uses = strings.count(id);
      if (strings.left(id) !== ABSENT) this.takeOut(id);
      this.addCount(id, uses - strings.count(id) + count);
      this.annotated.set(id, count);
    }
    for (const [id, count] of earlier) this.addCount(id, -count);
    cost.words += wordCount - cost.annotatedWords;
    cost.annotatedWords = wordCount;
    cost.annotatedTokens = sum(this.annotated.values());
    cost.annotatedSum = sum(Array.from(this.annotated, ([id, count]) => count * Math.log(strings.count(id))));
  }

  prefetch(roots: number[], start: number, end: number): void {
    this.strings.prefetch(roots, start, end);
  }

  /** Takes a string out of the model, puts it back the cheapest way, and does the same for its halves. */
  resplit(id: number): void {
    const { strings } = this;
    const start = strings.start(id);
    const length = strings.length(id);
    if (length === 1 || (this.annotated.size > 0 && this.annotated.has(id))) return;
    const count = strings.count(id);
    // Morfessor looks at a common ending again for each of its words. Once an epoch is enough, unless its count doubles.
    const mark = 64 * this.epoch + Math.clz32(count);
    if (strings.settled(id) === mark) return;
    strings.setSettled(id, mark);
    this.takeOut(id);

    const cut = this.cheapestCut(start, length, count);
    if (cut === UNSPLIT) return this.addCount(id, count);
    const left = strings.obtain(start, cut);
    const right = strings.obtain(start + cut, length - cut);
    strings.setHalves(id, left, right);
    this.addCount(id, count);
    this.resplit(left);
    if (right !== left) this.resplit(right);
  }

  /** The morphs with their counts, commonest first. An annotated use counts as often as its weight says. */
  lexicon(): MorphCounts {
    const { strings } = this;
    return this.morphIds()
      .map((id): MorphCounts[number] => [
        this.words.text(strings.start(id), strings.length(id)),
        strings.count(id) + Math.round(this.cost.annotatedShare * (this.annotated.get(id) ?? 0)),
      ])
      .sort(commonestFirst);
  }

  countLongMorphs(): number {
    return this.morphIds().filter((id) => this.strings.length(id) > 1).length;
  }

  private morphIds(): number[] {
    const { strings } = this;
    const ids: number[] = [];
    for (let id = 0; id < strings.limit; id++)
      if (strings.count(id) > 0 && strings.left(id) === ABSENT) ids.push(id);
    return ids;
  }

  private takeOut(id: number): void {
    this.passDown(id, -this.strings.count(id));
    this.strings.setHalves(id, ABSENT, ABSENT);
    this.strings.add(id, -this.strings.count(id));
  }

  /** What Σ c′·ln c gains if a morph's count changes from `before`. */
  private annotatedGain(id: number, before: number, change: number): number {
    const uses = this.annotated.size > 0 ? this.annotated.get(id) : undefined;
    return uses === undefined ? 0 : uses * Math.log1p(change / before);
  }

  private addCount(id: number, change: number): void {
    this.passDown(id, change);
    if (this.strings.add(id, change) === 0) this.strings.remove(id);
  }

  private passDown(id: number, change: number): void {
    const { strings } = this;
    if (strings.left(id) === ABSENT) {
      this.cost.annotatedSum += this.annotatedGain(id, strings.count(id), change);
      return this.cost.recount(
        strings.start(id),
        strings.length(id),
        strings.count(id),
        strings.count(id) + change,
      );
    }
    this.addCount(strings.left(id), change);
    this.addCount(strings.right(id), change);
  }

  /** Prices every candidate from the changes it would make to the cost's sums, without making them. */
  private cheapestCut(start: number, length: number, count: number): number {
    const { strings, cost } = this;
    strings.findAffixes(start, length, affixes);
    cost.spellingGains(start, length, prefixGains, suffixGains);

    const newMorph = nLogN(count);
    const twoNewMorphs = cost.priceWith(2 * count, 2 * newMorph, 2, length, prefixGains[length]);
    let lowest = cost.priceWith(count, newMorph, 1, length, prefixGains[length]);
    let cheapest = UNSPLIT;
    for (let cut = 1; cut < length; cut++) {
      const prefix = affixes[cut];
      const suffix = affixes[length + cut];
      let price = twoNewMorphs;
      if (prefix !== ABSENT || suffix !== ABSENT) {
        if (prefix !== ABSENT) this.tryCount(prefix, count);
        if (suffix !== ABSENT) this.tryCount(suffix, count);
        const newLetters = prefix === ABSENT ? cut : suffix === ABSENT ? length - cut : 0;
        const newTypes = newLetters > 0 ? 1 : 0;
        const spelling = (prefix === ABSENT ? prefixGains : suffixGains)[newLetters];
        const tokens = (this.triedCount + newTypes) * count;
        price = cost.priceWith(tokens, this.triedGain + newTypes * newMorph, newTypes, newLetters, spelling);
        this.undoTrial(count);
      } else if (2 * cut === length && strings.sameLetters(start, start + cut, cut)) {
        price = cost.priceWith(2 * count, nLogN(2 * count), 1, cut, prefixGains[cut]);
      }
      // As in Morfessor, a tie goes to the later cut.
      if (price > lowest) continue;
      lowest = price;
      cheapest = cut;
    }
    return cheapest;
  }

  /** The counts really change, since a morph may occur twice in one candidate. */
  private tryCount(id: number, count: number): void {
    const { strings } = this;
    for (; strings.left(id) !== ABSENT; id = strings.right(id)) this.tryCount(strings.left(id), count);
    const before = strings.count(id);
    strings.add(id, count);
    this.triedGain += nLogN(before + count) - nLogN(before);
    if (this.annotated.size > 0)
      this.triedGain += this.cost.annotatedShare * this.annotatedGain(id, before, count);
    tried[this.triedCount++] = id;
  }

  private undoTrial(count: number): void {
    while (this.triedCount > 0) this.strings.add(tried[--this.triedCount], -count);
    this.triedGain = 0;
  }
}
