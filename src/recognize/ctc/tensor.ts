/** A CTC model's output as it is in a program's memory. */
import { isFloat32Array, isFloat64Array, isUint16Array } from "node:util/types";
import { usageError } from "../../base/errors.js";
import { framesAndLabels, fromHalves } from "./npy.js";

/** One utterance: frames by labels, end to end. A tensor of transformers.js or onnxruntime will do, and has its shape checked. */
export type Logits = Float32Array | Float64Array | { data: unknown; dims: readonly number[] };

export function logitValues(logits: Logits): { values: Float32Array | Float64Array; width?: number } {
  if (isFloat32Array(logits) || isFloat64Array(logits)) return { values: logits };
  const { data, dims } = logits ?? {};
  // onnxruntime holds float16 as its bits, where the runtime has no array for them.
  const isHalf = (data as Record<symbol, unknown> | undefined)?.[Symbol.toStringTag] === "Float16Array";
  const values = isUint16Array(data)
    ? fromHalves(data)
    : isHalf
      ? Float32Array.from(data as ArrayLike<number>)
      : data;
  if (!(isFloat32Array(values) || isFloat64Array(values)) || !Array.isArray(dims))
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
