/** All that a maximum-entropy model needs to know of a text: how often each n-gram of a tree occurs in it. */
import { type NgramTree, TREE_ROOT } from "../../model/tree.js";
import { START_ID } from "../../model/vocabulary.js";
import type { IdText } from "./id-text.js";

export interface Tally {
  /** For each n-gram. */
  counts: Uint32Array;
  /** For each history, the tokens that have it as their longest. */
  contexts: Uint32Array;
  /** 1 for each history that occurs. */
  isReached: Uint8Array;
}

/** Counts one sentence in every `spacing`. */
export async function tallyText(tree: NgramTree, text: IdText, spacing = 1): Promise<Tally> {
  const { suffix, histories, size } = tree;
  const [counts, contexts] = [new Uint32Array(size), new Uint32Array(histories)];
  let state = TREE_ROOT;
  let sentence = -1;
  const add = (ids: Int32Array): void => {
    for (let at = 0; at < ids.length; at++) {
      const isStart = ids[at] === START_ID;
      if (isStart) sentence++;
      if (sentence % spacing !== 0) continue;
      const node = tree.advance(isStart ? TREE_ROOT : state, ids[at]);
      if (!isStart && node !== TREE_ROOT) {
        counts[node]++;
        contexts[state]++;
      }
      state = node < histories ? node : suffix[node];
    }
  };
  for await (const ids of text()) add(ids);

  const isReached = new Uint8Array(histories).fill(1, 0, 1);
  for (let node = size - 1; node >= tree.levelStarts[2]; node--) counts[suffix[node]] += counts[node];
  for (let history = histories - 1; history > TREE_ROOT; history--)
    if (contexts[history] > 0 || isReached[history]) isReached[history] = isReached[suffix[history]] = 1;
  return { counts, contexts, isReached };
}
