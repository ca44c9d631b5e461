import { type Spill, SpillFile, SpillReader, SpillWriter } from "../io/spill.js";
import { range, sum, withRoom } from "../math/arrays.js";
import type { Task } from "../run/task.js";
import type { Workspace } from "../run/workspace.js";
import { MAX_WORD_BYTES } from "../text/corpus.js";
import { Normalizer, countChanges, emptyChangeHistogram } from "../text/normalize.js";
import type { Profile } from "../text/profile.js";
import { type Shard, readShard } from "../text/shards.js";
import { Spelling } from "../text/spelling.js";
import { LINE_END, WordTable } from "../text/word-table.js";
import { type CutOff, LetterSet, type WordCensus, WordSelection } from "./census.js";

/** Shards sort their counts by hash into this many buckets, and each bucket is then added up alone. */
const BUCKETS = 256;

interface CountInput {
  shard: Shard;
  profile: Profile;
  path: string;
}

interface ShardCounts {
  buckets: Spill[];
  letters: string[];
  changes: number[];
}

/** Counts the words of a corpus in bounded memory, however many distinct ones it has. */
export async function countWords(
  workspace: Workspace,
  shards: Shard[],
  profile: Profile,
  cutOff: CutOff,
): Promise<WordCensus> {
  const sizes = shards.map((shard) => shard.bytes);
  const inputs = shards.map((shard) => ({ shard, profile, path: workspace.path("words") }));
  const round = { stage: "counting words", unit: "bytes", sizes, disk: { bytes: sum(sizes) } };
  const counted = await workspace.run(COUNT_SHARD, inputs, round);

  const selection = new WordSelection(cutOff, workspace.resources.mainBytes);
  const bytes = Buffer.alloc(32 * MAX_WORD_BYTES);
  for (let bucket = 0; bucket < BUCKETS; bucket++) {
    const counter = new WordCounter();
    for (const reader = new SpillReader(counted.flatMap(({ buckets }) => buckets[bucket])); !reader.done;) {
      counter.add(counter.table.add(bytes, 0, reader.readBytes(bytes)), reader.read());
    }
    for (let id = 0; id < counter.table.size; id++)
      selection.offer(counter.table.text(id), counter.counts[id]);
  }
  workspace.remove(inputs.map(({ path }) => path));
  return selection.census(
    counted.flatMap(({ letters }) => letters),
    countChanges(...counted.map(({ changes }) => changes)),
  );
}

export async function countShard({ shard, profile, path }: CountInput): Promise<ShardCounts> {
  const raw = new WordCounter();
  for (const text of readShard(shard)) {
    for (const batch of raw.table.scan(text)) raw.addBatch(batch);
  }
  const normalizer = await Normalizer.of(profile);
  const letters = new LetterSet(new Spelling(profile));
  const changes = emptyChangeHistogram();
  const clean = new WordCounter();
  const { table } = clean;
  for (let id = 0; id < raw.table.size; id++) {
    for (const word of normalizer.tokensOf(raw.table.text(id))) {
      const known = table.size;
      clean.add(table.addText(word), raw.counts[id]);
      if (table.size > known) letters.addFrom(word);
    }
    changes[normalizer.changes] += raw.counts[id];
  }
  const buckets = SpillFile.with(path, (file) => {
    const writers = range(BUCKETS).map(() => new SpillWriter(file, 1 << 14));
    for (let id = 0; id < table.size; id++) {
      const writer = writers[table.hashOf(id) & (BUCKETS - 1)];
      writer.writeBytes(table.bytes, table.start(id), table.start(id + 1));
      writer.write(clean.counts[id]);
    }
    return writers.map((writer) => writer.finish());
  });
  return { buckets, letters: letters.list(), changes: [...changes] };
}

const COUNT_SHARD: Task<CountInput, ShardCounts> = { module: "src/segment/count-words", run: countShard };

class WordCounter {
  readonly table = new WordTable();
  counts = new Float64Array(256);

  add(id: number, count: number): void {
    this.counts = withRoom(this.counts, id + 1);
    this.counts[id] += count;
  }

  addBatch(batch: Int32Array): void {
    const counts = (this.counts = withRoom(this.counts, this.table.size));
    for (let at = 0; at < batch.length; at++) if (batch[at] !== LINE_END) counts[batch[at]]++;
  }
}
