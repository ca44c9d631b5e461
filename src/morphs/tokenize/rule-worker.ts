import { poolData } from "../../system/threads/pool.js";
import { type Outcome, outcomeOf } from "../../system/threads/task.js";
import { applyRule, type WordBatch } from "../../text/normalize/word-rule.js";
import { ruleOf, type RuleSpec } from "./rule-spec.js";

const rule = await ruleOf(JSON.parse(poolData<string>()) as RuleSpec);

export default function applyToBatch(words: WordBatch): Promise<Outcome> {
  return outcomeOf(() => applyRule(rule, words));
}
