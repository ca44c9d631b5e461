import { sum } from "../../../../base/math/arrays.js";
import { nLogN } from "../../../../base/math/logs.js";
import type { SpelledWords } from "../../training/spelled-words.js";
import { BaselineCost } from "../baseline/cost.js";
import { type Mutation, findMutation } from "./mutation.js";

const SHORTEST_MUTATED_WORD = 4;
const LONGEST_SUFFIX = 5;
/** Mutated analyses tried for one string. */
const MOST_CANDIDATES = 20;
const MOST_OPERATIONS = 2;

/** A mutation, with how many distinct morphs it comes before. */
interface MutationType {
  operations: Mutation;
  morphs: number;
}

/** A string in use. Its `code` has one code unit for each letter. */
export interface Node {
  code: string;
  /** Where it is spelled among the training letters. */
  start: number;
  count: number;
  /** How many of its uses come after each mutation. */
  mutated?: Map<MutationType, number>;
  /** The mutation rewrites the end of `left`, and is conditioned on the first morph of `right`. */
  analysis?: { left: Node; right: Node; mutation?: MutationType };
  settled: number;
}

/** Allomorfessor's search (Virpioja and Kohonen 2009): Morfessor's, where the first half may also be a mutated word. */
export class AllomorphSearch {
  readonly cost: BaselineCost;
  readonly roots: Node[];
  private readonly nodes = new Map<string, Node>();
  epoch = 1;
  triesMutations = false;
  /** The words in the order of their codes, so that those with the same start are neighbours. */
  private readonly sorted: Node[];
  private readonly mutations = new Map<string, MutationType>();
  // The running sums of the mutations' part of the cost.
  private choices = 0;
  private countCosts = 0;
  private pairs = 0;
  private types = 0;
  private spellings = 0;

  constructor(
    private readonly words: SpelledWords,
    corpusWeight: number,
  ) {
    this.cost = new BaselineCost(words.letters, words.alphabet.length, corpusWeight);
    this.cost.words = sum(words.counts);
    const roots = new Set<Node>();
    for (let word = 0; word < words.size; word++) {
      for (const [start, length] of words.partsOf(word)) {
        const node = this.obtain(
          String.fromCharCode(...words.letters.subarray(start, start + length)),
          start,
        );
        this.addCount(node, words.counts[word]);
        roots.add(node);
      }
    }
    this.roots = [...roots];
    this.sorted = this.roots.toSorted((a, b) => (a.code < b.code ? -1 : 1));
  }

  /**
   * Baseline's cost, and for the mutations: α·Σ −ln p(t | m) over the data; the spelling of each; and for each
   * morph that has one, which it is and how often. Without mutations it equals Baseline's.
   */
  get total(): number {
    const prior = this.spellings + this.countCosts + (this.pairs && this.pairs * Math.log(this.types));
    return this.cost.total + this.cost.corpusWeight * this.choices + prior;
  }

  resplit(node: Node): void {
    const { code, start, count } = node;
    const mark = 64 * this.epoch + Math.clz32(count);
    if (code.length === 1 || node.settled === mark) return;
    node.settled = mark;
    const mutated = [...(node.mutated ?? [])];
    const plain = count - sum(mutated.map(([, uses]) => uses));
    const use = (sign: number): void => {
      this.addCount(node, sign * plain);
      for (const [mutation, uses] of mutated) this.addCount(node, sign * uses, mutation);
    };
    use(-1);

    let best: { cost: number; left?: Node; cut: number; mutation?: MutationType } = {
      cost: Infinity,
      cut: 0,
    };
    const choose = ({ left, cut, mutation }: Omit<typeof best, "cost">): boolean => {
      node.analysis = cut
        ? {
            left: left ?? this.obtain(code.slice(0, cut), start),
            right: this.obtain(code.slice(cut), start + cut),
            mutation,
          }
        : undefined;
      return !node.analysis || !(reaches(node.analysis.left, node) || reaches(node.analysis.right, node));
    };
    const consider = (candidate: Omit<typeof best, "cost">): void => {
      if (choose(candidate)) {
        use(1);
        const cost = this.total;
        use(-1);
        if (cost <= best.cost) best = { ...candidate, cost };
      } else
        for (const half of [node.analysis!.left, node.analysis!.right])
          if (half.count === 0) this.nodes.delete(half.code);
    };
    // Two new morphs always cost more than one.
    for (let cut = 0; cut < code.length; cut++) {
      if (cut === 0 || this.nodes.has(code.slice(0, cut)) || this.nodes.has(code.slice(cut)))
        consider({ cut });
    }
    for (const candidate of this.mutatedCandidates(node)) consider(candidate);

    choose(best);
    use(1);
    this.nodes.set(code, node);
    const { left, right } = node.analysis ?? {};
    for (const half of left && right ? [left, right] : []) if (half.count > 0) this.resplit(half);
  }

