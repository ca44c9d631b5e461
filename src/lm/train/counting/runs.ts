import type { CorpusShard } from "./encoded-corpus.js";

/**
 * A window is the `depth` tokens from one position on, or fewer where `</s>` ends it. Every n-gram is
 * a prefix of a window, so sorted windows are the trie of counts, read depth first.
 *
 * A run is the distinct windows of a slice of the corpus, sorted. Each is stored as:
 *   how many tokens it shares with the window before; the rest of its tokens; its count;
 *   and, with `leftTokens`, how many distinct tokens come before it, and those.
 */
export interface WindowLayout {
  depth: number;
  leftTokens: boolean;
  unitCount: number;
}

export interface SortInput {
  shard: CorpusShard;
  layout: WindowLayout;
  bounds: number[];
  runTokens: number;
  path: string;
}
