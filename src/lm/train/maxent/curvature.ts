/**
 * An approximate inverse of the cost's second derivative, which saves most of the steps. With every Z held still, the
 * texts curve the cost only along each n-gram's whole score, and the prior ties that to its suffix's score. Such a
 * system is a tree, and two passes solve it. Z lets all of a history's n-grams rise together, so that move is added.
 */
import { type NgramTree, TREE_ROOT } from "../../model/tree.js";
import { DISCOUNT } from "./first-guess.js";
import { type Variances, precisionOf } from "./prior.js";

/** The moves of nested histories overlap, so each is taken only in part. */
const SHIFT_SHARE = 0.2;

export class Curvature {
  /** For each n-gram, a symmetric 2×2 matrix: the inverse of the curvature along its own two weights. */
  private readonly inverses: Float32Array;
  /** For each history, a pair that is handed between an n-gram and its suffix. */
  private readonly handed: Float64Array;
  /** For each history, the pair by which all its n-grams move. */
  private readonly shifts: Float32Array;
  private variances: Variances[] = [];

  constructor(
    private readonly tree: NgramTree,
    /** Of each text. They keep the steps short where the present masses are far too small. */
    private readonly guessedMasses: Float32Array[],
  ) {
    this.inverses = new Float32Array(3 * tree.size);
    this.handed = new Float64Array(2 * tree.histories);
    this.shifts = new Float32Array(2 * tree.histories);
  }

  /** `masses` are those of each text at the present point. */
  factor(variances: Variances[], masses: Float64Array[]): void {
    const { inverses } = this;
    const { levelStarts, suffix, order } = this.tree;
    const [general, domain] = masses;
    const [leastGeneral, leastDomain] = this.guessedMasses;
    this.variances = variances;
    // Until its turn comes, an n-gram's place collects the curvature of the longer ones.
    inverses.fill(0);
    for (let level = order; level >= 1; level--) {
      const [p, q, r] = precisionOf(variances[level - 1]);
      for (let node = levelStarts[level]; node < levelStarts[level + 1]; node++) {
        const a = inverses[3 * node] + Math.max(general[node], leastGeneral[node]);
        const b = inverses[3 * node + 1];
        const c = inverses[3 * node + 2] + Math.max(domain[node], leastDomain[node]);
        const determinant = (a + p) * (c + r) - (b + q) * (b + q);
        const x = (inverses[3 * node] = (c + r) / determinant);
        const y = (inverses[3 * node + 1] = -(b + q) / determinant);
        const z = (inverses[3 * node + 2] = (a + p) / determinant);
        const to = 3 * suffix[node];
        inverses[to] += (p * x + q * y) * a + (p * y + q * z) * b;
        inverses[to + 1] += (p * x + q * y) * b + (p * y + q * z) * c;
        inverses[to + 2] += (q * x + r * y) * b + (q * y + r * z) * c;
      }
    }
  }

  /** Turns a slope into a step, in place. */
  solve(vector: Float64Array): void {
    this.handed.fill(0);
    for (let level = this.tree.order; level >= 1; level--) this.gather(vector, level);
    this.handed.fill(0, 2 * TREE_ROOT, 2);
    for (let level = 1; level <= this.tree.order; level++) this.spread(vector, level);
  }

  private gather(vector: Float64Array, level: number): void {
    const { inverses, handed, shifts } = this;
    const { levelStarts, firstChild, suffix, size, histories } = this.tree;
    const [p, q, r] = precisionOf(this.variances[level - 1]);
    const [generalMasses, domainMasses] = this.guessedMasses;
    for (let history = levelStarts[level - 1]; history < levelStarts[level]; history++) {
      const count = firstChild[history + 1] - firstChild[history];
      if (count === 0) continue;
      let generalSum = 0;
      let domainSum = 0;
      let a = count * p;
      let c = count * r;
      for (let node = firstChild[history]; node < firstChild[history + 1]; node++) {
        const general = vector[node];
        const domain = vector[size + node];
        const u = (vector[node] += node < histories ? handed[2 * node] : 0);
        const v = (vector[size + node] += node < histories ? handed[2 * node + 1] : 0);
        const x = inverses[3 * node] * u + inverses[3 * node + 1] * v;
        const y = inverses[3 * node + 1] * u + inverses[3 * node + 2] * v;
        handed[2 * suffix[node]] += p * x + q * y - general;
        handed[2 * suffix[node] + 1] += q * x + r * y - domain;
        generalSum += general;
        domainSum += domain;
        if (generalMasses[node] > 0) a += DISCOUNT;
        if (domainMasses[node] > 0) c += DISCOUNT;
      }
      const b = count * q;
      const share = SHIFT_SHARE / (a * c - b * b);
      shifts[2 * history] = share * (c * generalSum - b * domainSum);
      shifts[2 * history + 1] = share * (a * domainSum - b * generalSum);
    }
  }

  private spread(vector: Float64Array, level: number): void {
    const { inverses, handed, shifts } = this;
    const { levelStarts, firstChild, suffix, size, histories } = this.tree;
    const [p, q, r] = precisionOf(this.variances[level - 1]);
    for (let history = levelStarts[level - 1]; history < levelStarts[level]; history++) {
      for (let node = firstChild[history]; node < firstChild[history + 1]; node++) {
        const general = handed[2 * suffix[node]];
        const domain = handed[2 * suffix[node] + 1];
        const u = vector[node] + p * general + q * domain;
        const v = vector[size + node] + q * general + r * domain;
        const x = inverses[3 * node] * u + inverses[3 * node + 1] * v;
        const y = inverses[3 * node + 1] * u + inverses[3 * node + 2] * v;
        vector[node] = x - general + shifts[2 * history];
        vector[size + node] = y - domain + shifts[2 * history + 1];
        if (node >= histories) continue;
        handed[2 * node] = x;
        handed[2 * node + 1] = y;
      }
    }
  }
}
