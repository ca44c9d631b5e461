/** From tokens to a model's units, for the work that needs no list of them. */
import { ABSENT } from "../../base/math/pair-index.js";
import type { WordTable } from "../../base/word-table.js";
import type { LanguageModel } from "./language-model.js";
import { newUnitTable, unitTableOf } from "./vocabulary.js";

/** The units whose texts the model has. The special symbols are always among them. */
export function listedUnits(model: LanguageModel): WordTable {
  return model.findUnit ? newUnitTable() : unitTableOf(model.units);
}

/** The function gives `ABSENT` for a token that the model lacks. */
export function unitFinder(model: LanguageModel): (token: string) => number {
  const table = listedUnits(model);
  return (token) => {
    const unit = table.findText(token);
    return unit === ABSENT && model.findUnit ? model.findUnit(token) : unit;
  };
}