  morphs(): Node[] {
    return [...this.nodes.values()].filter(({ analysis }) => !analysis);
  }

  countLongMorphs(): number {
    return this.morphs().filter(({ code }) => code.length > 1).length;
  }

  /** A base form is a training word that differs from the string only in the last few letters. */
  private mutatedCandidates(node: Node): { left: Node; cut: number; mutation: MutationType }[] {
    const { code } = node;
    if (!this.triesMutations || code.length < SHORTEST_MUTATED_WORD) return [];
    const shared = code.slice(0, code.length > 6 ? -4 : -3);
    const bases: Node[] = [];
    for (
      let at = this.firstFrom(shared);
      this.sorted[at]?.code.startsWith(shared) && bases.length < 10 * MOST_CANDIDATES;
      at++
    ) {
      if (this.sorted[at] !== node && this.sorted[at].code.length <= code.length + 1)
        bases.push(this.sorted[at]);
    }
    bases.sort((a, b) => b.code.length - a.code.length);
    const candidates = [];
    for (let cut = Math.max(code.length - LONGEST_SUFFIX, shared.length, 2); cut < code.length; cut++) {
      const suffix = this.nodes.get(code.slice(cut));
      for (const left of suffix && !suffix.analysis ? bases : []) {
        if (left.code.length < cut || left.code.length > cut + MOST_OPERATIONS) continue;
        const operations = findMutation(left.code.slice(shared.length), code.slice(shared.length, cut))!;
        if (operations.length === 0 || operations.length > MOST_OPERATIONS) continue;
        const key = operations.join();
        const mutation =
          this.mutations.get(key) ?? this.mutations.set(key, { operations, morphs: 0 }).get(key)!;
        if (candidates.push({ left, cut, mutation }) === MOST_CANDIDATES) return candidates;
      }
    }
    return candidates;
  }

  private firstFrom(prefix: string): number {
    let [low, high] = [0, this.sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.sorted[middle].code < prefix) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private obtain(code: string, start: number): Node {
    return (
      this.nodes.get(code) ??
      this.nodes
        .set(code, { code, start, count: 0, mutated: undefined, analysis: undefined, settled: 0 })
        .get(code)!
    );
  }

  /** Adds uses that come after `mutation`. It passes down to the first morph. */
  private addCount(node: Node, change: number, mutation?: MutationType): void {
    if (change === 0) return;
    const { analysis } = node;
    if (analysis) {
      this.addCount(analysis.left, change, mutation);
      this.addCount(analysis.right, change, analysis.mutation);
    } else {
      this.cost.recount(node.start, node.code.length, node.count, node.count + change);
      this.chargeMutations(node, -1);
    }
    node.count += change;
    if (mutation) {
      const uses = ((node.mutated ??= new Map()).get(mutation) ?? 0) + change;
      if (uses === 0) node.mutated.delete(mutation);
      else node.mutated.set(mutation, uses);
      if (!analysis && (uses === 0 || uses === change)) this.countPair(mutation, Math.sign(change));
    }
    if (!analysis) this.chargeMutations(node, 1);
    if (node.count === 0) this.nodes.delete(node.code);
  }

  private chargeMutations({ count, mutated }: Node, sign: number): void {
    if (!mutated?.size) return;
    let [plain, sums] = [count, 0];
    for (const uses of mutated.values()) {
      plain -= uses;
      sums += nLogN(uses);
    }
    this.choices += sign * (nLogN(count) - nLogN(plain) - sums);
    this.countCosts += sign * mutated.size * Math.log(count + 1);
  }

  private countPair(mutation: MutationType, sign: number): void {
    this.pairs += sign;
    mutation.morphs += sign;
    if (mutation.morphs !== (sign > 0 ? 1 : 0)) return;
    this.types += sign;
    this.spellings += sign * spellingCost(mutation.operations, this.words.alphabet.length);
  }
}

/** A nat for each operation (the Gamma prior on length), and its kind, its k and its letters. */
export function spellingCost(mutation: Mutation, alphabetSize: number): number {
  return sum(mutation.map(([k, , to]) => 1 + (1 + k) * Math.LN2 + (to ? 2 : 1) * Math.log(alphabetSize)));
}

/** A base form may be longer than the string that it explains, so analyses could form a loop. */
function reaches(node: Node, target: Node): boolean {
  return (
    node === target ||
    (node.analysis !== undefined &&
      (reaches(node.analysis.left, target) || reaches(node.analysis.right, target)))
  );
}
