import { range } from "../../../base/math/arrays.js";
import { sortedPlaces } from "../../model/sort-level.js";
import type { TreeModel } from "../../model/tree-model.js";
import { UNKNOWN_ID, ranksOf } from "../../model/vocabulary.js";
import { BINS_HEAD_BYTES, type Bins, binsHead, binsOf } from "./bins.js";
import { SIGN_BIT, bitsOf, floatOf, writeBits } from "./bits.js";
import type { Header } from "./header.js";
import { type Layout, packingOf } from "./layout.js";
import { writePointers } from "./pointers.js";
import { backoffBin, probabilityBin, trainBins } from "./quantize.js";
import { type Sections, backoffBits, bytesOf, firstUnitsOf, hashesOf, sectionOf } from "./sections.js";

/** One order, in the trie's own order. */
interface Level {
  /** Each entry's n-gram, counted from the first node of its order. */
  places: Int32Array;
  /** By such a place: the id of the n-gram's first word. */
  firsts: Int32Array;
  /** For each entry of the order below, where its children end. */
  ends: Int32Array;
}

export function trieSections(model: TreeModel, header: Header, layout: Layout): Sections {
  const { counts, quantization, pointerBits } = header;
  const hashes = hashesOf(model.units);
  const others = range(counts[0])
    .slice(1)
    .sort((a, b) => (hashes[a] < hashes[b] ? -1 : 1));
  const units = [UNKNOWN_ID, ...others];

  function* sections(): Generator<Uint8Array> {
    const index = sectionOf(layout.index);
    new BigUint64Array(index.buffer).set([BigInt(others.length), ...others.map((unit) => hashes[unit])]);
    yield bytesOf(index, layout.index);
    const centres = new Float32Array(quantization ? (layout.bins - BINS_HEAD_BYTES) / 4 : 0);
    if (quantization) {
      trainBins(model, counts, quantization, centres);
      yield* [binsHead(quantization), new Uint8Array(centres.buffer)];
    }
    const places = Int32Array.from(units);
    let level: Level = { places, firsts: ranksOf(places), ends: new Int32Array(0) };
    // All before the unigrams is a multiple of eight bytes, which is all that the pointers' padding depends on.
    for (let order = 1, position = 0; order <= counts.length; order++) {
      const above = order < counts.length ? levelAbove(model, order, level) : undefined;
      const [pointers, size] = [layout.pointers[order - 1], layout.tables[order - 1]];
      if (pointers > 0)
        yield writePointers(above!.ends, packingOf(header, order).childBits, pointerBits!, position);
      const bins = quantization && order > 1 ? binsOf(centres, quantization, order) : undefined;
      yield bytesOf(pack(model, header, order, level, above?.ends, bins, sectionOf(size)), size);
      position += pointers + size;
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
  bins: Bins | undefined,
  table: Int32Array,
): Int32Array {
  const { entryBits, probabilityAt, backoffAt, childAt, childMask } = packingOf(header, order);
  for (let entry = 0; entry < places.length; entry++) {
    const node = model.tree.levelStarts[order] + places[entry];
    const offset = entry * entryBits;
    const logProb = model.logProbs[node];
    const probability = bins ? probabilityBin(bins, logProb) : bitsOf(logProb);
    if (order > 1) writeBits(table, offset, firsts[places[entry]]);
    writeBits(table, offset + probabilityAt, order > 1 ? probability & ~SIGN_BIT : probability);
    if (!childEnds) continue;
    const backoff = backoffBits(model, node);
    writeBits(table, offset + backoffAt, bins ? backoffBin(bins, floatOf(backoff)) : backoff);
    writeBits(table, offset + entryBits + childAt, childEnds[entry] & childMask);
  }
  return table;
}
