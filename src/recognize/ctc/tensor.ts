/** A CTC model's output as it is in a program's memory. */
import { inputError, usageError } from "../../base/errors.js";

/** One utterance: frames by labels, end to end. A tensor of transformers.js or onnxruntime will do, and has its shape checked. */
export type Logits = Float32Array | Float64Array | { data: unknown; dims: readonly number[] };

// `instanceof` would miss an array from another realm, such as a frame or a test's sandbox.
const kindOf = (value: unknown): unknown =>
  (value as Record<symbol, unknown> | undefined)?.[Symbol.toStringTag];
const isFloats = (value: unknown): value is Float32Array | Float64Array =>
  kindOf(value) === "Float32Array" || kindOf(value) === "Float64Array";

export function logitValues(logits: Logits): { values: Float32Array | Float64Array; width?: number } {
  if (isFloats(logits)) return { values: logits };
  const { data, dims } = logits ?? {};
  // onnxruntime holds float16 as its bits, where the runtime has no array for them.
  const values =
    kindOf(data) === "Uint16Array"
      ? fromHalves(data as Uint16Array)
      : kindOf(data) === "Float16Array"
        ? Float32Array.from(data as ArrayLike<number>)
        : data;
  if (!isFloats(values) || !Array.isArray(dims))
    throw usageError(
      "invalid-argument",
      "the logits are no array of floats",
      "Give a Float32Array, or a tensor with data and dims",
    );
  const [frames, width] = framesAndLabels(dims);
  if (frames * width === values.length) return { values, width };
  throw usageError(
    "invalid-argument",
    `the tensor has ${values.length} numbers for the shape (${dims.join(", ")})`,
    "Give its own dims",
  );
}

/** Leaves out the dimension of a batch of one. */
export function framesAndLabels(shape: readonly number[], file?: string): [frames: number, labels: number] {
  const batch = shape.length === 3 ? shape.slice(0, 2).indexOf(1) : -1;
  const rest = shape.filter((_, at) => at !== batch);
  if (rest.length === 2 && rest[1] > 0) return [rest[0], rest[1]];
  throw inputError(
    "wrong-kind",
    `the array's shape is (${shape.join(", ")}), and not (frames, labels) or (1, frames, labels)`,
    "Give one utterance's scores for every label",
    { file },
  );
}

let halves: Float32Array | undefined;

/** IEEE 754's 16-bit floats, which Node 20 has no array for. */
export function fromHalves(values: Uint16Array): Float32Array {
  const table = (halves ??= new Float32Array(1 << 16).map((_, bits) => {
    const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
    const size =
      exponent === 31
        ? fraction
          ? NaN
          : Infinity
        : (fraction + +(exponent > 0)) * 2 ** (Math.max(exponent, 1) - 15);
    return bits >> 15 ? -size : size;
  }));
  return new Float32Array(values.length).map((_, at) => table[values[at]]);
}

export interface Frames {
  /** How many labels a frame has. */
  width: number;
  count: number;
  /** Whole frames, end to end. */
  chunks: AsyncIterable<Float32Array | Float64Array>;
}
