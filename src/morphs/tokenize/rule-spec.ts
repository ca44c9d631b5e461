import { Normalizer } from "../../text/normalize/normalize.js";
import type { Profile } from "../../text/normalize/profile.js";
import type { WordRule } from "../../text/normalize/word-rule.js";
import { Marking } from "../markers/mark.js";
import type { Marker } from "../markers/styles.js";
import type { SegmenterModel } from "../segmenters/model.js";
import { type Decoding, Tokenizer } from "./tokenizer.js";

/** A word rule as plain data, which can go to another thread. */
export type RuleSpec =
  | { profile: Profile }
  | {
      model: SegmenterModel;
      marker: Marker;
      decoding?: Decoding;
      /** In place of tokens. */
      writes?: "labels" | "terms";
    };

export async function ruleOf(spec: RuleSpec): Promise<WordRule> {
  if (!("model" in spec)) return Normalizer.of(spec.profile);
  const { model, marker, decoding, writes } = spec;
  if (writes === "labels") return (await import("./label-rule.js")).labelRule(model);
  const tokenizer = await Tokenizer.of(model, marker, decoding);
  if (writes === "terms") return (await import("./terms.js")).termRule(model.profile, tokenizer);
  return tokenizer;
}

export function openingOf(spec: RuleSpec): string[] {
  return "model" in spec && spec.writes !== "terms" ? new Marking(spec.marker).opening : [];
}
