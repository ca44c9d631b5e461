/** Picks the n-grams that survive pruning. */
import type { NgramTree } from "./tree.js";

/**
 * Raises each score to the highest among the n-grams that need this one as prefix or suffix, so that any
 * threshold leaves a closed set. Kaldi and KenLM need the prefixes, and KenLM's hash tables overflow when
 * many suffixes are missing. Unigrams always stay.
 */
export function protectNeeded(tree: NgramTree, scores: Float32Array): void {
  const { firstChild, suffix } = tree;
  scores.fill(Infinity, 0, tree.levelStarts[2]);
  for (let parent = tree.histories - 1; parent > 0; parent--) {
    for (let node = firstChild[parent]; node < firstChild[parent + 1]; node++) {
      const score = scores[node];
      if (score > scores[parent]) scores[parent] = score;
      if (score > scores[suffix[node]]) scores[suffix[node]] = score;
    }
  }
}

/**
 * A test for the `count` highest scores of a tree's `size` nodes, none of them negative. Call it on each node
 * but the root in turn: of equal scores, the earlier pass.
 */
export function highest(scores: Float32Array, size: number, count: number): (node: number) => boolean {
  // Such floats order as their bits do, so two histograms find the last score that passes.
  const bits = new Int32Array(scores.buffer, scores.byteOffset, size);
  let limit = 0;
  let remaining = Math.min(count, size - 1);
  for (const shift of [16, 0]) {
    const histogram = new Int32Array(1 << 16);
    for (let node = 1; node < size; node++) {
      if (shift === 16 || bits[node] >>> 16 === limit >>> 16) histogram[(bits[node] >>> shift) & 0xffff]++;
    }
    let digit = 0xffff;
    while (histogram[digit] < remaining) remaining -= histogram[digit--];
    limit |= digit << shift;
  }
  return (node) => bits[node] > limit || (bits[node] === limit && remaining-- > 0);
}
