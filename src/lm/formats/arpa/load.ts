/** An ARPA file as a source of n-grams, or of units alone. */
import type { Input } from "../../../system/io/source.js";
import type { NgramSource } from "../../model/ngram-source.js";
import { newUnitTable } from "../../model/vocabulary.js";
import { ArpaParser, type ArpaReadOptions } from "./parser.js";

export function arpaSource(input: Input, options: ArpaReadOptions): NgramSource {
  return { name: input.name, list: (table, visitor) => new ArpaParser(input, table, visitor).parse(options) };
}

/** The unigrams of a model with their log probabilities, in the file's order. The rest of the file is not read. */
export async function readUnigrams(input: Input, options?: ArpaReadOptions): Promise<Map<string, number>> {
  const table = newUnitTable();
  const units = new Map<string, number>();
  let finished = false;
  const parser: ArpaParser = new ArpaParser(input, table, {
    ngram(order, ids, logProb): void {
      if (order > 1) finished = true;
      else
        units.set(
          table.text(ids[0]) === "<unk>" && parser.capitalUnknown ? "<UNK>" : table.text(ids[0]),
          logProb,
        );
    },
  });
  const steps = parser.steps(options);
  while (!finished && !(await steps.next()).done);
  await steps.return(undefined);
  return units;
}
