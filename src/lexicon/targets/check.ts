/** Checks a model and its lexicon against a recognizer. */
import { quote } from "../../base/errors.js";
import type { Inspection } from "../../lm/formats/arpa/inspect.js";
import type { Problems } from "../../lm/formats/arpa/problems.js";
import { findBeatenNgrams, makeGraphSafe } from "../../lm/model/graph-safety.js";
import type { TreeModel } from "../../lm/model/tree-model.js";
import { WORD_BOUNDARY } from "../../morphs/markers/styles.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN } from "../../text/symbols.js";
import { type Lexicon, isFillerEntry } from "../pronunciations/lexicon.js";
import { LIMITS, type TargetName } from "./limits.js";

/** A back-off route that wins by no more than this seldom changes what is recognized. */
const HARMLESS_FACTOR = 2;

export function checkLimits(
  { counts, model }: Inspection,
  target: TargetName,
  file: string,
  problems: Problems,
): void {
  const { maxOrder, usesKenlm, usesGraph, maxNgramsPerOrder = Infinity } = LIMITS[target];
  const error = (kind: string, message: string): void =>
    problems.add({ kind, severity: "error", file, message });
  if (counts.length > maxOrder)
    error("order-too-high", `the order is ${counts.length}, and ${target} takes at most ${maxOrder}`);
  if (usesKenlm && counts.length < 2) error("order-too-low", `${target} needs at least bigrams`);
  if (Math.max(...counts) > maxNgramsPerOrder)
    error("too-many-ngrams", `${target} takes at most ${maxNgramsPerOrder} n-grams of one order`);
  if (usesGraph) checkBackoffRoutes(model, file, problems);
  if (target === "pocketsphinx" && counts.length > 3 && counts.length <= maxOrder) {
    problems.add({
      kind: "order-unused",
      severity: "warning",
      file,
      message: "pocketsphinx decodes with trigrams only",
    });
  }
}

/** Mends them in `model`, as the inspection does its faults. */
function checkBackoffRoutes(model: TreeModel, file: string, problems: Problems): void {
  const { count, worst, gain } = findBeatenNgrams(model);
  if (count === 0) return;
  const factor = Number((10 ** gain).toPrecision(3));
  problems.add(
    {
      kind: "beaten-by-backoff",
      severity: factor > HARMLESS_FACTOR ? "error" : "warning",
      file,
      message: `in a graph, backing off makes ${quote(model.textOf(worst))} ${factor} times as likely as it is listed`,
      fix: "raised such n-grams to their back-off routes, and lowered the back-off weights",
    },
    count,
  );
  makeGraphSafe(model);
}

/** `phones` are those of the acoustic model. A recognizer that `skipsUnits` does without those that the lexicon lacks. */
export function checkLexicon(
  units: string[],
  lexicon: Lexicon,
  phones: Set<string> | undefined,
  file: string,
  problems: Problems,
  skipsUnits = false,
): void {
  const known = new Set(units);
  const isUnknownWord = (unit: string): boolean => unit.toLowerCase() === UNKNOWN;
  const isSymbol = (unit: string): boolean =>
    [SENTENCE_START, SENTENCE_END, WORD_BOUNDARY].includes(unit) || isUnknownWord(unit);
  const report = (kind: string, message: string, severity: "error" | "warning" = "error"): void =>
    problems.add({ kind, severity, file, message });

  for (const unit of units) {
    if (!isSymbol(unit) && !lexicon.has(unit))
      report(
        "not-in-lexicon",
        `${quote(unit)} is in the model and has no pronunciation`,
        skipsUnits ? "warning" : "error",
      );
  }
  const spellings = new Set([...units, ...lexicon.keys()].filter(isUnknownWord));
  if (spellings.size > 1)
    report("unknown-spellings", `the unknown word is spelled both ${[...spellings].join(" and ")}`);
  for (const [unit, variants] of lexicon) {
    if (!isSymbol(unit) && !known.has(unit))
      report("not-in-model", `${quote(unit)} is not in the model, so it cannot be recognized`, "warning");
    const strange =
      phones &&
      !isFillerEntry(variants) &&
      variants.flatMap((variant) => variant.phones).find((phone) => !phones.has(phone));
    if (strange)
      report(
        "unknown-phone",
        `${quote(unit)} has the phone ${quote(strange)}, which the acoustic model lacks`,
      );
  }
}
