import { workerData } from "node:worker_threads";
import { Tinypool } from "tinypool";
import type { Marker } from "../markers/styles.js";
import { Normalizer } from "../text/normalize.js";
import type { Profile } from "../text/profile.js";
import { Rewriter } from "../text/rewrite.js";
import type { SegmenterModel } from "./model-file.js";
import { Tokenizer } from "./tokenizer.js";

/** A word rule as plain data. */
export type RuleSpec = { profile: Profile } | { model: SegmenterModel; marker: Marker };

export interface RewriteSetup {
  spec: RuleSpec;
  cacheBytes: number;
  ids: boolean;
}

export interface RewrittenBlock {
  text: Uint8Array;
  changes: Float64Array;
}

// The pool puts its own data first.
const [, { spec, cacheBytes, ids }] = workerData as [unknown, RewriteSetup];
const rule =
  "model" in spec ? await Tokenizer.of(spec.model, spec.marker) : await Normalizer.of(spec.profile);
const rewriter = new Rewriter(rule, cacheBytes, ids);

export default function rewriteBlock(bytes: Uint8Array): unknown {
  const text = rewriter.rewrite(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const block: RewrittenBlock = { text, changes: rewriter.changes.slice() };
  rewriter.changes.fill(0);
  return Tinypool.move({
    [Tinypool.transferableSymbol]: [text.buffer],
    [Tinypool.valueSymbol]: block,
  } as never);
}
