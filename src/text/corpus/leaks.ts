/**
 * Finds held-out sentences in a corpus. Both are compared as normalized words. A line leaks a sentence if it is that
 * sentence, or if the sentence is long enough and its words stand in a row in the line.
 */
import { sum } from "../../base/math/arrays.js";
import { ABSENT, PairIndex, ROOT } from "../../base/math/pair-index.js";
import { WordTable } from "../../base/word-table.js";
import { type ArraysFile, loadArrays, saveArrays } from "../../system/io/arrays-file.js";
import { linesOf } from "../../system/io/lines.js";
import type { Task } from "../../system/threads/task.js";
import type { Workspace } from "../../system/workspace/workspace.js";
import { Normalizer } from "../normalize/normalize.js";
import type { Profile } from "../normalize/profile.js";
import { splitAtSpaces } from "../symbols.js";
import { LineEncoder } from "./line-encoder.js";
import { splitSentences } from "./sentences.js";
import { copyLines, readShard, type Shard } from "./shard.js";
import { type Corpus, emptyCorpusError } from "./stream.js";

/** Fewer words in a row are in many a sentence by chance. */
const LEAST_WORDS_INSIDE = 4;
/** Each task holds them all. */
export const MOST_HELD_OUT_WORDS = 1_000_000;

export interface Leaks {
  /** The distinct sentences that were looked for. */
  sentences: number;
  /** How many of them the corpus has, and in how many of its lines. */
  found: number;
  lines: number;
}

interface SearchInput {
  shard: Shard;
  profile: Profile;
  sentences: ArraysFile<string[]>;
  memory: number;
  /** Where the other lines go, if the leaks are to be left out. */
  path?: string;
}

interface Searched {
  found: number[];
  lines: number;
  rest: Shard;
}

/** The distinct sentences of a text, as far as the limit allows. */
export async function readSentences(
  text: Corpus,
  profile: Profile,
): Promise<{ sentences: string[]; isWhole: boolean }> {
  const normalizer = await Normalizer.of(profile, { keepsWords: true });
  const [sentences, abbreviations] = [new Set<string>(), new Set(profile.abbreviations)];
  let room = MOST_HELD_OUT_WORDS;
  for await (const block of text.blocks("reading the held-out text"))
    for (const line of linesOf(block)) {
      const parts = splitSentences(line, abbreviations).map((sentence) =>
        splitAtSpaces(sentence).flatMap((word) => normalizer.tokensOf(word)),
      );
      if ((room -= parts.flat().length) < 0) return { sentences: [...sentences], isWhole: false };
      // Short sentences are found only as whole lines, and this line may be one.
      if (parts.every(({ length }) => length < LEAST_WORDS_INSIDE)) parts.push(parts.flat());
      for (const words of parts) if (words.length > 0) sentences.add(words.join(" "));
    }
  if (sentences.size === 0) throw emptyCorpusError(text.inputs);
  return { sentences: [...sentences], isWhole: true };
}

/** With `excludes`, `rest` is the corpus without the lines that leak. Otherwise it is the corpus. */
export async function findLeaks(
  workspace: Workspace,
  shards: Shard[],
  profile: Profile,
  { sentences, excludes }: { sentences: string[]; excludes: boolean },
): Promise<{ leaks: Leaks; rest: Shard[] }> {
  const saved = saveArrays(workspace.path("sentences"), sentences);
  const inputs = shards.map((shard) => ({
    shard,
    profile,
    sentences: saved,
    memory: workspace.resources.taskBytes,
    path: excludes ? workspace.path("text") : undefined,
  }));
  const sizes = shards.map(({ bytes }) => bytes);
  const round = { stage: "looking for leaks", unit: "bytes", sizes, disk: { bytes: sum(sizes) } };
  const searched = await workspace.run(SEARCH_SHARD, inputs, round);
  if (excludes) workspace.remove(new Set(shards.map(({ path }) => path)));
  return {
    leaks: {
      sentences: sentences.length,
      found: new Set(searched.flatMap(({ found }) => found)).size,
      lines: sum(searched.map(({ lines }) => lines)),
    },
    rest: searched.map(({ rest }) => rest),
  };
}

export async function searchShard({
  shard,
  profile,
  sentences,
  memory,
  path,
}: SearchInput): Promise<Searched> {
  const normalizer = await Normalizer.of(profile, { keepsWords: true });
  const [words, trie] = [new WordTable(), new PairIndex()];
  const sentenceAt = new Map(
    loadArrays(sentences).map((sentence, at) => [
      sentence.split(" ").reduce((node, word) => trie.add(node, words.addText(word)), ROOT),
      at,
    ]),
  );
  const [found, leaking] = [new Set<number>(), new Set<number>()];
  const idsOf = (raw: string): number[] => normalizer.tokensOf(raw).map((word) => words.findText(word));
  const encoder = new LineEncoder(idsOf, memory);
  let line = 0;
  const search = (ids: Int32Array, length: number): void => {
    for (let start = 0; start < length; start++)
      for (let end = start, node = ROOT; end < length && ids[end] !== ABSENT;) {
        node = trie.find(node, ids[end++]);
        if (node === ABSENT) break;
        if (end - start < Math.min(length, LEAST_WORDS_INSIDE) || !sentenceAt.has(node)) continue;
        found.add(sentenceAt.get(node)!);
        leaking.add(line);
      }
    line++;
  };
  for (const text of readShard(shard)) encoder.encode(text, search);
  const rest = path === undefined ? shard : copyLines(shard, path, (line) => !leaking.has(line));
  return { found: [...found], lines: leaking.size, rest };
}

const SEARCH_SHARD: Task<SearchInput, Searched> = { module: "src/text/corpus/leaks", run: searchShard };
