/** Reads an ARPA file into memory. */
import type { Input } from "../io/source.js";
import { ABSENT } from "../math/pair-index.js";
import { BackoffModel, LOG_ZERO, ROOT } from "../ngram/model/backoff-model.js";
import { MAX_ORDER, newUnitTable } from "../ngram/vocabulary.js";
import { ArpaParser, type ArpaReadOptions } from "./parser.js";

export interface LoadOptions extends ArpaReadOptions {
  /**
   * Called with the empty model once its order is known. If it reserves the n-grams that will be asked for
   * and returns true, only those and the unigrams are kept, and memory does not depend on the model's size.
   */
  select?: (model: BackoffModel, counts: number[]) => boolean;
}

/** A missing prefix is no obstacle: it becomes a placeholder. */
export async function loadModel(input: Input, options: LoadOptions = {}): Promise<BackoffModel> {
  const model = new BackoffModel();
  const path = new TriePath(model);
  let selective = false;
  await new ArpaParser(input, model.units, {
    header(counts): void {
      model.order = counts.length;
      selective = options.select?.(model, counts) ?? false;
    },
    ngram(order, ids, logProb, backoff): void {
      const node = path.follow(order, ids, !selective || order === 1);
      if (node === ABSENT) return;
      model.logProbs[node] = Math.min(Math.max(logProb, LOG_ZERO), 0);
      model.backoffs[node] = order === model.order ? 0 : Math.max(backoff || 0, LOG_ZERO);
    },
  }).parse(options);
  return model;
}

/** Walks the trie to an n-gram, from where it parts with the one before. */
export class TriePath {
  private readonly ids = new Int32Array(MAX_ORDER).fill(ABSENT);
  private readonly nodes = new Int32Array(MAX_ORDER + 1).fill(ROOT);
  private length = 0;

  constructor(private readonly model: BackoffModel) {}

  follow(order: number, ids: Int32Array, create: boolean): number {
    const { model, nodes } = this;
    let at = 0;
    while (at < order && at < this.length && ids[at] === this.ids[at]) at++;
    for (; at < order; at++) {
      this.ids[at] = ids[at];
      nodes[at + 1] = create ? model.reach(nodes[at], ids[at]) : model.find(nodes[at], ids[at]);
    }
    this.length = order;
    return nodes[order];
  }
}

/** The unigrams of a model, in the file's order. The rest of the file is not read. */
export async function readUnits(input: Input, options?: ArpaReadOptions): Promise<string[]> {
  const table = newUnitTable();
  const units = new Set<string>();
  let finished = false;
  const parser: ArpaParser = new ArpaParser(input, table, {
    ngram(order, ids): void {
      if (order > 1) finished = true;
      else units.add(table.text(ids[0]) === "<unk>" && parser.capitalUnknown ? "<UNK>" : table.text(ids[0]));
    },
  });
  const steps = parser.steps(options);
  while (!finished && !(await steps.next()).done);
  await steps.return(undefined);
  return [...units];
}
