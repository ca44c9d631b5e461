import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  adapt,
  build,
  check,
  convert,
  estimate,
  lexicon,
  loadModel,
  mix,
  perplexity,
  prune,
  rescore,
} from "../../../../src/index.js";
import { bucketOf, extendKey } from "../../../../src/lm/formats/kenlm/hash.js";
import { inflectedText, markovTokens } from "../../../support/corpora.js";
import { resultOrClearError } from "../../../support/damaged-lists.js";
import { captured, fixture, read, scratch, stream } from "../../../support/files.js";

const file = scratch();
const [arpa, probing, trie] = ["arpa", "probing", "trie"].map((ending) => fixture(`kenlm/lm.${ending}`));
const SMALLER = ["quantized.trie", "compressed.trie", "wordless.trie", "wordless.probing"].map((name) =>
  fixture(`kenlm/${name}`),
);
const TEXT = "talo ssa on yö\noutoa talo on\n";

it("hashes n-grams as 64-bit arithmetic does", () => {
  const buckets = fc.oneof(fc.integer({ min: 1, max: 5000 }), fc.integer({ min: 1, max: 2 ** 30 }));
  fc.assert(
    fc.property(fc.bigInt(0n, 2n ** 64n - 1n), fc.nat(2 ** 25), buckets, (key, word, count) => {
      const keys = BigUint64Array.of(key);
      const halves = new Int32Array(keys.buffer);
      extendKey(halves, halves.subarray(1), 0, word);
      expect(keys[0]).toBe(
        BigInt.asUintN(64, (key * 8978948897894561157n) ^ (BigInt(word + 1) * 17894857484156487943n)),
      );
      expect(bucketOf(halves[0], halves[1], count)).toBe(Number(keys[0] % BigInt(count)));
    }),
    { numRuns: 3000 },
  );
});

describe("convert", () => {
  it.each([
    ["lm.bin", probing],
    ["lm.trie", trie],
  ])("writes %s byte for byte as KenLM does", async (name, theirs) => {
    await convert(arpa, file(name));
    expect(readFileSync(file(name))).toEqual(readFileSync(theirs));
  });

  it("gives back the ARPA file that a trie was made from", async () => {
    expect(await captured((sink) => convert(trie, sink, { to: "arpa" }))).toBe(read(arpa));
  });

  it("asks for the format, and says when a stock KenLM cannot load the order", async () => {
    await expect(convert(arpa, file("model"))).rejects.toThrow("'to'");
    await estimate(stream(markovTokens(50, 10)), file("7.arpa"), { order: 7 });
    const notes = [];
    await convert(file("7.arpa"), file("7.bin"), { onNote: (note) => notes.push(note) });
    expect(notes).toEqual([expect.stringContaining("KENLM_MAX_ORDER")]);
  });
});

describe("KenLM's files", () => {
  it.each([probing, trie])("score as the ARPA file does, also compressed in a pipe: %s", async (lm) => {
    const expected = await perplexity(arpa, stream(TEXT));
    expect(await perplexity(lm, stream(TEXT))).toEqual(expected);
    expect(await perplexity(stream(gzipSync(readFileSync(lm))), stream(TEXT))).toEqual(expected);
    const lists = stream("u ||| on talo ||| ||| -1\nu ||| talo on iso ||| ||| -2\n");
    expect(await captured((sink) => rescore(lm, lists, sink, { lmWeight: 1 }))).toBe("u talo on iso\n");
    expect(await captured((sink) => lexicon(lm, sink))).toContain("pitkä");
  });

  it("are pruned, mixed and checked if they are tries, and otherwise refused", async () => {
    const calls = [
      (lm) => captured((sink) => prune(lm, sink, { size: 30 })),
      (lm) => captured((sink) => mix([lm, arpa], sink)),
      (lm) => check(lm),
    ];
    for (const call of calls) {
      expect(await call(trie)).toEqual(await call(arpa));
      await expect(call(probing)).rejects.toThrow("only hashes");
    }
  });

  const patched = (at, bytes) => stream(readFileSync(trie).fill(bytes, at, at + Buffer.from(bytes).length));
  it.each([
    ["rest costs", () => patched(96, Buffer.of(1))],
    ["format version 4", () => patched(49, "4")],
    ["never finished", () => patched(34, "incomplete\n")],
    ["unknown type 6", () => patched(96, Buffer.of(6))],
    ["cut off", () => stream(readFileSync(trie).subarray(0, -9))],
    ["cut off", () => stream(readFileSync(probing).subarray(0, 600))],
  ])("are refused by name: %s", async (message, source) => {
    await expect(loadModel(source())).rejects.toThrow(message);
  });

  it("give a result or a clear error, however they are damaged", async () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 64, 127, 255)), {
      minLength: 1,
      maxLength: 12,
    });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(probing, trie, ...SMALLER), edits, async (lm, changes) => {
        const bytes = readFileSync(lm);
        for (const [at, value] of changes) bytes[88 + (at % (bytes.length - 88))] = value;
        await resultOrClearError(perplexity(stream(bytes), stream(TEXT)));
        await resultOrClearError(
          loadModel(stream(bytes)).then((model) => expect(model.score(TEXT)).not.toBeNaN()),
        );
        await resultOrClearError(captured((sink) => convert(stream(bytes), sink, { to: "arpa" })));
      }),
      { numRuns: 300 },
    );
  });
});

describe("build --binary", () => {
  it("writes a file that commands use until the ARPA file changes, and adapt keeps it", async () => {
    const [folder, text, notes] = [file(), file.with(inflectedText(20, 3)), []];
    const options = { onNote: (note) => notes.push(note) };
    const { model } = await build(stream(inflectedText(600)), folder, { size: 6000, binary: true });
    expect(model.order).toBeLessThanOrEqual(6);
    await convert(`${folder}/lm.arpa`, file("built.bin"));
    expect(readFileSync(`${folder}/lm.bin`).equals(readFileSync(file("built.bin")))).toBe(true);
    const stages = new Set();
    const before = await perplexity(folder, text, {
      ...options,
      onProgress: ({ total }) => stages.add(total),
    });
    expect(stages).not.toContain(readFileSync(`${folder}/lm.arpa`).length);
    expect(notes).toEqual([]);

    await adapt(folder, text, file("adapted"));
    expect(existsSync(file("adapted/lm.bin"))).toBe(true);

    writeFileSync(`${folder}/lm.arpa`, await captured((sink) => prune(folder, sink, { size: 300 })));
    expect((await perplexity(folder, text, options)).tokenPerplexity).not.toBe(before.tokenPerplexity);
    expect(notes).toEqual([expect.stringContaining("not known to agree")]);
  });
});
