import { type Control, Meter } from "../io/control.js";
import { type Sink, writeOutput } from "../io/output.js";
import { TREE_ROOT } from "../ngram/model/tree.js";
import type { TreeModel } from "../ngram/model/tree-model.js";
import { FOOTER, header, sectionHeading } from "./format.js";
import { LineWriter } from "./line-writer.js";

const LINES_AT_ONCE = 1 << 15;

/** Writes a model that is in memory. */
export function writeTreeModel(model: TreeModel, sink: Sink, control: Control): Promise<void> {
  return writeOutput(
    sink,
    arpaOf(model, new Meter(control, "writing", "n-grams", model.tree.size - 1)),
    control.signal,
  );
}

function* arpaOf({ tree, units, logProbs, backoffs }: TreeModel, meter: Meter): Generator<Buffer | string> {
  yield header(tree.counts);
  for (let order = 1; order <= tree.order; order++) {
    yield sectionHeading(order);
    const ready: Buffer[] = [];
    const writer = new LineWriter(units, order, order === tree.order, (bytes) =>
      ready.push(Buffer.from(bytes)),
    );
    const history = new Int32Array(order);
    const setHistory = (node: number, length: number): void => {
      if (node === TREE_ROOT || history[length] === node) return;
      setHistory(tree.parent[node], length - 1);
      writer.setHistory(length - 1, tree.unit[node]);
      history[length] = node;
    };
    for (let start = tree.levelStarts[order]; start < tree.levelStarts[order + 1]; start += LINES_AT_ONCE) {
      const end = Math.min(start + LINES_AT_ONCE, tree.levelStarts[order + 1]);
      for (let node = start; node < end; node++) {
        setHistory(tree.parent[node], order - 1);
        writer.addLogs(tree.unit[node], logProbs[node], backoffs[node] || undefined);
      }
      writer.flush();
      yield* ready.splice(0);
      meter.add(end - start);
    }
  }
  yield FOOTER;
}
