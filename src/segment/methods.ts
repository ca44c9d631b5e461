import { Spelling } from "../text/spelling.js";
import type { SegmenterModel } from "./model-file.js";
import type { Method, Segmenter } from "./segmenter.js";

export const METHOD_NAMES = ["baseline", "words", "hybrid"] as const;
export type MethodName = (typeof METHOD_NAMES)[number];

const METHODS: Record<MethodName, () => Promise<Method>> = {
  baseline: async () => (await import("./baseline/index.js")).baseline,
  words: async () => (await import("./words/index.js")).words,
  hybrid: async () => (await import("./words/index.js")).hybrid,
};

export function loadMethod(name: MethodName): Promise<Method> {
  return METHODS[name]();
}

export async function segmenterOf({ method, model, profile }: SegmenterModel): Promise<Segmenter> {
  return (await loadMethod(method)).load(model, new Spelling(profile));
}
