import { type Control, Meter } from "../../../base/control.js";
import { readBlocks } from "../../../system/io/lines.js";
import type { Input } from "../../../system/io/source.js";
import { newUnitTable } from "../../model/vocabulary.js";
import { ArpaParser, type ArpaText } from "./parser.js";

/** Opens an ARPA file for the parser. */
export interface ArpaReadOptions extends Control {
  encoding?: string;
}

export function openArpa(input: Input, options: ArpaReadOptions = {}): ArpaText {
  const meter = new Meter(options, "reading the model", "bytes", input.size);
  return { name: input.name, blocks: readBlocks(input, { ...options, meter }) };
}

/** The unigrams of a model with their log probabilities, in the file's order. The rest of the file is not read. */
export async function readUnigrams(input: Input, options?: ArpaReadOptions): Promise<Map<string, number>> {
  const table = newUnitTable();
  const units = new Map<string, number>();
  let finished = false;
  const parser: ArpaParser = new ArpaParser(openArpa(input, options), table, {
    ngram(order, ids, logProb): void {
      if (order > 1) finished = true;
      else
        units.set(
          table.text(ids[0]) === "<unk>" && parser.capitalUnknown ? "<UNK>" : table.text(ids[0]),
          logProb,
        );
    },
  });
  const steps = parser.steps();
  while (!finished && !(await steps.next()).done);
  await steps.return(undefined);
  return units;
}
