/** Chooses a quantized trie's bins, which hold equally many numbers each. The rounding is KenLM's, to give its bytes. */
import type { TreeModel } from "../../model/tree-model.js";
import { type Bins, binsOf } from "./bins.js";
import type { Quantization } from "./header.js";

/** The first two bins of the back-offs are the two zeros, which tell whether the n-gram is a history. */
const ZEROS = [-0, 0];

/** Fills `centres`, which is the section of bins after its head. */
export function trainBins(
  model: TreeModel,
  counts: number[],
  quantization: Quantization,
  centres: Float32Array,
): void {
  for (let order = 2; order <= counts.length; order++) {
    const { probabilities, backoffs } = binsOf(centres, quantization, order);
    const start = model.tree.levelStarts[order] ?? 0;
    const end = start + counts[order - 1];
    fillCentres(probabilities, model.logProbs.slice(start, end));
    if (order === counts.length) break;
    backoffs.set(ZEROS);
    fillCentres(backoffs.subarray(ZEROS.length), nonZero(model.backoffs.subarray(start, end)));
  }
}

export function probabilityBin({ probabilities }: Bins, logProb: number): number {
  return nearest(probabilities, 0, logProb);
}

export function backoffBin({ backoffs }: Bins, backoff: number): number {
  return backoff === 0 ? +Object.is(backoff, 0) : nearest(backoffs, ZEROS.length, backoff);
}

/** `filter` would gather them on the heap, which a large order does not fit in. */
function nonZero(values: Float32Array): Float32Array {
  const kept = new Float32Array(values.length);
  let count = 0;
  for (const value of values) if (value !== 0) kept[count++] = value;
  return kept.subarray(0, count);
}

/** A centre is the mean of its bin. An empty bin repeats the one before, so that the centres stay sorted. */
function fillCentres(centres: Float32Array, values: Float32Array): void {
  values.sort();
  for (let bin = 0, start = 0, centre = -Infinity; bin < centres.length; bin++) {
    const end = Math.floor((values.length * (bin + 1)) / centres.length);
    let total = 0;
    for (let at = start; at < end; at++) total += values[at];
    if (end > start) centre = total / Math.fround(end - start);
    centres[bin] = centre;
    start = end;
  }
}

/** Among the centres from `first` on. A tie goes to the higher. */
function nearest(centres: Float32Array, first: number, value: number): number {
  let above = first;
  for (let end = centres.length; above < end;) {
    const middle = (above + end) >>> 1;
    if (centres[middle] < value) above = middle + 1;
    else end = middle;
  }
  if (above === first) return first;
  if (above === centres.length) return above - 1;
  return above - +(Math.fround(value - centres[above - 1]) < Math.fround(centres[above] - value));
}
