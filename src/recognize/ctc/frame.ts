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
  /** How many frames were read, and how many of them were blank. */
  count = 0;
  blanks = 0;
  private readonly labelOf: Int32Array;

  constructor(
    { labelOf, texts }: Alphabet,
    private readonly file?: string,
  ) {
    this.labelOf = labelOf;
    this.probabilities = new Float64Array(texts.length);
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
