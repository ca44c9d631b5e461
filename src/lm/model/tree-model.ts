import { exp10 } from "../../base/math/logs.js";
import { ABSENT } from "../../base/math/pair-index.js";
import { type LanguageModel, MISSING_UNKNOWN_LOG_PROB, Step } from "./language-model.js";
import { NgramTree, PREFETCHED, TREE_ROOT } from "./tree.js";
import { START_ID, UNKNOWN_ID, type UnitTexts, ngramText } from "./vocabulary.js";

/** Less than this is rounding error, and not mass that could be handed on. */
const LEAST_MASS = 1e-9;

/** A back-off model in memory: a sorted tree, and two numbers for each node. A state is a node. Its units are in byte order. */
export class TreeModel implements LanguageModel {
  /** The most that an n-gram takes. One of the top order takes 12. */
  static readonly BYTES_PER_NGRAM = 20;

  constructor(
    public units: UnitTexts,
    public tree: NgramTree,
    public logProbs: Float32Array,
    public backoffs: Float32Array,
    /** As its file declares it, which is higher than the tree's if the top orders are empty. */
    public order = tree.order,
  ) {}

  /** The model that came from another thread or from a file, which arrives without its methods. */
  static revive({ units, tree, logProbs, backoffs, order }: TreeModel): TreeModel {
    return new TreeModel(units, Object.assign(new NgramTree(0), tree), logProbs, backoffs, order);
  }

  /** A view of it without the room that its columns have to spare. */
  trimmed(): TreeModel {
    const { size, unit, suffix, firstChild, histories } = this.tree;
    const columns = {
      unit: unit.subarray(0, size),
      suffix: suffix.subarray(0, size),
      firstChild: firstChild.subarray(0, histories + 2),
    };
    const tree = Object.assign(new NgramTree(0), this.tree, columns);
    return new TreeModel(
      this.units,
      tree,
      this.logProbs.subarray(0, size),
      this.backoffs.subarray(0, size),
      this.order,
    );
  }

  /** The tree's order, or one more if its top n-grams have back-offs, which a file can hold only below an empty order. */
  get neededOrder(): number {
    const { order, histories, size } = this.tree;
    return order + +(this.order > order && this.backoffs.subarray(histories, size).some(Boolean));
  }

  knows(unit: number): boolean {
    return this.tree.find(TREE_ROOT, unit) !== ABSENT;
  }

  textOf(node: number): string {
    return ngramText(this.units, this.tree.ngramOf(node));
  }

  advance(state: number, unit: number, step: Step): void {
    const { tree, backoffs } = this;
    let logProb = 0;
    let node = tree.find(state, unit);
    for (; node === ABSENT && state !== TREE_ROOT; node = tree.find(state, unit)) {
      logProb += backoffs[state];
      state = tree.suffix[state];
    }
    if (node === ABSENT) {
      step.logProb = logProb + this.unknownLogProb();
      step.order = 0;
      step.state = TREE_ROOT;
      return;
    }
    step.logProb = logProb + this.logProbs[node];
    for (step.order = 1; node >= tree.levelStarts[step.order + 1];) step.order++;
    if (step.order === this.order) node = tree.suffix[node];
    while (node !== TREE_ROOT && backoffs[node] === 0 && !tree.isHistory(node)) node = tree.suffix[node];
    step.state = node;
  }

  scoreAll(units: Int32Array, logProbs: Float64Array, orders: Uint8Array): void {
    const step = new Step();
    for (let at = 0; at < units.length; at++) {
      this.advance(units[at] === START_ID ? TREE_ROOT : step.state, units[at], step);
      logProbs[at] = step.logProb;
      orders[at] = step.order;
    }
  }

  /** log p(w | history) as a file would give it, where `node` is `tree.advance(history, w)`. */
  logProbAfter(history: number, node: number): number {
    if (node === TREE_ROOT) return -Infinity;
    const { tree } = this;
    let logProb = written(this.logProbs[node]);
    for (; !tree.isChild(node, history); history = tree.suffix[history])
      logProb += written(this.backoffs[history]);
    return logProb;
  }

