import { Marking } from "../markers/mark.js";
import type { Marker } from "../markers/styles.js";
import type { SegmenterModel } from "../segment/model-file.js";
import { Normalizer } from "../text/normalize.js";
import type { Profile } from "../text/profile.js";
import type { WordRule } from "../text/word-rule.js";
import { type Decoding, Tokenizer } from "./tokenizer.js";

/** A word rule as plain data, which can go to another thread. */
export type RuleSpec = { profile: Profile } | { model: SegmenterModel; marker: Marker; decoding?: Decoding };

export function ruleOf(spec: RuleSpec): Promise<WordRule> {
  return "model" in spec ? Tokenizer.of(spec.model, spec.marker, spec.decoding) : Normalizer.of(spec.profile);
}

export function openingOf(spec: RuleSpec): string[] {
  return "model" in spec ? new Marking(spec.marker).opening : [];
}
