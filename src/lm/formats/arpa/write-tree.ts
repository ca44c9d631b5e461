import { type Control, Meter } from "../../../base/control.js";
import { range } from "../../../base/math/arrays.js";
import { type Sink, writeOutput } from "../../../system/io/output.js";
import { TREE_ROOT } from "../../model/tree.js";
import type { TreeModel } from "../../model/tree-model.js";
import { FOOTER, header, sectionHeading } from "./format.js";
import { LineWriter } from "./line-writer.js";

const LINES_AT_ONCE = 1 << 15;

/** Writes a model that is in memory. A `top` above its tree's order keeps the last back-offs, before an empty section. */
export function writeTreeModel(
  model: TreeModel,
  sink: Sink,
  control: Control,
  top = model.tree.order,
): Promise<void> {
  return writeOutput(
    sink,
    arpaOf(model, top, new Meter(control, "writing", "n-grams", model.tree.size - 1)),
    control.signal,
  );
}

function* arpaOf(
  { tree, units, logProbs, backoffs }: TreeModel,
  top: number,
  meter: Meter,
): Generator<Buffer | string> {
  yield header(range(top).map((at) => tree.counts[at] ?? 0));
  for (let order = 1; order <= top; order++) {
    yield sectionHeading(order);
    const ready: Buffer[] = [];
    const writer = new LineWriter(units, order, order === top, (bytes) => ready.push(Buffer.from(bytes)));
    // The node of each prefix of the last n-gram. They only move forward.
    const path = Int32Array.from(tree.levelStarts.slice(0, order), (start) => start - 1);
    const setHistory = (child: number, length: number): void => {
      let node = Math.max(path[length], tree.levelStarts[length]);
      while (tree.firstChild[node + 1] <= child) node++;
      if (node === path[length] || node === TREE_ROOT) return;
      setHistory(node, length - 1);
      writer.setHistory(length - 1, tree.unit[node]);
      path[length] = node;
    };
    for (let start = tree.levelStarts[order]; start < tree.levelStarts[order + 1]; start += LINES_AT_ONCE) {
      const end = Math.min(start + LINES_AT_ONCE, tree.levelStarts[order + 1]);
      for (let node = start; node < end; node++) {
        setHistory(node, order - 1);
        writer.addLogs(tree.unit[node], logProbs[node], backoffs[node] || undefined);
      }
      writer.flush();
      yield* ready.splice(0);
      meter.add(end - start);
    }
  }
  yield FOOTER;
}
