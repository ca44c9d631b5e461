/** What scoring needs to know of a model's units before it starts. */
import { ABSENT } from "../../src/base/math/pair-index.js";
import type { LanguageModel } from "../../src/lm/model/language-model.js";
import { unitFinder } from "../../src/lm/model/unit-finder.js";
import { unitTableOf } from "../../src/lm/model/vocabulary.js";
import { detectMarker } from "../../src/morphs/markers/mark.js";
import { type Marker, WORD_BOUNDARY } from "../../src/morphs/markers/styles.js";

const SAMPLED_TOKENS = 20_000;

/** A model that has only hashes shows its marker style by those tokens of `sentences` that it knows. */
export function vocabularyOf(
  model: LanguageModel,
  sentences: Iterable<string[]>,
): { marker: Marker | undefined; units: Pick<Set<string>, "has"> } {
  if (!model.findUnit) {
    const units = unitTableOf(model.units).texts();
    let set: Set<string> | undefined;
    return { marker: detectMarker(units), units: { has: (token) => (set ??= new Set(units)).has(token) } };
  }
  const find = unitFinder(model);
  const has = (token: string): boolean => find(token) !== ABSENT;
  const tokens = [WORD_BOUNDARY];
  for (const sentence of sentences)
    if (tokens.push(...sentence.slice(0, SAMPLED_TOKENS)) > SAMPLED_TOKENS) break;
  return { marker: detectMarker([...new Set(tokens)].filter(has)), units: { has } };
}
