import { Spelling } from "../text/spelling.js";
import type { SegmenterModel } from "./model-file.js";
import type { Method, Segmenter } from "./segmenter.js";

const METHODS = {
  baseline: () => import("./baseline/index.js"),
};

export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];

export async function loadMethod(name: MethodName): Promise<Method> {
  return (await METHODS[name]()).method;
}

export async function segmenterOf({ method, model, profile }: SegmenterModel): Promise<Segmenter> {
  return (await loadMethod(method)).load(model, new Spelling(profile));
}
