import type { Method } from "./segmenter.js";

const METHODS = {
  baseline: () => import("./baseline/index.js"),
};

export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];

export async function loadMethod(name: MethodName): Promise<Method> {
  return (await METHODS[name]()).method;
}
