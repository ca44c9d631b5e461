import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { convert, estimate, perplexity, prune, score } from "../../../../src/index.js";
import {
  HighBits,
  POINTERS_HEAD_BYTES,
  readHighStarts,
  writePointers,
} from "../../../../src/lm/formats/kenlm/pointers.js";
import { asText, markovTokens } from "../../../support/corpora.js";
import { captured, cli, fixture, read, scratch, stream } from "../../../support/files.js";
import { anyArpa, anySentences } from "../../../support/models.js";

const file = scratch();
const arpa = fixture("kenlm/lm.arpa");
const TEXT = "talo ssa on yö\noutoa talo on\n";
const scores = (lm, text) => captured((sink) => score(lm, stream(text), sink, { perToken: true }));
const unpacked = (lm) => captured((sink) => convert(lm, sink, { to: "arpa" }));

it("finds every pointer again after compressing them, wherever the list lies in the file", () => {
  const childCounts = fc.array(fc.oneof(fc.nat(2), fc.nat(300)), { maxLength: 200, size: "max" });
  fc.assert(
    fc.property(childCounts, fc.nat(10), fc.nat(16), (counts, lowBits, position) => {
      let total = 0;
      const ends = Int32Array.from(counts, (count) => (total += count));
      const bytes = writePointers(ends, lowBits, 255, position).subarray(POINTERS_HEAD_BYTES);
      const highs = new HighBits(readHighStarts(bytes, position, ends.length, "lm"), ends.length);
      const pointers = [0, ...ends];
      expect(pointers.map((_, entry) => highs.of(entry))).toEqual(
        pointers.map((pointer) => pointer >> lowBits),
      );
    }),
  );
});

describe("KenLM's quantized tries", () => {
  it.each(["quantized.trie", "compressed.trie"])(
    "score as the ARPA file that they unpack to, and are pruned: %s",
    async (name) => {
      const lm = fixture(`kenlm/${name}`);
      const perplexityOf = async (source) => (await perplexity(source, stream(TEXT))).tokenPerplexity;
      expect(await perplexityOf(lm)).toBeCloseTo(await perplexityOf(stream(await unpacked(lm))), 4);
      expect((await perplexityOf(lm)) / (await perplexityOf(arpa))).toBeCloseTo(1, 1);
      expect(await captured((sink) => prune(lm, sink, { size: 30 }))).toContain("ngram 1=14");
    },
  );

  it("lose nothing if they have a bin for each number", async () => {
    expect(await unpacked(fixture("kenlm/compressed.trie"))).toBe(read(arpa));
  });

  it("are refused if their bins are of another version", async () => {
    const bytes = readFileSync(fixture("kenlm/quantized.trie"));
    // The bins follow the header and the hashes of 14 words.
    bytes[136 + 8 * 15] = 3;
    await expect(unpacked(stream(bytes))).rejects.toThrow("version 3 of quantization");
  });
});

describe("convert with 'quantize'", () => {
  it("writes the bytes of KenLM's file", async () => {
    expect(cli(["convert", arpa, "--quantize", "8", "-o", file("8.bin")]).status).toBe(0);
    const theirs = readFileSync(fixture("kenlm/wordless.trie"));
    // That file differs only in lacking its words, and in the byte that says so.
    expect(readFileSync(file("8.bin")).subarray(0, theirs.length).fill(0, 100, 101)).toEqual(theirs);
  });

  it("keeps every score of any model that has fewer numbers than bins", async () => {
    await fc.assert(
      fc.asyncProperty(anyArpa, anySentences, async (model, sentences) => {
        await convert(stream(model), file("whole.trie"));
        await convert(stream(model), file("any.trie"), { quantize: 9 });
        const [found, expected] = await Promise.all(
          ["any.trie", "whole.trie"].map(async (name) =>
            (await scores(file(name), asText(sentences))).split(/\s/),
          ),
        );
        expect(found).toHaveLength(expected.length);
        expected.forEach((field, at) => found[at] === field || expect(+found[at]).toBeCloseTo(+field, 4));
      }),
      { numRuns: 40 },
    );
  });

  it("keeps every n-gram at any number of bits, and comes nearer with more", async () => {
    const text = markovTokens(1500, 30);
    await estimate(stream(text), file("4.arpa"), { order: 4 });
    const ngramsOf = (model) => model.split("\n").map((line) => line.split("\t")[1]);
    const { tokenPerplexity } = await perplexity(file("4.arpa"), stream(text));
    const errors = [];
    for (const quantize of [2, 5, 11]) {
      await convert(file("4.arpa"), file("4.trie"), { quantize });
      expect(ngramsOf(await unpacked(file("4.trie")))).toEqual(ngramsOf(read(file("4.arpa"))));
      errors.push(
        Math.abs((await perplexity(file("4.trie"), stream(text))).tokenPerplexity / tokenPerplexity - 1),
      );
    }
    expect(errors[2]).toBeLessThan(Math.min(errors[0], 1e-3));
  });

  it.each([
    ["lm.probing", { quantize: 8 }, "is for a trie"],
    ["lm.arpa", { quantize: 8 }, "is for a trie"],
    ["lm.bin", { quantize: 8, to: "probing" }, "is for a trie"],
    ["lm.trie", { quantize: 1 }, "'quantize'"],
    ["lm.trie", { quantize: 26 }, "'quantize'"],
  ])("refuses %s with %o", async (name, options, message) => {
    await expect(convert(arpa, file(name), options)).rejects.toThrow(message);
  });
});
