import { existsSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { estimate, perplexity } from "../../../../src/index.js";
import { asText, markovTokens, smallCorpus } from "../../../support/corpora.js";
import { captured, linesIn, read, scratch, stream } from "../../../support/files.js";
import { distance, kneserNey, parseArpa } from "../../../support/naive.js";

const file = scratch();
const arpaOf = (text, options = {}) => captured((sink) => estimate(stream(text), sink, options));

describe("estimate", () => {
  it("follows the formulas at any order and pruning, and sums to one", async () => {
    const prune = fc.array(fc.nat(3), { maxLength: 7 }).map((counts) => counts.sort());
    await fc.assert(
      fc.asyncProperty(
        smallCorpus,
        fc.integer({ min: 1, max: 7 }),
        prune,
        async (sentences, order, thresholds) => {
          const options = { order, prune: thresholds.slice(0, order) };
          const model = parseArpa(await arpaOf(asText(sentences), options));
          expect(distance(model.ngrams, kneserNey(sentences, order, options.prune))).toBeLessThan(2e-6);
          expect(model.worstSum()).toBeLessThan(1e-5);
          expect(model.declared).not.toContain(0);
          expect(model.declared.reduce((a, b) => a + b)).toBe(model.ngrams.size);
        },
      ),
    );
  });

  it("follows the formulas across shards, runs and partitions, in the same bytes for any threads and memory", async () => {
    const text = markovTokens(45_000, 60);
    const arpa = await arpaOf(text, { order: 3, threads: 2 });
    const sentences = linesIn(text).map((line) => line.split(" "));
    expect(distance(parseArpa(arpa).ngrams, kneserNey(sentences, 3))).toBeLessThan(2e-6);
    expect(await arpaOf(text, { order: 3, threads: 1, memory: "128M" })).toBe(arpa);
    expect(await arpaOf(text, { order: 3, threads: 3 })).toBe(arpa);
  });

  it("handles more units than one short number holds", async () => {
    const sentences = Array.from({ length: 20_000 }, (_, at) => [
      `a${at}`,
      `b${(at * 7) % 19_000}`,
      `c${at % 50}`,
    ]);
    expect(
      distance(parseArpa(await arpaOf(asText(sentences), { order: 3 })).ngrams, kneserNey(sentences, 3)),
    ).toBeLessThan(2e-6);
  });

  it("sorts each section by its unigrams, and gives every line below the top order a back-off", async () => {
    const lines = linesIn(await arpaOf(markovTokens(200, 40), { order: 3 })).filter((line) =>
      line.includes("\t"),
    );
    const grams = lines.map((line) => line.split("\t")[1].split(" "));
    const rank = (gram) =>
      gram.reduce((key, token) => key * 100 + 1 + grams.findIndex(([unit]) => unit === token), 0);
    expect(grams.map(rank)).toEqual(grams.map(rank).sort((a, b) => a - b));
    expect(lines.map((line) => line.split("\t").length)).toEqual(
      grams.map((gram) => (gram.length < 3 ? 3 : 2)),
    );
  });

  it("reads sentence symbols, empty lines, odd spaces and <UNK> as what they mean", async () => {
    const plain = await arpaOf("a b\nb <unk> a\n");
    expect(await arpaOf("<s> a b </s>\n\n<s> </s>\n<s> b\u00a0<UNK>\ta </s>")).toBe(plain);
    expect(await arpaOf("<s> a b </s> <s> b <unk> a </s>\r\n")).toBe(plain);
  });

  it("says when it falls back on fixed discounts, and when the order is more than the text has", async () => {
    const notes = [];
    await arpaOf("a b\na b\n", { order: 9, onNote: (note) => notes.push(note) });
    expect(notes.join("\n")).toMatch(/fallback[^]*has order 4/);
  });

  it("gives a listed unit a probability, and counts unlisted tokens as <unk>", async () => {
    const vocab = file.with("a\nb\nnever\n");
    const model = parseArpa(await arpaOf("a b x\nb y a\n", { vocab, order: 2, prune: "0,0" }));
    expect(model.units).toEqual(["<unk>", "<s>", "</s>", "a", "b", "never"]);
    expect(model.ngrams.has("b <unk>")).toBe(true);
    expect(model.ngrams.get("never").logProb).toBeGreaterThan(-3);
    expect(model.worstSum()).toBeLessThan(1e-5);
  });

  it("compresses an output named .gz", async () => {
    const text = markovTokens(12_000, 300);
    await estimate(stream(text), file("lm.arpa.gz"));
    await estimate(stream(text), file("lm.arpa"));
    expect(gunzipSync(readFileSync(file("lm.arpa.gz"))).toString() === read(file("lm.arpa"))).toBe(true);
  });

  it.each([
    { prune: "01111" },
    { prune: "2,1" },
    { prune: "0,0,0", order: 2 },
    { order: 0 },
    { memory: "1M" },
    { ordr: 3 },
  ])("refuses %o before any work", async (options) => {
    await expect(estimate("missing.txt", file(), options)).rejects.toMatchObject({ kind: "usage" });
  });

  it("leaves no file for an empty corpus, and keeps an earlier model when stopped", async () => {
    const path = file();
    await expect(estimate(stream("\n \n"), path)).rejects.toThrow(/empty/);
    expect(existsSync(path)).toBe(false);

    const earlier = file.with("earlier");
    const stop = new AbortController();
    const onProgress = ({ stage, done }) => stage === "smoothing" && done > 0 && stop.abort();
    await expect(
      estimate(stream(markovTokens(100, 9)), earlier, { signal: stop.signal, onProgress }),
    ).rejects.toThrow(/abort/);
    expect(read(earlier)).toBe("earlier");
  });
});

describe("perplexity", () => {
  it("agrees with naive back-off scoring, unknown tokens included", async () => {
    await fc.assert(
      fc.asyncProperty(
        smallCorpus,
        smallCorpus,
        fc.integer({ min: 1, max: 5 }),
        async (train, test, order) => {
          const arpa = await arpaOf(asText(train), { order });
          const model = parseArpa(arpa);
          const score = await perplexity(stream(arpa), stream(asText(test)));
          const known = (token) => (model.ngrams.has(token) ? token : "<unk>");
          const logProb = test.reduce((sum, tokens) => sum + model.scoreSentence(tokens.map(known)), 0);
          expect(score.tokens).toBe(test.flat().length + test.length);
          expect(score.oov).toBe(
            test.flat().filter((token) => token === "<unk>" || !model.ngrams.has(token)).length,
          );
          expect(Math.log10(score.tokenPerplexity)).toBeCloseTo(-logProb / score.tokens, 5);
        },
      ),
      { numRuns: 40 },
    );
  });

  it("counts words and characters by the marker, and scores the same when it keeps only part of the model", async () => {
    const arpa = await arpaOf(`talo+ +ssa on\n${markovTokens(300, 30)}`);
    const score = await perplexity(stream(arpa), stream("talo+ +ssa on outo\n"), { marker: "both" });
    const bits = -parseArpa(arpa).scoreSentence(["talo+", "+ssa", "on", "outo"]) * Math.log2(10);
    expect(score).toMatchObject({ words: 3, tokens: 5, oov: 1, withoutOov: { words: 2, tokens: 4 } });
    expect(score.bitsPerWord).toBeCloseTo(bits / 3, 4);
    expect(score.bitsPerCharacter).toBeCloseTo(bits / "talossa on outo\n".length, 4);
  });
});
