import { note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { BACKOFF_SYMBOL, symbolLines } from "../../lm/formats/fst/fst.js";
import { grammarOf } from "../../lm/formats/fst/grammar.js";
import { fstBytes, fstLines } from "../../lm/formats/fst/write.js";
import type { TreeModel } from "../../lm/model/tree-model.js";
import { UNKNOWN_ID, unitTableOf } from "../../lm/model/vocabulary.js";
import { writeLines, writeOutput } from "../../system/io/output.js";
import type { Checked, Report } from "./checked.js";
import { ICEFALL_BLANK } from "./limits.js";
import { OF_PIECES } from "./pieces.js";
import type { ModelContext, Target } from "./target.js";

const SYMBOLS_FILE = "tokens.txt";

export const icefall: Target = {
  ...OF_PIECES,
  // That of LODR, for which sherpa-onnx loads the model.
  order: 2,
  mostUsefulOrder: 5,
  omits: ({ texts }) => texts.filter((piece) => ICEFALL_BLANK.test(piece)),
  checkPieces({ texts }, place) {
    const remedy = "Give the bpe.model of the acoustic model's language folder";
    if (!/^[<[].+[>\]]$/.test(texts[0]))
      throw inputError(
        "unsupported",
        `the id 0 is the blank in icefall, and here it is the piece ${quote(texts[0])}`,
        remedy,
        place,
      );
    const odd = texts.find((piece) => /\s|^#\d+$/.test(piece));
    if (odd !== undefined)
      throw inputError("unsupported", `${SYMBOLS_FILE} cannot hold the piece ${quote(odd)}`, remedy, place);
  },
  writeModel,
  symbolsFile: SYMBOLS_FILE,
  check,
  next: ({ order, pieces }) => nextSteps(order, pieces!.texts.length),
};

/** Both programs load the model only for some methods, and add its score, so that LODR needs a negative scale. */
function nextSteps(order: number, backoffId: number): string {
  const model = `--tokens-ngram ${order} --backoff-id ${backoffId}`;
  return [
    "# LODR subtracts this model from a neural one, which you must have too.",
    `# icefall's decode.py, with ${order}gram.fst.txt in its --lang-dir:`,
    "--decoding-method modified_beam_search_LODR --use-shallow-fusion 1 --lm-exp-dir NEURAL_LM --lm-scale 0.4 \\",
    `  ${model} --ngram-lm-scale -0.2`,
    "# sherpa-onnx, with a transducer. Without --lm it ignores the FST:",
    "--decoding-method=modified_beam_search --lm=NEURAL_LM.onnx --lm-scale=0.4 \\",
    `  --lodr-fst=${order}gram.fst --lodr-backoff-id=${backoffId} --lodr-scale=-0.2`,
    "# To add this model and use no neural one, in the icefall recipes that have the method:",
    `--decoding-method modified_beam_search_ngram_rescoring ${model} --ngram-lm-scale 0.1`,
  ].join("\n");
}

async function writeModel(
  model: TreeModel,
  pathOf: (name: string) => string,
  { pieces, signal, onNote }: ModelContext,
): Promise<void> {
  const { texts, unknownId = 0 } = pieces!;
  const symbols = new Map([...texts, BACKOFF_SYMBOL].map((piece, id) => [piece, id]));
  const labels = Int32Array.from(unitTableOf(model.units).texts(), (unit, id) =>
    id === UNKNOWN_ID ? unknownId : (symbols.get(unit) ?? 0),
  );
  if (pieces!.unknownId === 0)
    onNote?.(
      note(
        "units-left-out",
        "The unknown piece has the id 0, which is icefall's blank, so it gets no arcs",
        "Give the tokenizer of an icefall model to keep it",
      ),
    );
  const fst = grammarOf(model, labels, texts.length);
  const name = `${model.tree.order}gram.fst`;
  await writeLines(pathOf(SYMBOLS_FILE), symbolLines(symbols));
  await writeLines(pathOf(`${name}.txt`), fstLines(fst));
  await writeOutput(pathOf(name), fstBytes(fst), signal);
}

function check({ units }: Checked, report: Report): void {
  for (const unit of units.filter((unit) => ICEFALL_BLANK.test(unit) || /^#\d+$/.test(unit)))
    report("reserved-unit", `${quote(unit)} is one of icefall's own symbols`);
}
