/** The table of methods. Each is loaded only when it is used. */
import type { Method, Pieces } from "../segmenter.js";

export const METHOD_NAMES = [
  "baseline",
  "crf",
  "flatcat",
  "catmap",
  "statemorph",
  "allomorfessor",
  "table",
  "hybrid",
  "words",
] as const;
export type MethodName = (typeof METHOD_NAMES)[number];

/** With the other tools' methods, which are only read. */
export const STORED_METHODS = [...METHOD_NAMES, "sentencepiece", "subword-nmt"] as const;
export type StoredMethod = (typeof STORED_METHODS)[number];

const METHODS: Record<StoredMethod, () => Promise<Method>> = {
  baseline: async () => (await import("./baseline/index.js")).baseline,
  crf: async () => (await import("./crf/index.js")).crf,
  flatcat: async () => (await import("./flatcat/index.js")).flatcat,
  catmap: async () => (await import("./catmap/index.js")).catmap,
  statemorph: async () => (await import("./statemorph/index.js")).statemorph,
  allomorfessor: async () => (await import("./allomorfessor/index.js")).allomorfessor,
  table: async () => (await import("./table.js")).table,
  hybrid: async () => (await import("./words.js")).hybrid,
  words: async () => (await import("./words.js")).words,
  sentencepiece: async () => (await import("../import/sentencepiece.js")).sentencepiece,
  "subword-nmt": async () => (await import("../import/subword-nmt.js")).subwordNmt,
};

export function loadMethod(name: StoredMethod): Promise<Method> {
  return METHODS[name]();
}

/** The vocabulary of a segmenter that is another tool's tokenizer. */
export async function piecesOf({
  method,
  model,
}: {
  method: StoredMethod;
  model: unknown;
}): Promise<Pieces | undefined> {
  return (await loadMethod(method)).piecesOf?.(model);
}
