/** Many searches in a tree at once, each taking one step in turn, so that none waits for the memory alone. */
import { ABSENT } from "../../math/pair-index.js";
import { WINDOW_SIZE } from "./by-order.js";
import type { NgramTree } from "./tree.js";

const lengths = new Int32Array(WINDOW_SIZE);
const probes = new Int32Array(WINDOW_SIZE);
const open = new Int32Array(WINDOW_SIZE);

/** Replaces each of the first `count` `nodes` by its child with that one of `units`, or by `ABSENT`. They must be histories. */
export function findChildren(
  { firstChild, unit }: NgramTree,
  nodes: Int32Array,
  units: Int32Array,
  count: number,
): void {
  let searching = 0;
  for (let at = 0; at < count; at++) {
    const first = firstChild[nodes[at]];
    lengths[at] = firstChild[nodes[at] + 1] - first;
    nodes[at] = first;
    open[searching] = at;
    searching += (1 - lengths[at]) >>> 31;
  }
  while (searching > 0) {
    const round = searching;
    searching = 0;
    for (let turn = 0; turn < round; turn++) {
      const at = open[turn];
      const half = lengths[at] >> 1;
      nodes[at] += half & ((unit[nodes[at] + half] - units[at] - 1) >> 31);
      open[searching] = at;
      searching += (1 - (lengths[at] -= half)) >>> 31;
    }
  }
  for (let at = 0; at < count; at++)
    if (lengths[at] === 0 || unit[nodes[at]] !== units[at]) nodes[at] = ABSENT;
}
