import { Meter } from "../../../base/control.js";
import { commonestFirst, range, sum, withRoom } from "../../../base/math/arrays.js";
import { CACHE_BYTES_PER_WORD, LINE_END, WordTable } from "../../../base/word-table.js";
import { type Spill, SpillFile, SpillReader, SpillWriter } from "../../../system/io/spill.js";
import type { Task } from "../../../system/threads/task.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { MAX_WORD_BYTES } from "../../../text/corpus/limits.js";
import { type Shard, readShard } from "../../../text/corpus/shard.js";
import { ChangeSampler, type ChangeSamples } from "../../../text/normalize/change-samples.js";
import { Normalizer, countChanges, emptyChangeHistogram } from "../../../text/normalize/normalize.js";
import type { Profile } from "../../../text/normalize/profile.js";
import { Spelling } from "../../../text/normalize/spelling.js";
import { UNKNOWN } from "../../../text/symbols.js";
import { type CutOff, LetterSet, type WordCensus, WordSelection } from "./census.js";

/** Shards sort their counts by hash into this many buckets, and each bucket is then added up alone. */
const BUCKETS = 256;
/** A raw word that became `<unk>` is counted too, after this character, which no word has. */
const LOST = " ";
const MOST_UNKNOWN = 20;

interface CountInput {
  shard: Shard;
  profile: Profile;
  memory: number;
  path: string;
}

interface ShardCounts {
  buckets: Spill[];
  letters: string[];
  changes: number[];
  samples: ChangeSamples;
}

/** Counts the words of a corpus in bounded memory, however many distinct ones it has. */
export async function countWords(
  workspace: Workspace,
  shards: Shard[],
  profile: Profile,
  cutOff: CutOff,
): Promise<WordCensus> {
  const sizes = shards.map((shard) => shard.bytes);
  const inputs = shards.map((shard) => ({
    shard,
    profile,
    memory: workspace.resources.taskBytes,
    path: workspace.path("words"),
  }));
  const round = { stage: "counting words", unit: "bytes", sizes, disk: { bytes: sum(sizes) } };
  const counted = await workspace.run(COUNT_SHARD, inputs, round);

  const selection = new WordSelection(cutOff, workspace.resources.mainBytes);
  let unknown: [word: string, count: number][] = [];
  const offer = (word: string, count: number): void => {
    if (word[0] !== LOST) selection.offer(word, count);
    else if (unknown.push([word.slice(1), count]) > 100 * MOST_UNKNOWN)
      unknown = unknown.sort(commonestFirst).slice(0, MOST_UNKNOWN);
  };
  const bytes = Buffer.alloc(32 * MAX_WORD_BYTES);
  const counter = new WordCounter();
  const meter = new Meter(workspace.control, "adding up word counts", "parts", BUCKETS);
  for (let bucket = 0; bucket < BUCKETS; bucket++) {
    for (const reader = new SpillReader(counted.flatMap(({ buckets }) => buckets[bucket])); !reader.done;) {
      counter.add(counter.table.add(bytes, 0, reader.readBytes(bytes)), reader.read());
    }
    for (let id = 0; id < counter.table.size; id++) offer(counter.table.text(id), counter.counts[id]);
    counter.clear();
    await meter.pause(1);
  }
  workspace.remove(inputs.map(({ path }) => path));
  const sampler = new ChangeSampler();
  for (const { samples } of counted) sampler.include(samples);
  const changes = countChanges(...counted.map(({ changes }) => changes));
  return {
    ...selection.census(
      counted.flatMap(({ letters }) => letters),
      changes,
    ),
    examples: { changes: sampler.samples, unknown: unknown.sort(commonestFirst).slice(0, MOST_UNKNOWN) },
  };
}

export async function countShard({ shard, profile, memory, path }: CountInput): Promise<ShardCounts> {
  const normalizer = await Normalizer.of(profile);
  const letters = new LetterSet(new Spelling(profile));
  const changes = emptyChangeHistogram();
  const sampler = new ChangeSampler();
  const [raw, clean] = [new WordCounter(), new WordCounter()];
  const buckets = SpillFile.with(path, (file) => {
    const writers = range(BUCKETS).map(() => new SpillWriter(file, 1 << 14));
    const flush = (): void => {
      const { table } = clean;
      for (let id = 0; id < raw.table.size; id++) {
        const text = raw.table.text(id);
        const words = normalizer.tokensOf(text);
        for (const word of words) {
          const known = table.size;
          clean.add(table.addText(word), raw.counts[id]);
          if (table.size > known) letters.addFrom(word);
        }
        changes[normalizer.changes] += raw.counts[id];
        if (normalizer.changes === 0) continue;
        const hash = raw.table.hashOf(id);
        if (sampler.wants(normalizer.changes, hash))
          sampler.offer(normalizer.changes, [text, words.join(" "), hash]);
        if (words.includes(UNKNOWN) && !text.toLowerCase().includes(UNKNOWN))
          clean.add(table.addText(LOST + text.replace(/^\p{P}+|\p{P}+$/gu, "")), raw.counts[id]);
      }
      for (let id = 0; id < table.size; id++) {
        const writer = writers[table.hashOf(id) & (BUCKETS - 1)];
        writer.writeBytes(table.bytes, table.start(id), table.start(id + 1));
        writer.write(clean.counts[id]);
      }
      [raw, clean].forEach((counter) => counter.clear());
    };
    for (const text of readShard(shard)) {
      for (const batch of raw.table.scan(text)) raw.addBatch(batch);
      if (2 * raw.table.size * CACHE_BYTES_PER_WORD > memory) flush();
    }
    flush();
    return writers.map((writer) => writer.finish());
  });
  return { buckets, letters: letters.list(), changes: [...changes], samples: sampler.samples };
}

const COUNT_SHARD: Task<CountInput, ShardCounts> = {
  module: "src/morphs/segmenters/training/count-words",
  run: countShard,
};

class WordCounter {
  readonly table = new WordTable();
  counts = new Float64Array(256);

  add(id: number, count: number): void {
    this.counts = withRoom(this.counts, id + 1);
    this.counts[id] += count;
  }

  clear(): void {
    this.table.clear();
    this.counts.fill(0);
  }

  addBatch(batch: Int32Array): void {
    const counts = (this.counts = withRoom(this.counts, this.table.size));
    for (let at = 0; at < batch.length; at++) if (batch[at] !== LINE_END) counts[batch[at]]++;
  }
}
