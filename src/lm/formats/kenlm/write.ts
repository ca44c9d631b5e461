/** Writes a model in memory as a KenLM file. */
import { type Control, Meter } from "../../../base/control.js";
import { note } from "../../../base/diagnostics.js";
import { inputError } from "../../../base/errors.js";
import { range } from "../../../base/math/arrays.js";
import { bufferOf } from "../../../system/io/buffer.js";
import { type Sink, writeOutput } from "../../../system/io/output.js";
import { MISSING_UNKNOWN_LOG_PROB } from "../../model/language-model.js";
import type { TreeModel } from "../../model/tree-model.js";
import { END_ID, START_ID, unitBytes, UNKNOWN_ID } from "../../model/vocabulary.js";
import { addMissingSuffixes, addUnigram } from "../../model/widen.js";
import { type Header, STOCK_MAX_ORDER, writeHeader } from "./header.js";
import { layoutOf, modelBytes } from "./layout.js";
import type { Structure } from "./names.js";
import { ANY_POINTER_BITS } from "./pointers.js";
import { probingSections } from "./write-probing.js";
import { trieSections } from "./write-trie.js";

/** KenLM's own default. */
const MULTIPLIER = 1.5;
const PIECE_BYTES = 1 << 24;

/**
 * The model gains the n-grams that the format needs. Returns how many it then has of each order.
 * `quantize` gives the bits of a trie's numbers, and compresses its pointers too, which loses nothing.
 */
export async function writeKenlm(
  model: TreeModel,
  structure: Structure,
  sink: Sink,
  control: Control & { file?: string; quantize?: number },
): Promise<number[]> {
  if (!model.knows(END_ID))
    throw inputError(
      "invalid-model",
      "KenLM needs </s>, and the model lacks it",
      "Estimate it again from sentences, or use the ARPA file",
      control,
    );
  if (!model.knows(START_ID))
    throw inputError(
      "invalid-model",
      "KenLM needs <s>, and the model lacks it",
      'Add it with "morphlm check --fix"',
      control,
    );
  if (!model.knows(UNKNOWN_ID)) addUnigram(model, UNKNOWN_ID, MISSING_UNKNOWN_LOG_PROB);
  // A last digit can move a number to another bin, so those that are to be quantized must be KenLM's exactly.
  addMissingSuffixes(model, control.quantize !== undefined);
  const counts = range(Math.max(model.neededOrder, 2)).map((at) => model.tree.counts[at] ?? 0);
  if (counts.length > STOCK_MAX_ORDER)
    control.onNote?.(
      note(
        "target-limit",
        `The order is ${counts.length}, and KenLM loads over ${STOCK_MAX_ORDER} only if it was compiled with a higher KENLM_MAX_ORDER`,
        "Estimate a lower 'order' for stock KenLM",
      ),
    );

  const header: Header = { structure, counts, multiplier: MULTIPLIER };
  if (structure === "trie" && control.quantize !== undefined) {
    header.quantization = { probabilityBits: control.quantize, backoffBits: control.quantize };
    header.pointerBits = ANY_POINTER_BITS;
  }
  const layout = layoutOf(header, control.file);
  const meter = new Meter(control, "writing", "bytes", layout.index + modelBytes(layout));
  const { sections, units } = (structure === "probing" ? probingSections : trieSections)(
    model,
    header,
    layout,
  );
  function* content(): Generator<Buffer> {
    yield bufferOf(writeHeader(header));
    for (const { buffer, length: size } of sections) {
      for (let start = 0; start < size; start += PIECE_BYTES)
        yield Buffer.from(buffer, start, Math.min(PIECE_BYTES, size - start));
      meter.add(size);
    }
    const list = Buffer.alloc(model.units.starts.at(-1)!);
    let end = 0;
    for (const unit of units) {
      const bytes = unitBytes(model.units, unit);
      list.set(bytes, end);
      end += bytes.length + 1;
    }
    yield list;
  }
  await writeOutput(sink, content(), control.signal);
  return counts;
}
