/** Takes a model's n-grams as a file lists them, and puts them straight into the sorted tree. */
import { inputError } from "../../base/errors.js";
import { capacityToward, resized, sum } from "../../base/math/arrays.js";
import { ABSENT } from "../../base/math/pair-index.js";
import { reclaimIfLarge } from "../../base/reclaim.js";
import type { WordTable } from "../../base/word-table.js";
import { LOG_ZERO, bounded } from "./language-model.js";
import { NgramSet } from "./ngram-set.js";
import { reorder, sortedPlaces } from "./sort-level.js";
import { TreeModel } from "./tree-model.js";
import { NgramTree, TREE_ROOT } from "./tree.js";
import { END_ID, MAX_ORDER, START_ID, inByteOrder, ngramText, ranksOf, unitTexts } from "./vocabulary.js";
import { widen } from "./widen.js";

const MAX_NGRAMS = 2_000_000_000;

/** `misplaced` has `<s>` after its start or `</s>` before its end, and is left out. */
type Arrival = "added" | "misplaced" | "without prefix";

/** Told of an n-gram that came before. The first stays, unless it is impossible. */
export type OnRepeat = (text: () => string, isSame: boolean, line: number) => void;

/** A missing prefix gets the probability that backing off gave it. */
export class TreeBuilder {
  private readonly model: TreeModel;
  private readonly declared: number;
  /** From the ids of `table` to the model's, once the unigrams are in. */
  private ranks: Int32Array = new Int32Array(0);
  /** Those whose prefix the tree lacks. */
  private readonly orphans = new NgramSet();
  private order = 1;
  /** The n-grams of this order lie from the tree's end to here, each with its parent in the place of its suffix. */
  private end = 1;
  private isSorted = true;
  /** Pairs of a place and its line, wherever the lines do not follow on. */
  private lineMarks: number[] = [];
  private lastLine = NaN;
  /** The last history that was looked up, and the node of each of its prefixes. */
  private readonly history = new Int32Array(MAX_ORDER).fill(ABSENT);
  private readonly nodes = new Int32Array(MAX_ORDER + 1).fill(TREE_ROOT);

  constructor(
    /** Has each unigram by the time it is added. */
    private readonly table: WordTable,
    /** As the file declares them, which may be wrong. */
    counts: number[],
    private readonly onRepeat: OnRepeat,
  ) {
    const [logProbs, backoffs] = [new Float32Array(1), new Float32Array(1)];
    this.model = new TreeModel(unitTexts(table, []), new NgramTree(0), logProbs, backoffs, counts.length);
    this.declared = Math.min(sum(counts), MAX_NGRAMS) + 1;
  }

  /** The first `order` of `ids` are the n-gram. Orders must come lowest first. */
  add(order: number, ids: Int32Array, logProb: number, backoff: number, line: number): Arrival {
    if (order !== this.order) this.endLevel(order);
    for (let at = 1; at < order; at++) if (ids[at] === START_ID || ids[at - 1] === END_ID) return "misplaced";
    logProb = Math.min(bounded(logProb), 0);
    backoff = order === this.model.order ? 0 : Math.min(bounded(backoff || 0), -LOG_ZERO);
    const parent = this.parentOf(order, ids);
    if (parent === ABSENT) return this.addOrphan(order, ids, logProb, backoff, line);

    if (this.end === this.model.logProbs.length) this.grow();
    const { tree, logProbs, backoffs } = this.model;
    const at = this.end++;
    const unit = order === 1 ? ids[0] : this.ranks[ids[order - 1]];
    if (at > tree.size && (parent - tree.suffix[at - 1] || unit - tree.unit[at - 1]) < 0)
      this.isSorted = false;
    tree.suffix[at] = parent;
    tree.unit[at] = unit;
    logProbs[at] = logProb;
    if (backoff !== 0) backoffs[at] = backoff;
    if (line !== this.lastLine + 1) this.lineMarks.push(at, line);
    this.lastLine = line;
    return "added";
  }

  finish(): TreeModel {
    this.endLevel(0);
    if (this.orphans.size > 0) widen(this.model, this.orphans.toModel(this.model.units), true);
    reclaimIfLarge(this.model.tree.size);
    return this.model;
  }

  /** Walks down from where the history parts with the one before. */
  private parentOf(order: number, ids: Int32Array): number {
    const { history, nodes } = this;
    let at = 0;
    while (at < order - 1 && ids[at] === history[at]) at++;
    for (; at < order - 1; at++) {
      history[at] = ids[at];
      nodes[at + 1] = nodes[at] === ABSENT ? ABSENT : this.model.tree.find(nodes[at], this.ranks[ids[at]]);
    }
    return nodes[order - 1];
  }

