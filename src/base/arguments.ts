/** Checks the library's arguments for callers that have no type checker. */

import { usageError } from "./errors.js";

export function expectString(value: unknown, name: string, remedy = "Give a string"): void {
  if (typeof value !== "string") throw usageError("invalid-argument", `${name} is ${kindOf(value)}`, remedy);
}

export function kindOf(value: unknown): string {
  if (value === undefined || value === null) return "missing";
  return `of the type ${(value as object).constructor?.name ?? "Object"}`;
}
