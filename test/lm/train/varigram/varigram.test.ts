import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { build, check, estimate, perplexity } from "../../../../src/index.js";
import { asText, inflectedText, markovTokens, smallCorpus } from "../../../support/corpora.js";
import { captured, linesIn, read, scratch, stream } from "../../../support/files.js";
import { distance, kneserNey, parseArpa } from "../../../support/naive.js";

const file = scratch();
const train = file.with(markovTokens(4000, 80, 1));
const dev = file.with(markovTokens(500, 80, 2));
const test = file.with(markovTokens(500, 80, 3));

async function model(source, options) {
  const path = file();
  const summary = await estimate(source, path, options);
  const bits = async (text) => Math.log2((await perplexity(path, text)).tokenPerplexity);
  return { path, bits, ...summary, size: summary.counts.reduce((a, b) => a + b) };
}

describe("--dev", () => {
  it.each([[[]], [[0, 1, 2]]])(
    "finds the best discounts with pruning %j, and smooths with them",
    async (prune) => {
      const text = markovTokens(600, 40);
      const tuned = await model(stream(text), { order: 3, prune, dev });
      const sentences = linesIn(text).map((line) => line.split(" "));
      expect(
        distance(parseArpa(read(tuned.path)).ngrams, kneserNey(sentences, 3, prune, tuned.discounts)),
      ).toBeLessThan(2e-6);

      const devText = linesIn(read(dev)).map((line) => line.split(" "));
      const likelihood = (discounts) => {
        const lines = [...kneserNey(sentences, 3, prune, discounts)].map(
          ([gram, { logProb, backoff }]) => `${logProb}\t${gram}\t${backoff}`,
        );
        const { scoreSentence, ngrams } = parseArpa(
          ["ngram 1=0", "ngram 2=0", "ngram 3=0", ...lines].join("\n"),
        );
        return devText.reduce(
          (sum, tokens) => sum + scoreSentence(tokens.map((token) => (ngrams.has(token) ? token : "<unk>"))),
          0,
        );
      };
      const best = likelihood(tuned.discounts);
      for (const [order, k, step] of [
        [1, 0, -0.1],
        [1, 2, 0.1],
        [2, 1, -0.1],
        [2, 2, 0.1],
        [2, 2, -0.1],
      ]) {
        const moved = structuredClone(tuned.discounts);
        moved[order][k] = Math.min(Math.max(moved[order][k] + step, 0.01), k + 0.99);
        expect(likelihood(moved)).toBeLessThan(best + 0.05);
      }
    },
  );
});

describe("--size", () => {
  it("gives a normalized model of that size, with every prefix and suffix", async () => {
    await fc.assert(
      fc.asyncProperty(
        smallCorpus,
        fc.integer({ min: 11, max: 300 }),
        fc.option(fc.integer({ min: 1, max: 5 }), { nil: undefined }),
        async (sentences, size, order) => {
          const notes = [];
          const options = { size, order, onNote: (note) => notes.push(note) };
          const { ngrams, declared, worstSum } = parseArpa(
            await captured((sink) => estimate(stream(asText(sentences)), sink, options)),
          );
          if (ngrams.size !== size)
            expect([ngrams.size < size, notes.join()]).toEqual([
              true,
              expect.stringContaining(`only ${ngrams.size}`),
            ]);
          expect(declared.length).toBeLessThanOrEqual(order ?? 16);
          expect(worstSum()).toBeLessThan(1e-4);
          const parts = [...ngrams.keys()]
            .filter((gram) => gram.includes(" "))
            .flatMap((gram) => [gram.replace(/ \S+$/, ""), gram.replace(/^\S+ /, "")]);
          expect(parts.filter((part) => !ngrams.has(part))).toEqual([]);
        },
      ),
    );
  });

  it("beats count pruning at the same size, with a dev text or its own", async () => {
    const pruned = await model(train, { order: 4, prune: "0,2,3" });
    for (const options of [{ dev }, {}]) {
      const grown = await model(train, { size: pruned.size, ...options });
      expect(grown.size).toBe(pruned.size);
      expect(await grown.bits(test)).toBeLessThan((await pruned.bits(test)) - 0.01);
    }
  });

  it("gives the same bytes for any threads and memory", async () => {
    const large = file.with(markovTokens(45_000, 60));
    const [a, b] = [
      await model(large, { size: "60k", threads: 3 }),
      await model(large, { size: "60k", threads: 1, memory: "128M" }),
    ];
    expect(read(a.path) === read(b.path)).toBe(true);
  });

  it("works in a build, and says when KenLM cannot load the order", async () => {
    const notes = [];
    const folder = file();
    const text = inflectedText(300).repeat(3);
    const { model } = await build(stream(text), folder, {
      size: 9000,
      dev: file.with(text),
      onNote: (note) => notes.push(note),
    });
    expect(model.order).toBeGreaterThan(6);
    expect(notes.join()).toContain("stock KenLM stops at 6");
    expect((await check(folder)).problems).toEqual([]);
  });

  it("refuses a size that the unigrams or the memory limit rule out", async () => {
    await expect(model(train, { size: 20 })).rejects.toThrow(/less than the \d+ unigrams/);
    await expect(model(stream(markovTokens(12_000, 900)), { size: "400k", memory: "128M" })).rejects.toThrow(
      /needs 'memory' \d+M/,
    );
  });
});
