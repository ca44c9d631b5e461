/** Tells a refusal of memory from a bug. Engines throw both as a `RangeError`, so only the message shows which it is. */
import { MorphlmError, inputError } from "./errors.js";

/** The words of V8, of Node's own code, and of the other browsers' engines. */
const REFUSALS = /allocation failed|(failed to|could not|cannot) allocate|out of memory|not enough memory/i;

/** Turns a failure to allocate into advice, about the model in `file` if there is one. Other errors pass unchanged. */
export function explainAllocation(error: unknown, file?: string): unknown {
  if (!(error instanceof Error) || error instanceof MorphlmError || !REFUSALS.test(error.message))
    return error;
  return inputError(
    "out-of-memory",
    `the ${file === undefined ? "job" : "model"} does not fit in the memory that the system allows`,
    file === undefined
      ? "Free some memory or raise the process's limit, or use less input or fewer threads"
      : "Free some memory or raise the process's limit, or use a pruned or quantized model",
    { file },
  );
}

/** For a promise's `catch`. */
export function failAllocation(file?: string): (error: unknown) => never {
  return (error) => {
    throw explainAllocation(error, file);
  };
}
