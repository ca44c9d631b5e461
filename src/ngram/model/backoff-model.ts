import { withRoom } from "../../math/arrays.js";
import { ABSENT, PairIndex } from "../../math/pair-index.js";
import { START_ID, UNKNOWN_ID, newUnitTable } from "../vocabulary.js";

/** The empty history: the parent of every unigram. */
export const ROOT = -2;

/** ARPA's stand-in for the logarithm of zero. */
export const LOG_ZERO = -99;

/** What KenLM charges for an unknown token when the model has no `<unk>`. */
const MISSING_UNKNOWN_LOG_PROB = -100;

/**
 * A back-off model in memory, as an ARPA file states it, with logarithms in base 10. N-grams are the nodes of
 * a trie, and a node's id is higher than its parent's. A node without a probability only holds a place.
 */
export class BackoffModel {
  readonly units = newUnitTable();
  order = 0;
  logProbs = new Float32Array(16);
  backoffs = new Float32Array(16);
  private readonly trie = new PairIndex();

  get nodeCount(): number {
    return this.trie.size;
  }

  parentOf(node: number): number {
    return this.trie.first(node);
  }

  unitOf(node: number): number {
    return this.trie.second(node);
  }

  /** The units of a node's n-gram. */
  ngramOf(node: number): number[] {
    const units: number[] = [];
    for (; node !== ROOT; node = this.parentOf(node)) units.push(this.unitOf(node));
    return units.reverse();
  }

  find(parent: number, unit: number): number {
    return parent === ABSENT ? ABSENT : this.trie.find(parent, unit);
  }

  /** Whether `node` is an n-gram of the model, and not absent or a placeholder. */
  has(node: number): boolean {
    return node >= 0 && !Number.isNaN(this.logProbs[node]);
  }

  knows(unit: number): boolean {
    return this.has(this.find(ROOT, unit));
  }

  /** The node for `unit` after `parent`, made as a placeholder if it is new. */
  reach(parent: number, unit: number): number {
    const { size } = this.trie;
    const node = this.trie.add(parent, unit);
    if (node === size) {
      this.logProbs = withRoom(this.logProbs, size + 1);
      this.backoffs = withRoom(this.backoffs, size + 1);
      this.logProbs[node] = NaN;
    }
    return node;
  }
}

/** Scores the tokens of a sentence one after another. */
export class Scorer {
  /** The order of the n-gram that gave the last score. */
  hitOrder = 0;
  /** `contexts[k]` is the node of the last k tokens. */
  private readonly contexts: Int32Array;

  constructor(private readonly model: BackoffModel) {
    this.contexts = new Int32Array(model.order + 1);
    this.clear();
  }

  /** Forgets the history. */
  clear(): void {
    this.contexts.fill(ABSENT)[0] = ROOT;
  }

  startSentence(): void {
    this.clear();
    this.contexts[1] = this.model.find(ROOT, START_ID);
  }

  /** log10 p(unit | history), after which the unit joins the history. A unit that the model lacks scores as `<unk>`. */
  next(unit: number): number {
    const { model, contexts } = this;
    let score = 0;
    this.hitOrder = 0;
    for (let length = model.order - 1; length >= 0; length--) {
      const context = contexts[length];
      const node = (contexts[length + 1] = model.find(context, unit));
      if (this.hitOrder > 0) continue;
      if (model.has(node)) {
        score += model.logProbs[node];
        this.hitOrder = length + 1;
      } else if (context >= 0) score += model.backoffs[context];
    }
    if (this.hitOrder > 0) return score;
    const unknown = model.find(ROOT, UNKNOWN_ID);
    return score + (model.has(unknown) ? model.logProbs[unknown] : MISSING_UNKNOWN_LOG_PROB);
  }
}
