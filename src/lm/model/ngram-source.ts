/** A file that lists a model's n-grams, and how it is read into memory. */
import { failAllocation } from "../../base/allocation.js";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { ABSENT } from "../../base/math/pair-index.js";
import type { WordTable } from "../../base/word-table.js";
import { NgramSet } from "./ngram-set.js";
import { TreeBuilder } from "./tree-builder.js";
import type { TreeModel } from "./tree-model.js";
import { END_ID, START_ID, UNKNOWN_ID, newUnitTable } from "./vocabulary.js";

export interface NgramVisitor {
  /** The counts that the file declares, which may be wrong. */
  header?(counts: number[]): void;
  /** The first `order` of `ids` are the n-gram. `backoff` is NaN where the file has none. Orders come lowest first. */
  ngram(order: number, ids: Int32Array, logProb: number, backoff: number, line: number): void;
}

export interface NgramSource {
  name: string;
  /** Adds each unigram to `table`, whose ids the visitor gets. */
  list(table: WordTable, visitor: NgramVisitor): Promise<void>;
}

/** Called when `table` has the unigrams. If it gives a set, only those n-grams are kept, so that a model of any size fits. */
export type Selector = (table: WordTable, counts: number[]) => NgramSet | undefined;

/** Every n-gram that scoring `sentences` can ask for. */
export function ngramsNeeded(sentences: Iterable<string[]>, table: WordTable, order: number): NgramSet {
  const needed = new NgramSet();
  for (const sentence of sentences) {
    const ids = [START_ID, ...sentence.map((token) => Math.max(table.findText(token), UNKNOWN_ID)), END_ID];
    for (let start = 0; start < ids.length; start++)
      needed.reach(ids, start, Math.min(start + order, ids.length));
  }
  return needed;
}

export function buildTree(source: NgramSource, control: Control, select?: Selector): Promise<TreeModel> {
  return readTree(source, control, select).catch(failAllocation(source.name));
}

async function readTree(source: NgramSource, { onNote }: Control, select?: Selector): Promise<TreeModel> {
  const table = newUnitTable();
  let counts: number[] = [];
  let builder: TreeBuilder | undefined;
  let wanted: NgramSet | undefined;
  let hasNoted = false;
  await source.list(table, {
    header(declared): void {
      counts = declared;
      builder = new TreeBuilder(table, counts, (text, isSame, line) => {
        if (!isSame && !hasNoted)
          onNote?.(
            note(
              "repeated-entry",
              `${source.name}:${line}: ${quote(text())} is listed twice, with two probabilities. The first is used`,
              "Delete one of them",
              { file: source.name, line },
            ),
          );
        hasNoted ||= !isSame;
      });
    },
    ngram(order, ids, logProb, backoff, line): void {
      if (order > 1 && select) [wanted, select] = [select(table, counts), undefined];
      if (!wanted || wanted.find(ids, order) !== ABSENT) builder!.add(order, ids, logProb, backoff, line);
    },
  });
  const model = builder?.finish();
  if (!model || model.tree.size === 1)
    throw inputError("empty-input", "the model has no n-grams", "Check the path", { file: source.name });
  return model;
}
