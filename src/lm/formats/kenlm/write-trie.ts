import { range } from "../../../base/math/arrays.js";
import { sortedPlaces } from "../../model/sort-level.js";
import type { TreeModel } from "../../model/tree-model.js";
import { UNKNOWN_ID, ranksOf } from "../../model/vocabulary.js";
import { SIGN_BIT, bitsOf, writeBits } from "./bits.js";
import type { Header } from "./header.js";
import { packingOf } from "./layout.js";
import { type Sections, backoffBits, firstUnitsOf, hashesOf, sectionOf } from "./sections.js";

/** One order, in the trie's own order. */
interface Level {
  /** Each entry's n-gram, counted from the first node of its order. */
  places: Int32Array;
  /** By such a place: the id of the n-gram's first word. */
  firsts: Int32Array;
  /** For each entry of the order below, where its children end. */
  ends: Int32Array;
}

export function trieSections(model: TreeModel, header: Header, sizes: number[]): Sections {
  const { counts } = header;
  const hashes = hashesOf(model.units);
  const others = range(counts[0])
    .slice(1)
    .sort((a, b) => (hashes[a] < hashes[b] ? -1 : 1));
  const units = [UNKNOWN_ID, ...others];

  function* sections(): Generator<Int32Array> {
    const index = sectionOf(sizes[0]);
    new BigUint64Array(index.buffer).set([BigInt(others.length), ...others.map((unit) => hashes[unit])]);
    yield index;
    const places = Int32Array.from(units);
    let level: Level = { places, firsts: ranksOf(places), ends: new Int32Array(0) };
    for (let order = 1; order <= counts.length; order++) {
      const above = order < counts.length ? levelAbove(model, order, level) : undefined;
      yield pack(model, header, order, level, above?.ends, sectionOf(sizes[order]));
      level = above!;
    }
  }
  return { sections: sections(), units };
}

function levelAbove(model: TreeModel, order: number, level: Level): Level {
  const { suffix, levelStarts } = model.tree;
  const firsts = firstUnitsOf(model, order + 1, level.firsts);
  const entries = ranksOf(level.places);
  const parents = firsts.map((_, at) => entries[suffix[levelStarts[order + 1] + at] - levelStarts[order]]);
  const ends = new Int32Array(entries.length);
  return { places: sortedPlaces(parents, firsts, 0, ends), firsts, ends };
}

function pack(
  model: TreeModel,
  header: Header,
  order: number,
  { places, firsts }: Level,
  childEnds: Int32Array | undefined,
  table: Int32Array,
): Int32Array {
  const { entryBits, probabilityAt, backoffAt, childAt } = packingOf(header, order);
  for (let entry = 0; entry < places.length; entry++) {
    const node = model.tree.levelStarts[order] + places[entry];
    const offset = entry * entryBits;
    const probability = bitsOf(model.logProbs[node]);
    if (order > 1) writeBits(table, offset, firsts[places[entry]]);
    writeBits(table, offset + probabilityAt, order > 1 ? probability & ~SIGN_BIT : probability);
    if (!childEnds) continue;
    writeBits(table, offset + backoffAt, backoffBits(model, node));
    writeBits(table, offset + entryBits + childAt, childEnds[entry]);
  }
  return table;
}
