/** The task that turns one shard of text into ids. */
import { withRoom } from "../../../base/math/arrays.js";
import { CACHE_BYTES_PER_WORD, FITS_IN_CACHE, LINE_END, WordTable } from "../../../base/word-table.js";
import { type Spill, SpillFile, SpillWriter } from "../../../system/io/spill.js";
import type { Task } from "../../../system/threads/task.js";
import { type Shard, readShard } from "../../../text/corpus/shard.js";
import type { WordRule } from "../../../text/normalize/word-rule.js";
import { splitAtSpaces } from "../../../text/symbols.js";
import { END_ID, START_ID, canonicalUnit, newUnitTable } from "../../model/vocabulary.js";

export interface EncodeInput {
  shard: Shard;
  memory: number;
  path: string;
}

/** A shard as ids of its own units, each sentence between `<s>` and `</s>`. */
export interface EncodedShard {
  ids: Spill;
  length: number;
  sentences: number;
  /** Each unit's text and count. */
  units: Spill;
  /** Evenly spread bigrams, as pairs of ids, from which partitions are planned. */
  sample: number[];
  /** The first token that held white space beyond ASCII, where other tools would not have split it. */
  oddlySpaced?: string;
}

const SAMPLES_PER_SHARD = 2000;

export function encodeTokens(input: EncodeInput): EncodedShard {
  let oddlySpaced: string | undefined;
  const tokensOf = (text: string): string[] => {
    const tokens = splitAtSpaces(text);
    if (tokens[0] !== text) oddlySpaced ??= text;
    return tokens.map(canonicalUnit);
  };
  return { ...encodeShard(input, { opening: [], changes: 0, tokensOf }), oddlySpaced };
}

export const ENCODE_TOKENS: Task<EncodeInput, EncodedShard> = {
  module: "src/lm/train/counting/encode-shard",
  run: encodeTokens,
};

export function encodeShard({ shard, memory, path }: EncodeInput, rule: WordRule): EncodedShard {
  return SpillFile.with(path, (file) => {
    const writer = new SpillWriter(file);
    const encoder = new Encoder(rule, writer, Math.ceil(shard.bytes / 4 / SAMPLES_PER_SHARD));
    for (const text of readShard(shard)) encoder.encode(text, memory);
    const ids = writer.finish();
    const { units, length, sentences, sample } = encoder;
    return { ids, length, sentences, sample, units: writeUnits(writer, units, encoder.counts) };
  });
}

export function writeUnits(writer: SpillWriter, units: WordTable, counts: Float64Array): Spill {
  for (let id = 0; id < units.size; id++) {
    writer.writeBytes(units.bytes, units.start(id), units.start(id + 1));
    writer.write(counts[id]);
  }
  return writer.finish();
}

/** Each distinct word goes through the rule once; after that its ids are copied. */
class Encoder {
  readonly units = newUnitTable();
  readonly sample: number[] = [];
  counts = new Float64Array(1024);
  length = 0;
  sentences = 0;
  private readonly words = new WordTable();
  /** The ids of word `w` are `expansions[starts[w] .. starts[w + 1])`. */
  private starts = new Int32Array(1024);
  private expansions = new Int32Array(1024);
  private known = 0;
  private readonly opening: number[];
  private previous = END_ID;
  private untilSample = 1;
  /** Keeps the compiler from dropping `prefetch`. */
  private touched = 0;

  constructor(
    private readonly rule: WordRule,
    private readonly writer: SpillWriter,
    private readonly sampleEvery: number,
  ) {
    this.opening = [START_ID, ...rule.opening.map((token) => this.units.addText(token))];
  }

  encode(text: Uint8Array, memory: number): void {
    if (this.words.size > memory / CACHE_BYTES_PER_WORD) {
      this.words.clear();
      this.known = 0;
    }
    for (const batch of this.words.scan(text)) {
      while (this.known < this.words.size) this.learn(this.known++);
      if (this.known > FITS_IN_CACHE) this.prefetch(batch);
      this.encodeBatch(batch);
    }
  }

  private learn(word: number): void {
    const tokens = this.rule.tokensOf(this.words.text(word));
    let end = this.starts[word];
    this.expansions = withRoom(this.expansions, end + tokens.length + 1);
    for (const token of tokens) this.expansions[end++] = this.units.addText(token);
    this.counts = withRoom(this.counts, this.units.size);
    this.starts = withRoom(this.starts, word + 2);
    this.starts[word + 1] = end;
  }

  /** Touches the ids that the batch will need. With no branch between them, the cache misses overlap. */
  private prefetch(batch: Int32Array): void {
    const { starts, expansions } = this;
    let touched = 0;
    for (let at = 0; at < batch.length; at++) touched ^= expansions[starts[batch[at] & ~(batch[at] >> 31)]];
    this.touched = touched;
  }

  private encodeBatch(batch: Int32Array): void {
    const { starts, expansions } = this;
    for (let at = 0; at < batch.length; at++) {
      const word = batch[at];
      if (word === LINE_END) this.endSentence();
      else {
        for (let next = starts[word], end = starts[word + 1]; next < end; next++) {
          const id = expansions[next];
          if (id === START_ID || id === END_ID) this.endSentence();
          else {
            if (this.previous === END_ID) this.openSentence();
            this.put(id);
          }
        }
      }
    }
  }

  private openSentence(): void {
    for (const id of this.opening) this.put(id);
  }

  private endSentence(): void {
    if (this.previous === END_ID) return;
    this.put(END_ID);
    this.sentences++;
  }

  private put(id: number): void {
    if (--this.untilSample <= 0 && id !== START_ID) {
      this.sample.push(this.previous, id);
      this.untilSample = this.sampleEvery;
    }
    this.writer.write(id);
    this.counts[id]++;
    this.previous = id;
    this.length++;
  }
}
