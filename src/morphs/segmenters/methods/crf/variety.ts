import { sum } from "../../../../base/math/arrays.js";
import { nLogN } from "../../../../base/math/logs.js";
import { ABSENT, ROOT } from "../../../../base/math/pair-index.js";
import { SubstringTrie } from "./substring-trie.js";

/** What a word list says about each way to start a word or, read backwards, to end one (Harris 1955). */
export class VarietyTrie {
  private readonly nodes: SubstringTrie;
  /** By node: the words that pass, the distinct letters that follow, their entropy, and how common the word ending here is. */
  private readonly types: Int32Array;
  private readonly ownCounts: Uint8Array;
  private readonly varieties: Uint16Array;
  private readonly entropies: Float32Array;
  /** By length, over the words. */
  private readonly meanVarieties: number[] = [];

  /** `levels` are the words' counts on a logarithmic scale, from 1. */
  constructor(
    words: string[],
    levels: number[],
    private readonly backwards: boolean,
  ) {
    const letters = sum(words.map(({ length }) => length));
    [this.nodes, this.types, this.ownCounts] = [
      new SubstringTrie(letters),
      new Int32Array(letters),
      new Uint8Array(letters),
    ];
    words.forEach((word, index) => {
      let node = ROOT;
      for (let at = 0; at < word.length; at++) {
        node = this.nodes.add(node, word.charCodeAt(backwards ? word.length - 1 - at : at));
        this.types[node]++;
      }
      this.ownCounts[node] = levels[index];
    });
    const { size } = this.nodes;
    this.varieties = new Uint16Array(this.ownCounts.subarray(0, size).map((level) => +(level > 0)));
    this.entropies = new Float32Array(size);
    const depths = new Uint16Array(size);
    for (let node = 0; node < size; node++) {
      const parent = this.nodes.parentOf(node);
      depths[node] = parent === ROOT ? 1 : depths[parent] + 1;
      if (parent === ROOT) continue;
      this.varieties[parent]++;
      this.entropies[parent] += nLogN(this.types[node]);
    }
    const totals: number[] = [];
    for (let node = 0; node < size; node++) {
      const types = this.types[node];
      this.entropies[node] = (nLogN(types) - this.entropies[node]) / types;
      this.meanVarieties[depths[node]] =
        (this.meanVarieties[depths[node]] ?? 0) + types * this.varieties[node];
      totals[depths[node]] = (totals[depths[node]] ?? 0) + types;
    }
    totals.forEach((total, depth) => (this.meanVarieties[depth] /= total));
  }

  /** The nodes for 1, 2, ... code units of `word`, read away from `offset`, as far as the list has them. */
  walk(word: string, offset: number): number[] {
    const path: number[] = [];
    const step = this.backwards ? -1 : 1;
    for (
      let at = this.backwards ? offset - 1 : offset, node = ROOT;
      at >= 0 && at < word.length;
      at += step
    ) {
      if ((node = this.nodes.find(node, word.charCodeAt(at))) === ABSENT) break;
      path.push(node);
    }
    return path;
  }

  /** Appends what is known of a cut after `length` code units of `path`, each scaled to about one. */
  describeCut(path: number[], length: number, signals: number[]): void {
    // Beyond the path, every count is 0. Reading past an array's end would be slow.
    if (length > path.length) {
      const before = length > 1 ? Math.log((this.typesAt(path, length - 2) + 0.5) / 0.5) / 2 : 0;
      return void signals.push(Math.log(1 / (this.meanVarieties[length] ?? 1)), 0, 0, before, 0, 0);
    }
    const node = path[length - 1];
    const types = this.types[node];
    signals.push(
      Math.log(this.varieties[node] / this.meanVarieties[length]),
      this.entropies[node],
      Math.log((types + 0.5) / (this.typesAt(path, length) + 0.5)) / 2,
      length > 1 ? Math.log((this.typesAt(path, length - 2) + 0.5) / (types + 0.5)) / 2 : 0,
      this.ownCounts[node] ? Math.min(length, 5) * (0.12 + this.ownCounts[node] / 50) : 0,
      Math.log(types + 1) / 5,
    );
  }

  /** Appends how much `path`, taken from inside a word, looks like the edge of another word. */
  describeInnerWord(path: number[], signals: number[]): void {
    const longest = path.findLastIndex((node) => this.ownCounts[node] > 1) + 1;
    signals.push(
      Math.min(Math.max(longest - 3, 0), 5) / 3,
      Math.min(Math.max(path.length - 3, 0), 6) / 3,
      Math.log(this.typesAt(path, 4) + 1) / 3,
    );
  }

  private typesAt(path: number[], at: number): number {
    return at < path.length ? this.types[path[at]] : 0;
  }
}