  private addOrphan(order: number, ids: Int32Array, logProb: number, backoff: number, line: number): Arrival {
    const { orphans } = this;
    const units = ids.slice(0, order).map((id) => this.ranks[id]);
    const entry = orphans.reach(units, 0, order);
    const earlier = orphans.logProbs[entry];
    if (Number.isNaN(earlier)) [orphans.logProbs[entry], orphans.backoffs[entry]] = [logProb, backoff];
    else this.onRepeat(() => ngramText(this.model.units, [...units]), earlier === Math.fround(logProb), line);
    return Number.isNaN(orphans.logProbs[orphans.find(units, order - 1)]) ? "without prefix" : "added";
  }

  private grow(): void {
    if (this.end > MAX_NGRAMS)
      throw inputError(
        "over-limit",
        `the model has over ${MAX_NGRAMS} n-grams, the most that fit in memory`,
        "Estimate it with 'prune'",
      );
    const { model } = this;
    const { tree } = model;
    const capacity = Math.min(capacityToward(this.declared, this.end), MAX_NGRAMS + 1);
    tree.unit = resized(tree.unit, capacity);
    tree.suffix = resized(tree.suffix, capacity);
    tree.firstChild = resized(tree.firstChild, capacity + 1);
    model.logProbs = resized(model.logProbs, capacity);
    model.backoffs = resized(model.backoffs, capacity);
  }

  private endLevel(nextOrder: number): void {
    if (this.order === 1) this.numberUnits();
    const { tree, logProbs, backoffs } = this.model;
    const { size: start, suffix: parents, unit: units } = tree;
    const hasBackoffs = this.order < this.model.order;
    const places = this.isSorted ? undefined : this.sort(hasBackoffs);
    const repeats: [kept: number, isSame: boolean, place: number][] = [];
    for (let at = start, last = ABSENT; at < this.end; at++) {
      if (parents[at] === last && units[at] === units[tree.size - 1]) {
        const place = places ? start + places[at - start] : at;
        repeats.push([tree.size - 1, logProbs[at] === logProbs[tree.size - 1], place]);
        if (logProbs[tree.size - 1] <= LOG_ZERO) logProbs[tree.size - 1] = logProbs[at];
        continue;
      }
      const node = tree.append((last = parents[at]), units[at]);
      if (node === at) continue;
      logProbs[node] = logProbs[at];
      if (hasBackoffs) backoffs[node] = backoffs[at];
    }
    if (hasBackoffs) backoffs.fill(0, tree.size, this.end);
    tree.endLevel();
    if (tree.size > start) tree.linkSuffixes(tree.order);
    this.reportRepeats(repeats);
    [this.order, this.end, this.isSorted, this.lineMarks, this.lastLine] = [
      nextOrder,
      tree.size,
      true,
      [],
      NaN,
    ];
    this.history.fill(ABSENT);
  }

  private numberUnits(): void {
    const ids = inByteOrder(this.table);
    this.ranks = ranksOf(ids);
    this.model.units = unitTexts(this.table, ids);
    const { unit } = this.model.tree;
    for (let at = 1; at < this.end; at++) unit[at] = this.ranks[unit[at]];
    this.isSorted = false;
  }

  /** Returns where each n-gram was among those of its order. */
  private sort(hasBackoffs: boolean): Int32Array {
    const { tree, logProbs, backoffs } = this.model;
    const [parents, units] = [tree.suffix, tree.unit].map((column) => column.subarray(tree.size, this.end));
    // The parents' `firstChild` is not set yet, so it can do the counting.
    const ends = tree.firstChild.subarray(tree.histories + 1, tree.size + 1);
    const places = sortedPlaces(parents, units, tree.histories, ends);
    for (const column of [tree.unit, logProbs, ...(hasBackoffs ? [backoffs] : [])])
      reorder(column.subarray(tree.size), places, parents);
    for (let parent = 0, at = 0; parent < ends.length; parent++)
      while (at < ends[parent]) parents[at++] = tree.histories + parent;
    return places;
  }

  private reportRepeats(repeats: [kept: number, isSame: boolean, place: number][]): void {
    const marks = this.lineMarks;
    let mark = 0;
    for (const [kept, isSame, place] of repeats.sort((a, b) => a[2] - b[2])) {
      while (marks[mark + 2] <= place) mark += 2;
      this.onRepeat(() => this.model.textOf(kept), isSame, marks[mark + 1] + place - marks[mark]);
    }
  }
}
