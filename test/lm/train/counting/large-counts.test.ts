import { closeSync, openSync, readSync, writeFileSync, writeSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { linesBytes } from "../../../../src/lm/formats/arpa/format.js";
import { writeSection } from "../../../../src/lm/train/counting/write-section.js";
import { END_ID, MAX_UNITS, START_ID, newUnitTable, unitTexts } from "../../../../src/lm/model/vocabulary.js";
import { countPartition } from "../../../../src/lm/train/counting/count.js";
import { LevelReader } from "../../../../src/lm/train/counting/levels.js";
import { WindowMerger } from "../../../../src/lm/train/counting/merge.js";
import { bigramKey, planPartitions } from "../../../../src/lm/train/counting/partition.js";
import { Inbox, Outbox } from "../../../../src/lm/train/counting/shuffle.js";
import { sortShard } from "../../../../src/lm/train/counting/sort.js";
import { saveArrays } from "../../../../src/system/io/arrays-file.js";
import { SpillFile, SpillReader, SpillWriter } from "../../../../src/system/io/spill.js";
import { planResources } from "../../../../src/system/threads/resources.js";
import { readShard } from "../../../../src/text/corpus/shard.js";
import { scratch } from "../../../support/files.js";

const file = scratch();
const EVERYTHING = [Number.MAX_SAFE_INTEGER];
const BEYOND_4_GB = 2 ** 32 + 10;

const spill = (numbers) =>
  SpillFile.with(file(), (target) => {
    const writer = new SpillWriter(target, 64);
    numbers.forEach((number) => writer.write(number));
    return writer.finish();
  });

describe("past 32 bits", () => {
  it("spills any safe integer", () => {
    const edges = fc.constantFrom(2 ** 15, 2 ** 30, 2 ** 31 - 1, 2 ** 31, 2 ** 32, 2 ** 45, 2 ** 53 - 1);
    fc.assert(
      fc.property(fc.array(fc.oneof(fc.nat(9), edges, fc.maxSafeNat()), { size: "medium" }), (numbers) => {
        const reader = new SpillReader(spill(numbers), 6);
        expect(numbers.map(() => reader.read())).toEqual(numbers);
        expect(reader.done).toBe(true);
      }),
    );
  });

  it("counts and smooths n-grams seen billions of times, into a file past 4 GB", () => {
    const table = newUnitTable();
    const [a, b] = [table.addText("a"), table.addText("b")];
    const units = saveArrays(file(), unitTexts(table, [0, 1, 2, a, b]));
    // Two runs, each with "<s> a" 3·2^30 times and "<s> b" 2^30 times.
    const run = () => spill([0, START_ID, a, 3 * 2 ** 30, 0, 1, b, 2 ** 30, 0]);
    const { levels, tallies } = countPartition({
      runs: [run(), run()],
      depth: 2,
      thresholds: [0, 0, 0],
      counting: "adjusted",
      units,
      memory: 1e6,
      path: file(),
    });
    const start = new LevelReader(levels[1]);
    start.next();
    expect([start.count, start.followers.total]).toEqual([2 ** 33, 2 ** 33]);

    const slot = { path: file.with(""), offset: BEYOND_4_GB, bytes: linesBytes(tallies[2], true) };
    const totals = new Float64Array(5).fill(start.followers.total);
    const unigrams = saveArrays(file(), {
      probabilities: new Float32Array(5),
      totals,
      backoffs: new Float64Array(5),
    });
    const discounts = Array(3).fill([0.5, 1, 1.5]);
    const input = {
      order: 2,
      isTop: true,
      levels,
      discounts,
      threshold: 0,
      unigrams,
      units,
      shuffled: [],
      bounds: EVERYTHING,
    };
    writeSection({ ...input, memory: 1e6, shufflePath: file(), slot });
    const bytes = Buffer.alloc(slot.bytes);
    const descriptor = openSync(slot.path, "r");
    readSync(descriptor, bytes, 0, bytes.length, BEYOND_4_GB);
    closeSync(descriptor);
    expect(bytes.toString()).toBe("-0.124939\t<s> a\n-0.602060\t<s> b\n");
  });

  it("reads shards and spills that lie past 4 GB", () => {
    const path = file();
    writeFileSync(path, "");
    const descriptor = openSync(path, "r+");
    writeSync(descriptor, "talo on\n\x07\x00", BEYOND_4_GB);
    closeSync(descriptor);
    expect([...readShard({ path, offset: BEYOND_4_GB, bytes: 8 })].join("")).toBe("talo on\n");
    expect(new SpillReader([[path, BEYOND_4_GB + 8, 2]]).read()).toBe(7);
  });

  it("sizes and partitions ten billion words, with the highest ids", () => {
    expect(linesBytes({ kept: 2 ** 32, histories: 2 ** 31, textBytes: 2 ** 37 }, false)).toBe(
      2 ** 32 * (12 + 4 + 32),
    );
    const sample = Array.from({ length: 5000 }, (_, at) => bigramKey(MAX_UNITS - 1, MAX_UNITS - 1 - at));
    const bounds = planPartitions(sample, 28e9, { resources: planResources(2 ** 32, 2), width: 200 });
    expect(new Set(bounds).size).toBe(1000);
    expect(bounds.every(Number.isSafeInteger)).toBe(true);
  });
});

describe("under a tight limit", () => {
  it("merges runs that were cut anywhere into the sorted windows of the corpus", () => {
    const sentences = fc.array(fc.array(fc.constantFrom(0, 3, 4, 40_000, 70_000), { minLength: 1 }), {
      minLength: 1,
      size: "medium",
    });
    fc.assert(
      fc.property(
        sentences,
        fc.integer({ min: 2, max: 12 }),
        fc.integer({ min: 1, max: 450 }),
        (corpus, depth, runTokens) => {
          // Sentences that start alike leave long windows tied.
          const marked = corpus.map((tokens) => [START_ID, ...corpus[0].slice(0, 8), ...tokens, END_ID]);
          const local = [...new Set(marked.flat())];
          const shard = {
            ids: spill(marked.flat().map((id) => local.indexOf(id))),
            length: marked.flat().length,
            renumbering: spill(local),
          };
          const layout = { depth, leftTokens: false, unitCount: Math.max(...local) + 1 };
          const runs = sortShard({
            shard,
            layout,
            bounds: EVERYTHING,
            runTokens,
            path: file(),
          }).flat();
          const merged = [];
          for (const merger = new WindowMerger(runs, depth, 0); merger.next();) {
            const window = [...merger.tokens.subarray(merger.offset, merger.offset + merger.length)];
            const differs = window.findIndex((token, at) => token !== merged.at(-1)?.[at]);
            expect(merger.shared).toBe(differs < 0 ? window.length : differs);
            merged.push(...Array(merger.reader.read()).fill(window));
          }
          const windows = marked.flatMap((ids) => ids.slice(0, -1).map((_, at) => ids.slice(at, at + depth)));
          expect(merged).toEqual(
            windows.sort((x, y) => x.map((token, at) => token - y[at]).find(Boolean) ?? 0),
          );
        },
      ),
      { numRuns: 40 },
    );
  });

  it("sorts shuffled in as many passes as it takes", () => {
    fc.assert(
      fc.property(
        fc.array(fc.nat(5), { minLength: 1, size: "medium" }),
        fc.integer({ min: 4, max: 200 }),
        (lefts, memory) => {
          const [shuffled] = SpillFile.with(file(), (target) => {
            const outbox = new Outbox(target, EVERYTHING, 6, 0);
            lefts.forEach((left, at) => outbox.send(left, 0, at / 1024));
            return outbox.finish();
          });
          const inbox = new Inbox(shuffled, 6, memory);
          expect(lefts.map(() => inbox.next() * 1024)).toEqual(
            [...lefts.keys()].sort((a, b) => lefts[a] - lefts[b]),
          );
        },
      ),
    );
  });
});
