/** Numbers the tokens of a corpus, so that counting sees only integers. */
import { type Diagnostic, note } from "../../../base/diagnostics.js";
import { inputError, quote } from "../../../base/errors.js";
import { sum, tally } from "../../../base/math/arrays.js";
import { ABSENT } from "../../../base/math/pair-index.js";
import type { Spectrum } from "../../../base/math/spectrum.js";
import type { WordTable } from "../../../base/word-table.js";
import { type ArraysFile, saveArrays } from "../../../system/io/arrays-file.js";
import { type Spill, SpillFile, SpillReader, SpillWriter } from "../../../system/io/spill.js";
import { MB } from "../../../system/threads/names.js";
import type { Task } from "../../../system/threads/task.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { MAX_WORD_BYTES } from "../../../text/corpus/limits.js";
import type { Shard } from "../../../text/corpus/shard.js";
import { splitAtSpaces } from "../../../text/symbols.js";
import {
  END_ID,
  MAX_UNITS,
  SPECIAL_UNITS,
  START_ID,
  UNKNOWN_ID,
  type UnitTexts,
  canonicalUnit,
  inByteOrder,
  newUnitTable,
  ranksOf,
  unitTexts,
} from "../../model/vocabulary.js";
import type { EncodeInput, EncodedShard } from "./encode-shard.js";
import { bigramKey, planPartitions } from "./partition.js";

/** A shard's ids, and the corpus's id for each of them. */
export interface CorpusShard {
  ids: Spill;
  length: number;
  sentences: number;
  renumbering: Spill;
}

/** A corpus as ids on disk. Units are numbered in byte order, so ids do not depend on how the work was shared. */
export interface EncodedCorpus {
  shards: CorpusShard[];
  units: UnitTexts;
  unitsFile: ArraysFile<UnitTexts>;
  unitCount: number;
  /** 1 for the units that stay in the model however rare they are. */
  listed: Uint8Array;
  sentences: number;
  /** Without `<s>` and `</s>`. */
  tokens: number;
  unknownTokens: number;
  spectrum: Spectrum;
  /** See `planPartitions`. */
  bounds: number[];
  /** Where the shards hold counted n-grams and not sentences: the file that they came from. */
  countsFile?: string;
}

/** Units that the model must have. In a `closed` vocabulary, every other token counts as `<unk>`. */
export interface ListedUnits {
  units: Iterable<string>;
  closed: boolean;
}

/** What the tables of one unit take in a task, its text included. */
const BYTES_PER_UNIT = 56;

