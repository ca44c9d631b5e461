import { cpSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { adapt, check, mix, perplexity, prune, segment } from "../../src/index.js";
import { builderOf } from "../support/builds.js";
import { inflectedText } from "../support/corpora.js";
import { fixture, read, scratch } from "../support/files.js";

const file = scratch();
/** Text of the same grammar in other vowels, and so of other words. */
const foreign = (text) => text.replace(/[aou]/g, (vowel) => ({ a: "e", o: "i", u: "y" })[vowel]);
const [near, far] = [
  file("near.txt", inflectedText(1500, 5)),
  file("far.txt", foreign(inflectedText(4000, 6))),
];
const [domain, dev, test] = [100, 100, 150].map((sentences, seed) =>
  file(`domain${seed}.txt`, inflectedText(sentences, seed + 1)),
);
const build = builderOf(file, [near, far]);
const total = (counts) => counts.reduce((a, b) => a + b);
const SIZE = 1200;
const COMMON = { size: SIZE, order: 4, threads: 1 };

describe("a build for a domain", () => {
  let built;
  beforeAll(async () => (built = await build({ ...COMMON, domain, dev, test })));

  it("has the size, is sound, and beats a build of everything", async () => {
    const plain = await build({ ...COMMON, dev }, [near, far, domain]);
    expect(total(built.summary.model.counts)).toBe(SIZE);
    expect((await check(built.folder)).problems).toEqual([]);
    expect(built.summary.test.bitsPerWord).toBeLessThan(
      (await perplexity(plain.folder, test)).bitsPerWord - 0.2,
    );
  });

  it("takes a weight so small that its corpus gives only unigrams", async () => {
    const { folder, summary } = await build({ ...COMMON, domain, weights: [0.999, 0.001] });
    expect(total(summary.model.corpora.map(({ weight }) => weight))).toBeCloseTo(1);
    expect((await check(folder)).problems).toEqual([]);
  });

  it("says what each corpus gave, and how a word model does", () => {
    const { model, wordModel, test: figures } = built.summary;
    expect(model.corpora.map(({ name }) => name)).toEqual(["domain0.txt", "near.txt", "far.txt"]);
    expect(total(model.corpora.map(({ weight }) => weight))).toBeCloseTo(1);
    expect(model.corpora[1].weight).toBeGreaterThan(5 * model.corpora[2].weight);
    expect(wordModel.bitsPerWord).toBeGreaterThan(figures.bitsPerWord);
    expect(read(join(built.folder, "report.html"))).toMatch(
      /Beside a word model[^]*What each corpus gave[^]*near\.txt/,
    );
  });

  it("is the same on other threads, and is not made twice", async () => {
    const again = await build({ ...COMMON, domain, dev, threads: 2, memory: "256M" });
    expect(again.lines("lm.arpa")).toEqual(built.lines("lm.arpa"));
    const resumed = await build({ ...COMMON, domain, dev }, [near, far], again.folder);
    expect(resumed.summary.reused).toEqual(["segmenter", "model", "lexicon"]);
  });

  it("is safe for Kaldi's graph, with no dev text", async () => {
    const { folder } = await build({ ...COMMON, domain, target: "kaldi" });
    expect((await check(folder, { target: "kaldi" })).problems).toEqual([]);
  });

  it("mixes by the weights that are given", async () => {
    const bitsWith = async (weights) => {
      const { folder, summary } = await build({ ...COMMON, weights, segmenter: built.folder });
      expect(summary.model.corpora.map(({ weight }) => weight)).toEqual(
        weights.map((weight) => expect.closeTo(weight / 10)),
      );
      return (await perplexity(folder, test)).bitsPerWord;
    };
    expect(await bitsWith([9, 1])).toBeLessThan((await bitsWith([1, 9])) - 0.3);
    await expect(build({ ...COMMON, weights: [1] })).rejects.toThrow(/1 number for 2 corpora/);
    await expect(build({ domain })).rejects.toThrow(/'domain' needs 'size'/);
  });
});

describe("folders made from a build", () => {
  let old;
  beforeAll(async () => (old = await build({ order: 4, binary: true, threads: 1 }, far)));

  it("adapt ends at a size, and its figures are those of perplexity", async () => {
    const [folder, oldTest] = [file(), file.with(foreign(inflectedText(100, 9)))];
    const { model, files } = await adapt(old.folder, near, folder, {
      size: SIZE,
      dev,
      oldTest,
      nameShare: 0,
    });
    expect([total(model.counts), files]).toEqual([SIZE, expect.arrayContaining(["lm.bin"])]);
    for (const [at, text] of [dev, oldTest].entries()) {
      expect(model.effects[at].before).toBeCloseTo((await perplexity(old.folder, text)).bitsPerWord, 3);
      expect(model.effects[at].after).toBeCloseTo((await perplexity(folder, text)).bitsPerWord, 3);
    }
  });

  it("adapt holds text out for its figures, and draws the old domain's from the old model", async () => {
    const folder = file();
    const [fresh, former] = (await adapt(old.folder, near, folder)).model.effects;
    expect(Math.abs(fresh.after - (await perplexity(folder, test)).bitsPerWord)).toBeLessThan(1);
    expect([fresh.after < fresh.before, former.after > former.before]).toEqual([true, true]);
  });

  it("prune writes a whole folder for a name without an ending", async () => {
    const { counts, files } = await prune(old.folder, file("small"), { size: SIZE });
    expect([total(counts), files]).toEqual([
      SIZE,
      expect.arrayContaining(["lm.bin", "lexicon.txt", "report.html"]),
    ]);
    expect((await check(file("small"))).problems).toEqual([]);
    expect(read(join(file("small"), "lexicon.txt"))).toBe(read(join(old.folder, "lexicon.txt")));
    await prune(old.folder, file("small.arpa"), { size: SIZE });
    expect(read(file("small.arpa"))).toMatch(/^\s*\\data\\/);
    await expect(prune(old.folder, old.folder, { size: SIZE })).rejects.toThrow(/folder of its own/);
  });

  it.each(["build-v1", "build-adapted-v1", "build-pieces-v1", "build-kaldi-v1"])(
    "prune takes the stored %s",
    async (name) => {
      cpSync(fixture(name), file(name), { recursive: true });
      const { countsBefore } = await prune(file(name), file(), { threshold: 1 });
      const { counts } = await prune(file(name), file(`${name}-small`), { size: countsBefore[0] + 20 });
      expect(total(counts)).toBe(countsBefore[0] + 20);
      expect((await perplexity(file(`${name}-small`), test)).words).toBeGreaterThan(0);
    },
  );

  it("mix takes raw dev text or tokens, and says when the segmenters differ", async () => {
    const [same, other] = [
      await build({ order: 2, segmenter: old.folder }, domain),
      await build({ order: 2 }, domain),
    ];
    await segment(old.folder, dev, file("dev.tokens"));
    const mixed = (second, text) => mix([old.folder, second.folder], file(), { dev: text, strict: true });
    expect(await mixed(same, dev)).toEqual(await mixed(same, file("dev.tokens")));
    await expect(mixed(other, dev)).rejects.toThrow(/different segmenters/);
  });
});
