/** What the writers of both structures share. They take a model that has every unit, and each n-gram's suffix. */
import type { TreeModel } from "../../model/tree-model.js";
import { type UnitTexts, unitBytes } from "../../model/vocabulary.js";
import { SIGN_BIT, bitsOf } from "./bits.js";
import { hashOfWord } from "./hash.js";

export interface Sections {
  /** In the file's order, made as they are asked for. */
  sections: Iterable<Uint8Array>;
  /** The unit of each of the file's word ids. */
  units: number[];
}

export function hashesOf(units: UnitTexts): bigint[] {
  return Array.from({ length: units.starts.length - 1 }, (_, unit) => hashOfWord(unitBytes(units, unit)));
}

export function backoffBits({ tree, backoffs }: TreeModel, node: number): number {
  return backoffs[node] !== 0 ? bitsOf(backoffs[node]) : tree.isHistory(node) ? 0 : SIGN_BIT;
}

export function sectionOf(bytes: number): Int32Array {
  return new Int32Array(Math.ceil(bytes / 4));
}

/** The section without the padding that filled its last word. */
export function bytesOf(section: Int32Array, bytes: number): Uint8Array {
  return new Uint8Array(section.buffer, 0, bytes);
}

/** From the first unit of each n-gram of the order below, that of each of `order`. */
export function firstUnitsOf({ tree }: TreeModel, order: number, below: Int32Array): Int32Array {
  const [parents, start, end = start] = tree.levelStarts.slice(order - 1);
  const firsts = new Int32Array(end - start);
  for (let parent = parents; parent < start && end > start; parent++)
    firsts.fill(
      below[parent - parents],
      tree.firstChild[parent] - start,
      tree.firstChild[parent + 1] - start,
    );
  return firsts;
}
