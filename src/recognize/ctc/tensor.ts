/** A CTC model's output as it is in a program's memory. */
import { inputError, usageError } from "../../base/errors.js";
import { range } from "../../base/math/arrays.js";

/** One utterance: frames by labels, end to end. A tensor of transformers.js or onnxruntime will do, and has its shape checked. */
export type Logits = Float32Array | Float64Array | { data: unknown; dims: readonly number[] };

// `instanceof` would miss an array from another realm, such as a frame or a test's sandbox.
const kindOf = (value: unknown): unknown =>
  (value as Record<symbol, unknown> | undefined)?.[Symbol.toStringTag];
const isFloats = (value: unknown): value is Float32Array | Float64Array =>
  kindOf(value) === "Float32Array" || kindOf(value) === "Float64Array";

export interface Utterance {
  values: Float32Array | Float64Array;
  /** How many labels a frame has, where a tensor tells it. */
  width?: number;
}

/** Utterances by frames by labels. */
export type BatchShape = [rows: number, frames: number, labels: number];

export function utteranceOf(logits: Logits): Utterance {
  if (isFloats(logits)) return { values: logits };
  const { values, shape } = tensorOf(logits);
  if (shape[0] === 1) return { values, width: shape[2] };
  throw inputError(
    "wrong-kind",
    `the array's shape is (${logits.dims.join(", ")}), and not (frames, labels) or (1, frames, labels)`,
    "Give one utterance, or use the call for batches",
  );
}

/** The utterances of a list, or of a padded tensor, each cut to its length. */
export function utterancesOf(batch: Logits | readonly Logits[], lengths?: readonly number[]): Utterance[] {
  if (Array.isArray(batch)) {
    if (lengths)
      throw usageError(
        "unused-option",
        "'lengths' is for a padded tensor",
        "Cut each array of a list yourself",
      );
    return batch.map(utteranceOf);
  }
  const { values, shape } = tensorOf(batch as Logits, lengths);
  const [rows, frames, width] = shape;
  return range(rows).map((row) => ({
    values: values.subarray(row * frames * width, (row * frames + (lengths?.[row] ?? frames)) * width),
    width,
  }));
}

function tensorOf(
  logits: Logits,
  lengths?: readonly number[],
): { values: Utterance["values"]; shape: BatchShape } {
  const { data, dims } = (logits ?? {}) as { data?: unknown; dims?: number[] };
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
      "the logits are no array of floats with a shape",
      "Give a tensor with data and dims, or a Float32Array for each utterance",
    );
  const shape = batchShapeOf(dims, lengths);
  if (shape[0] * shape[1] * shape[2] === values.length) return { values, shape };
  throw usageError(
    "invalid-argument",
    `the tensor has ${values.length} numbers for the shape (${dims.join(", ")})`,
    "Give its own dims",
  );
}

/** One utterance is a batch of one, whether that dimension comes first, second or not at all. */
export function batchShapeOf(
  dims: readonly number[],
  lengths?: readonly number[],
  file?: string,
): BatchShape {
  const isSingle = dims.length === 2 || (dims[1] === 1 && (lengths?.length ?? 1) === 1);
  const [rows, frames, labels] = isSingle ? [1, dims[0], dims.at(-1)!] : dims;
  const described = `the array's shape is (${dims.join(", ")})`;
  if (dims.length < 2 || dims.length > 3 || !(labels > 0))
    throw inputError(
      "wrong-kind",
      `${described}, and not (frames, labels) or (utterances, frames, labels)`,
      "Give the scores of every label in every frame",
      { file },
    );
  if (lengths ? lengths.length !== rows : rows > Math.max(frames, 1))
    throw inputError(
      "mismatched-inputs",
      `${described}, ${lengths ? `and there are ${lengths.length} lengths` : "with more utterances than frames"}`,
      "Put the utterances first and the frames second, and give a length for each utterance",
      { file },
    );
  const longest = lengths?.find((length) => length > frames);
  if (longest === undefined) return [rows, frames, labels];
  throw inputError(
    "mismatched-inputs",
    `${described}, and a length is ${longest}`,
    "Give the lengths in frames of the model's output, and not in samples",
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
