/** One frame of a CTC model's output as probabilities, whether it came as those, their logarithms or raw logits. */
import { inputError } from "../../base/errors.js";
import { type Alphabet, BLANK } from "./alphabet.js";

/** Half-precision probabilities sum to one no better than this. */
const SUM_TOLERANCE = 0.02;
/** What batches are padded with. */
const PADDINGS = [0, -100];
/** Below the best by this much, a probability is lost in the sum. */
const NEGLIGIBLE = -45;

export class Frame {
  /** By label. */
  readonly probabilities: Float64Array;
  /** The likeliest label. */
  best = BLANK;
  /** What `listLikely` found. */
  readonly likely: Int32Array;
  /** How many frames were read, and how many of them were blank. */
  count = 0;
  blanks = 0;
  private readonly labelOf: Int32Array;

  constructor(
    { labelOf, parts }: Alphabet,
    private readonly file?: string,
  ) {
    this.labelOf = labelOf;
    this.probabilities = new Float64Array(parts.length);
    this.likely = new Int32Array(parts.length);
  }

  read(values: Float32Array | Float64Array, start: number): void {
    const { labelOf, probabilities } = this;
    let most = -Infinity;
    let least = Infinity;
    let sum = 0;
    for (let column = 0; column < labelOf.length; column++) {
      const value = values[start + column];
      if (value > most) most = value;
      if (value < least) least = value;
      sum += value;
    }
    if (!(sum < Infinity && most > -Infinity))
      throw this.badFrame(values.subarray(start, start + labelOf.length));

    const isPlain = least >= 0 && Math.abs(sum - 1) < SUM_TOLERANCE;
    let total = 0;
    for (let label = 0; label < probabilities.length; label++) probabilities[label] = 0;
    if (least === most && PADDINGS.includes(most)) total = probabilities[BLANK] = 1;
    else {
      for (let column = 0; column < labelOf.length; column++) {
        const value = values[start + column];
        const weight = isPlain ? value : value - most < NEGLIGIBLE ? 0 : Math.exp(value - most);
        probabilities[labelOf[column]] += weight;
        total += weight;
      }
    }
    let best = BLANK;
    for (let label = 0, scale = 1 / total; label < probabilities.length; label++)
      if ((probabilities[label] *= scale) > probabilities[best]) best = label;
    this.best = best;
    this.count++;
    if (best === BLANK) this.blanks++;
  }

  /** Lists the labels but the blank that are likelier than `least`, the likeliest first, and at most `most`. Returns how many. */
  listLikely(least: number, most: number): number {
    const { probabilities, likely } = this;
    let count = 0;
    for (let label = BLANK + 1; label < probabilities.length; label++) {
      const probability = probabilities[label];
      if (probability <= least) continue;
      let at = count < most ? count++ : count - 1;
      for (; at > 0 && probabilities[likely[at - 1]] < probability; at--) likely[at] = likely[at - 1];
      likely[at] = label;
      if (count === most) least = probabilities[likely[count - 1]];
    }
    return count;
  }

  private badFrame(values: Float32Array | Float64Array): Error {
    const column = values.findIndex((value) => !(value < Infinity));
    const what = column < 0 ? "gives no label any probability" : `has ${values[column]} in column ${column}`;
    return inputError(
      "damaged-file",
      `frame ${this.count} ${what}`,
      "Run the acoustic model again, in float32 if half precision overflowed",
      { file: this.file },
    );
  }
}
