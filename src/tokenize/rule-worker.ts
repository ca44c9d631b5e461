import { workerData } from "node:worker_threads";
import { type RuleResults, type WordBatch, applyRule } from "../text/word-rule.js";
import { type RuleSpec, ruleOf } from "./rule-spec.js";

// The pool puts its own data first. One string crosses to a thread much faster than a list of morphs.
const rule = await ruleOf(JSON.parse((workerData as [unknown, string])[1]) as RuleSpec);

export default function applyToBatch(words: WordBatch): RuleResults {
  return applyRule(rule, words);
}
