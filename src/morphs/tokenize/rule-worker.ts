import { poolData } from "../../system/threads/pool.js";
import { type RuleResults, type WordBatch, applyRule } from "../../text/normalize/word-rule.js";
import { type RuleSpec, ruleOf } from "./rule-spec.js";

// One string crosses to a thread much faster than a list of morphs.
const rule = await ruleOf(JSON.parse(poolData<string>()) as RuleSpec);

export default function applyToBatch(words: WordBatch): RuleResults {
  return applyRule(rule, words);
}
