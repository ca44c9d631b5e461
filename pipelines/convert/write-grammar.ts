/** Writes a model as an FST, numbered by a recognizer's table or by one of its own. */
import type { Control } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { inputError, quote } from "../../src/base/errors.js";
import { count } from "../../src/evaluate/report/wording.js";
import { examplesAndCount, examplesOf } from "../../src/lexicon/targets/examples.js";
import { BACKOFF_SYMBOL, EPSILON, type Symbols, firstFreeLabel } from "../../src/lm/formats/fst/fst.js";
import { grammarOf } from "../../src/lm/formats/fst/grammar.js";
import { readSymbols } from "../../src/lm/formats/fst/symbols.js";
import { fstBytes, fstLines } from "../../src/lm/formats/fst/write.js";
import { findBeatenNgrams } from "../../src/lm/model/graph-safety.js";
import type { TreeModel } from "../../src/lm/model/tree-model.js";
import { END_ID, SPECIAL_UNITS, START_ID, UNKNOWN_ID, unitTableOf } from "../../src/lm/model/vocabulary.js";
import type { LineOptions } from "../../src/system/io/lines.js";
import { type Sink, inBatches, writeOutput } from "../../src/system/io/output.js";
import { UNKNOWN } from "../../src/text/symbols.js";

/** Without a `symbolsFile`, the binary holds its own table. */
export async function writeGrammar(
  model: TreeModel,
  output: Sink,
  options: LineOptions & Control & { file: string; symbolsFile?: string; asText: boolean },
): Promise<void> {
  const { symbolsFile, asText, onNote, signal } = options;
  if (!model.knows(END_ID))
    throw inputError(
      "invalid-model",
      "the model lacks </s>, so no path of its FST would end",
      "Estimate it again from sentences",
      options,
    );
  const units = unitTableOf(model.units).texts();
  const hasArcs = (unit: number): boolean => unit !== START_ID && unit !== END_ID && model.knows(unit);
  const reserved = units.find((unit) => unit === EPSILON || unit === BACKOFF_SYMBOL);
  if (reserved !== undefined)
    throw inputError(
      "invalid-model",
      `the unit ${quote(reserved)} is one of the FST's own symbols`,
      "Rename it in the model",
      options,
    );
  const symbols: Symbols =
    symbolsFile === undefined
      ? new Map(
          [EPSILON, ...units.filter((_, unit) => hasArcs(unit)), BACKOFF_SYMBOL].map((unit, at) => [
            unit,
            at,
          ]),
        )
      : await symbolsWithBackoff(symbolsFile, options);

  const labels = Int32Array.from(units, (unit) => symbols.get(unit) ?? 0);
  labels[UNKNOWN_ID] ||= symbols.get(UNKNOWN.toUpperCase()) ?? 0;
  const lacking = units.filter((_, unit) => hasArcs(unit) && labels[unit] === 0);
  if (lacking.length > Math.max((units.length - SPECIAL_UNITS) / 2, 1)) {
    throw inputError(
      "mismatched-inputs",
      `the table lacks most of the model's units, such as ${examplesOf(lacking)}`,
      "Give the table of the same units",
      {
        file: symbolsFile,
      },
    );
  }
  if (lacking.length > 0)
    onNote?.(
      note(
        "units-left-out",
        `${symbolsFile} has no label above 0 for ${examplesAndCount(lacking)}, so the FST leaves out their n-grams`,
        "Give a table that has them, or none",
        { file: symbolsFile },
      ),
    );
  const beaten = findBeatenNgrams(model).count;
  if (beaten > 0) {
    onNote?.(
      note(
        "target-limit",
        `Backing off beats ${count(beaten, "n-gram")}, which a decoder will then overrate`,
        "Estimate the model with 'graphSafe', or mend it with \"morphlm check --target kaldi --fix\"",
      ),
    );
  }
  const fst = grammarOf(model, labels, symbols.get(BACKOFF_SYMBOL)!);
  await writeOutput(
    output,
    asText ? inBatches(fstLines(fst)) : fstBytes(fst, symbolsFile === undefined ? symbols : undefined),
    signal,
  );
}

/** A table without `#0` gets it after its last symbol, as in icefall. */
async function symbolsWithBackoff(file: string, options: LineOptions & Control): Promise<Symbols> {
  const symbols = await readSymbols(file, options);
  const firstFree = firstFreeLabel(symbols);
  if (symbols.size > 0 && !symbols.has(BACKOFF_SYMBOL))
    options.onNote?.(
      note(
        "default-used",
        `${file} has no ${BACKOFF_SYMBOL}, so the back-off arcs get the label ${firstFree}`,
        "Add it to the table to choose the label",
        { file },
      ),
    );
  return symbols.has(BACKOFF_SYMBOL) ? symbols : symbols.set(BACKOFF_SYMBOL, firstFree);
}