  /** For the n-gram hw, whose history is h: log p(w | h′), one step down. */
  lowerLogProb(history: number, node: number): number {
    const { suffix } = this.tree;
    return this.logProbAfter(suffix[history], suffix[node]);
  }

  /** By how much the probabilities after each history sum to more than one. */
  excesses(): Float32Array {
    return this.sumUp(() => {}, new Float32Array(this.tree.histories));
  }

  /**
   * Sets every back-off weight so that its history sums to one. Where no weight can, its n-grams are scaled.
   * `scratch` needs room for each history.
   */
  normalize(scratch: Float32Array = new Float32Array(this.tree.histories)): void {
    const { tree, logProbs, backoffs } = this;
    this.sumUp((history, own, left) => {
      const canBackOff = left > LEAST_MASS;
      const wanted = canBackOff ? Math.min(own, 1 - 1e-6) : 1;
      // Scaling by less than the file's precision would only add noise.
      const shift = Math.abs(wanted - own) > 1e-5 ? Math.log10(wanted / own) : 0;
      for (let node = tree.firstChild[history]; shift !== 0 && node < tree.firstChild[history + 1]; node++) {
        if (tree.unit[node] !== START_ID) logProbs[node] = Math.min(logProbs[node] + shift, 0);
      }
      backoffs[history] = canBackOff && tree.isHistory(history) ? Math.log10((1 - wanted) / left) : 0;
    }, scratch);
  }

  /** What the n-grams after `history` have, and what the same units have one step down. */
  massesOf(history: number): [own: number, lower: number] {
    const { tree } = this;
    let own = 0;
    let lower = 0;
    for (let node = tree.firstChild[history]; node < tree.firstChild[history + 1]; node++) {
      if (tree.unit[node] === START_ID) continue;
      own += writtenProbability(this.logProbs[node]);
      if (history !== TREE_ROOT) lower += writtenProbability(this.lowerLogProb(history, node));
    }
    return [own, lower];
  }

  private unknownLogProb(): number {
    const node = this.tree.find(TREE_ROOT, UNKNOWN_ID);
    return node === ABSENT ? MISSING_UNKNOWN_LOG_PROB : this.logProbs[node];
  }

  /** `adjust` may change a history's numbers, given its n-grams' mass and what the history below has left for the others. */
  private sumUp(
    adjust: (history: number, own: number, left: number) => void,
    excesses: Float32Array,
  ): Float32Array {
    const { tree, logProbs, backoffs } = this;
    for (let history = TREE_ROOT; history < tree.histories; history++) {
      if (history % PREFETCHED === 0) tree.prefetchBelow(history, logProbs);
      const [own, lower] = this.massesOf(history);
      const left = history === TREE_ROOT ? 0 : 1 + excesses[tree.suffix[history]] - lower;
      const last = tree.firstChild[history + 1] - 1;
      const before = logProbs[last];
      adjust(history, own, left);
      const adjusted = logProbs[last] === before ? own : this.massesOf(history)[0];
      excesses[history] = adjusted + writtenProbability(backoffs[history]) * left - 1;
    }
    return excesses;
  }
}

/** A logarithm as the file will have it. A history with little left below it magnifies any rounding. */
function written(logarithm: number): number {
  return Math.round(logarithm * 1e6) / 1e6;
}

const LOW_BITS = 12;
const [COARSE, FINE] = [2 ** LOW_BITS, 1].map((step) =>
  Float64Array.from({ length: 2 ** LOW_BITS }, (_, steps) => exp10((-step * steps) / 1e6)),
);

/** `exp10(written(logarithm))`, by two tables of millionths, which is several times as quick. */
function writtenProbability(logarithm: number): number {
  const millionths = -Math.round(logarithm * 1e6);
  return millionths >= 0 && millionths < 2 ** (2 * LOW_BITS)
    ? COARSE[millionths >> LOW_BITS] * FINE[millionths & (2 ** LOW_BITS - 1)]
    : exp10(written(logarithm));
}