/** Turns shards of text into ids, by a task that takes `extra` beside its shard. */
export async function encodeCorpus<Extra>(
  workspace: Workspace,
  shards: Shard[],
  encoder: { task: Task<EncodeInput & Extra, EncodedShard>; extra: Extra; stage: string },
  listed?: ListedUnits,
): Promise<EncodedCorpus> {
  const sizes = shards.map((shard) => shard.bytes);
  const encoded = await workspace.run(
    encoder.task,
    shards.map((shard) => ({
      ...encoder.extra,
      shard,
      memory: workspace.resources.taskBytes,
      path: workspace.path("ids"),
    })),
    { stage: encoder.stage, unit: "bytes", sizes, disk: { bytes: 2 * sum(sizes) } },
  );

  const oddlySpaced = encoded.find((shard) => shard.oddlySpaced)?.oddlySpaced;
  if (oddlySpaced) workspace.control.onNote?.(oddSpaceNote(oddlySpaced));

  const table = newUnitTable();
  for (const unit of listed?.units ?? []) table.addText(canonicalUnit(unit));
  const listedCount = table.size;
  for (const shard of listed?.closed ? [] : encoded) {
    forEachUnit(shard, (bytes, length) => table.add(bytes, 0, length));
    checkRoom(table, workspace);
  }
  const ids = inByteOrder(table);
  const ranks = ranksOf(ids);

  const sample: number[] = [];
  const counts = new Float64Array(table.size);
  const renumbered = SpillFile.with(workspace.path("renumbering"), (file) => {
    const writer = new SpillWriter(file);
    return encoded.map((shard) => {
      const global: number[] = [];
      forEachUnit(shard, (bytes, length, count) => {
        const id = table.find(bytes, 0, length);
        global.push(id === ABSENT ? UNKNOWN_ID : ranks[id]);
        counts[global[global.length - 1]] += count;
      });
      global.forEach((id) => writer.write(id));
      for (let at = 0; at < shard.sample.length; at += 2) {
        sample.push(bigramKey(global[shard.sample[at]], global[shard.sample[at + 1]]));
      }
      return {
        ids: shard.ids,
        length: shard.length,
        sentences: shard.sentences,
        renumbering: writer.finish(),
      };
    });
  });

  const spectrum: Spectrum = new Map();
  for (const count of counts.subarray(SPECIAL_UNITS)) tally(spectrum, count);
  const units = unitTexts(table, ids);
  const length = sum(encoded.map((shard) => shard.length));
  const sentences = sum(encoded.map((shard) => shard.sentences));
  return {
    shards: renumbered,
    units,
    unitsFile: saveArrays(workspace.path("units"), units),
    unitCount: table.size,
    listed: Uint8Array.from(ids, (id) => +(id < Math.max(listedCount, SPECIAL_UNITS))),
    spectrum,
    unknownTokens: counts[UNKNOWN_ID],
    sentences,
    tokens: sum(counts) - counts[START_ID] - counts[END_ID],
    bounds: planPartitions(sample, length, workspace),
  };
}

/** Where the units are few enough, the narrower kind keeps more text in the cache. */
export type Ids = Uint16Array | Int32Array;

/** The corpus's id for each of a shard's own. */
export function renumberingOf(shard: CorpusShard): Int32Array {
  const global: number[] = [];
  for (const reader = new SpillReader(shard.renumbering); !reader.done;) global.push(reader.read());
  return Int32Array.from(global);
}

/** Reads a shard as ids of the corpus. */
export class ShardReader {
  private readonly ids: SpillReader;
  private readonly renumbering: Int32Array;

  constructor(shard: CorpusShard) {
    this.ids = new SpillReader(shard.ids);
    this.renumbering = renumberingOf(shard);
  }

  readInto(target: Ids, start: number, end: number): void {
    for (let at = start; at < end; at++) target[at] = this.renumbering[this.ids.read()];
  }
}

function forEachUnit(
  shard: EncodedShard,
  visit: (bytes: Uint8Array, length: number, count: number) => void,
): void {
  // Escaping can treble a word's length.
  const bytes = Buffer.alloc(4 * MAX_WORD_BYTES);
  for (const reader = new SpillReader(shard.units); !reader.done;)
    visit(bytes, reader.readBytes(bytes), reader.read());
}

function oddSpaceNote(token: string): Diagnostic {
  const space = [...token].find((character) => splitAtSpaces(character).length === 0)!;
  const code = space.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  return note(
    "odd-space",
    `The token ${quote(token)} holds U+${code}, which was taken for a space, as some recognizers take it`,
    "Replace it if it is a part of the token",
  );
}

function checkRoom(table: WordTable, { resources }: Workspace): void {
  const remedy = "Segment the text first, or list the units to keep with 'vocab'";
  if (table.size > MAX_UNITS)
    throw inputError("over-limit", `the text has over ${MAX_UNITS} distinct tokens, the limit`, remedy);
  const needed = table.size * BYTES_PER_UNIT * (resources.threads + 1);
  if (needed <= resources.mainBytes) return;
  throw inputError(
    "out-of-memory",
    `the text has over ${table.size} distinct tokens, whose tables do not fit in ${Math.round(resources.memory / MB)} MB`,
    `${remedy}, or raise 'memory'`,
  );
}
