import type { TreeModel } from "../../model/tree-model.js";
import { SIGN_BIT, bitsOf } from "./bits.js";
import { bucketOf, extendKey, halvesOf } from "./hash.js";
import type { Header } from "./header.js";
import { type Layout, entryWords } from "./layout.js";
import { type Sections, backoffBits, bytesOf, firstUnitsOf, hashesOf, sectionOf } from "./sections.js";

/** A word's id is its unit. */
export function probingSections(model: TreeModel, { counts }: Header, { index, tables }: Layout): Sections {
  const { tree } = model;
  const isSuffix = new Uint8Array(tree.size);
  for (let node = 1; node < tree.size; node++) isSuffix[tree.suffix[node]] = 1;
  const probabilityBits = (node: number): number =>
    isSuffix[node] ? bitsOf(model.logProbs[node]) & ~SIGN_BIT : bitsOf(model.logProbs[node]) | SIGN_BIT;

  function* sections(): Generator<Uint8Array> {
    yield bytesOf(indexOf(model, index), index);
    const unigrams = sectionOf(tables[0]);
    for (let word = 0; word < counts[0]; word++) {
      unigrams[2 * word] = probabilityBits(word + 1);
      unigrams[2 * word + 1] = backoffBits(model, word + 1);
    }
    yield bytesOf(unigrams, tables[0]);

    // A key extends that of the n-gram's suffix by its first word.
    const [lows, highs] = [new Int32Array(tree.size), new Int32Array(tree.size)];
    let firsts = tree.unit.subarray(1, counts[0] + 1);
    lows.set(firsts, 1);
    for (let order = 2; order <= counts.length; order++) {
      const [table, width] = [sectionOf(tables[order - 1]), entryWords(order, counts.length)];
      firsts = firstUnitsOf(model, order, firsts);
      for (let at = 0, node = tree.levelStarts[order]; at < firsts.length; at++, node++) {
        lows[node] = lows[tree.suffix[node]];
        highs[node] = highs[tree.suffix[node]];
        extendKey(lows, highs, node, firsts[at]);
        const slot = claimSlot(table, width, lows[node], highs[node]);
        table[slot + 2] = probabilityBits(node);
        if (order < counts.length) table[slot + 3] = backoffBits(model, node);
      }
      yield bytesOf(table, tables[order - 1]);
    }
  }
  return { sections: sections(), units: [...tree.unit.subarray(1, counts[0] + 1)] };
}

/** The number of words, and a hash table from each but `<unk>` to its id. */
function indexOf({ units }: TreeModel, bytes: number): Int32Array {
  const hashes = hashesOf(units);
  const index = sectionOf(bytes).fill(hashes.length, 1, 2);
  const table = index.subarray(2);
  for (let word = 1; word < hashes.length; word++)
    table[claimSlot(table, 3, ...halvesOf(hashes[word])) + 2] = word;
  return index;
}

function claimSlot(table: Int32Array, width: number, low: number, high: number): number {
  let slot = width * bucketOf(low, high, table.length / width);
  while ((table[slot] | table[slot + 1]) !== 0) if ((slot += width) === table.length) slot = 0;
  table[slot] = low;
  table[slot + 1] = high;
  return slot;
}
