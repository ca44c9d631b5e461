import { type Diagnostic, diagnostic } from "../src/base/diagnostics.js";

/** For a failure that is morphlm's own fault. */
export function unexpected(error: unknown): Diagnostic {
  const details = process.env.MORPHLM_DEBUG ? (error as Error).stack! : String(error);
  return diagnostic("unexpected", details, "MORPHLM_DEBUG=1 shows where it happened");
}
