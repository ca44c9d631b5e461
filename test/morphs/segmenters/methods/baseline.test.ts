import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { finnishWords } from "../../../../examples/sample.js";
import { loadSegmenter, train } from "../../../../src/index.js";
import { RecursiveSearch } from "../../../../src/morphs/segmenters/methods/baseline/search.js";
import { SpelledWords } from "../../../../src/morphs/segmenters/training/spelled-words.js";
import { UnigramSegmenter } from "../../../../src/morphs/segmenters/viterbi.js";
import { loadProfile } from "../../../../src/text/normalize/profile-file.js";
import { Spelling } from "../../../../src/text/normalize/spelling.js";
import { inflectedText } from "../../../support/corpora.js";
import { fixture, read, scratch, stream } from "../../../support/files.js";
import { baselineCost } from "../../../support/naive.js";

const file = scratch();
const spelling = new Spelling(await loadProfile({}));
const word = fc.string({ unit: fc.constantFrom(..."abc-"), minLength: 1, maxLength: 9 });

async function trained(text, options = {}) {
  const path = file();
  return { path, summary: await train(stream(text), path, options), ...(await loadSegmenter(path)) };
}

describe("Morfessor Baseline", () => {
  it("keeps a running cost that equals the cost from scratch", () => {
    const entries = fc.uniqueArray(fc.tuple(word, fc.integer({ min: 1, max: 30 })), {
      minLength: 1,
      selector: ([text]) => text,
    });
    fc.assert(
      fc.property(
        entries,
        fc.constantFrom("ones", "log", "none"),
        fc.constantFrom(0.2, 1, 3),
        (list, dampening, weight) => {
          const data = { words: list.map(([text]) => text), counts: list.map(([, count]) => count) };
          const words = new SpelledWords(data, { spelling, dampening, forceSplit: "-" });
          const search = new RecursiveSearch(words, weight);
          list.forEach((_, at) => search.addWord(at, at % 2 === 0));
          for (; search.epoch <= 3; search.epoch++) for (const root of search.roots) search.resplit(root);
          const lexicon = search.lexicon();
          const letters = (rows) => rows.reduce((sum, [text, count]) => sum + text.length * count, 0);
          expect(letters(lexicon)).toBe(letters(list.map(([text], at) => [text, words.counts[at]])));
          expect(lexicon.filter(([morph]) => morph.length > 1 && morph.includes("-"))).toEqual([]);
          expect(search.cost.total).toBeCloseTo(
            baselineCost(lexicon, search.cost.words, words.alphabet.length, weight),
            6,
          );
        },
      ),
      { numRuns: 300 },
    );
  });

  it("finds the stems and endings of a small grammar, and splits new words down to letters", async () => {
    const { morphs } = await trained(inflectedText(2000));
    expect(morphs("Koulussa laivakoiraltako")).toEqual([
      ["koulu", "ssa"],
      ["laiva", "koira", "lta", "ko"],
    ]);
    expect(morphs("qtalož")).toEqual([["q", "talo", "ž"]]);
  });

  it("gives the same bytes for a seed, and others for another", async () => {
    const list = finnishWords().slice(0, 2000).join("\n");
    const [a, b, c] = await Promise.all(
      [1, 1, 2].map(async (seed) => read((await trained(list, { seed })).path)),
    );
    expect(a).toBe(b);
    expect(a).not.toBe(c);
  });

  it.each([300, 1500, 6000])("lands within a twentieth of --units %i", async (units) => {
    const model = await trained(finnishWords().slice(0, 10_000).join("\n"), {
      units,
      lang: "fi",
      wordList: true,
    });
    expect(model.summary.morphs).toBeGreaterThanOrEqual(0.95 * units);
    expect(model.summary.morphs).toBeLessThanOrEqual(units);
    expect(model.units()).toHaveLength(model.summary.morphs + 1);
  });

  it("cuts off rare words, and reads a word list as the corpus that it counts", async () => {
    const corpus = await trained("talo talo talo auto auto kissa", { minCount: 2, dampening: "none" });
    const list = await trained("# counts\n3 talo\nauto\t2\nkissa\n", {
      minCount: 2,
      dampening: "none",
      wordList: true,
    });
    expect(corpus.summary.trainingWords).toBe(2);
    expect(read(list.path)).toBe(read(corpus.path));
    await expect(trained("1 talo\ntämä ei ole lista\n", { wordList: true })).rejects.toThrow(
      /:2: .*not an entry/,
    );
  });
});

describe("Viterbi", () => {
  it("finds the cheapest of all splits", () => {
    const lexicon = fc.dictionary(
      word.map((text) => text.slice(0, 3)),
      fc.integer({ min: 1, max: 99 }),
    );
    fc.assert(
      fc.property(lexicon, word, (counts, text) => {
        const all = { a: 1, b: 1, c: 1, "-": 1, ...counts };
        const total = Object.values(all).reduce((a, b) => a + b) + 5;
        const cost = (morph) => (all[morph] ? Math.log(total / all[morph]) : Infinity);
        const best = (rest) =>
          rest
            ? Math.min(...[...rest].map((_, at) => cost(rest.slice(0, at + 1)) + best(rest.slice(at + 1))))
            : 0;
        const morphs = new UnigramSegmenter(Object.entries(all), 5, spelling).split(text);
        expect(morphs.join("")).toBe(text);
        expect(morphs.reduce((sum, morph) => sum + cost(morph), 0)).toBeCloseTo(best(text), 9);
      }),
    );
  });
});

describe("the segmenter file", () => {
  it("opens in version 1", async () => {
    const { tokens } = await loadSegmenter(fixture("build-v1/segmenter.json"));
    expect(tokens("Koulussa, 2 kalalla").join(" ")).toBe("<w> koulu ssa <w> k a ksi <w> kala lla <w>");
  });

  it.each([
    [(model) => ({ ...model, version: 99 }), /version 99 is newer/],
    [(model) => ({ ...model, model: { ...model.model, morphs: [["a", -1]] } }), /"morphs".*damaged/],
    [() => ({}), /not a segmenter/],
  ])("is refused when it cannot be understood (%#)", async (change, message) => {
    const model = JSON.parse(read(fixture("build-v1/segmenter.json")));
    await expect(loadSegmenter(file.with(JSON.stringify(change(model))))).rejects.toThrow(message);
  });
});
