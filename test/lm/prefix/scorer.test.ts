import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import * as browser from "../../../src/browser.js";
import { build, loadModel } from "../../../src/index.js";
import { inflectedText, STEMS } from "../../support/corpora.js";
import { read, scratch, stream } from "../../support/files.js";
import { parseArpa } from "../../support/naive.js";

const file = scratch();
const TEXT = inflectedText(300) + "Hän asuu EU:n alueella.\nSe maksaa viisi euroa.\n".repeat(5);

function total(scorer, pieces, options) {
  let [state, sum] = [scorer.start(), 0];
  for (const piece of pieces) {
    const next = scorer.extend(state, piece);
    [state, sum] = [next.state, sum + next.change];
  }
  return sum + scorer.finish(state, options);
}

/** Every way to write a word in these morphs. */
const splitsOf = (word, morphs) =>
  word === ""
    ? [[]]
    : morphs
        .filter((morph) => word.startsWith(morph))
        .flatMap((morph) => splitsOf(word.slice(morph.length), morphs).map((rest) => [morph, ...rest]));

describe.each(["w", "both", "spm"])("a scorer of growing text, with the marker %s", (marker) => {
  let model;
  beforeAll(async () => {
    await build(stream(TEXT), file(marker), { lang: "fi", order: 3, marker });
    model = await loadModel(file(marker));
  });
  const scoreOf = (text, options) => total(model.scorer(options), [text]);

  it("gives changes that sum to one score, however the bytes are cut", () => {
    const scorer = model.scorer({ lmWeight: 0.4, letterBonus: 1.5, boost: ["Kissa*", "hän asuu"] });
    const parts = fc.constantFrom(...STEMS, ..." .,:-'€ä7Ж😀\n", "ssa", "a\u0308", "Hän asuu", "EU:n");
    const texts = fc.array(fc.oneof(parts.map(Buffer.from), fc.uint8Array({ maxLength: 2 })), {
      maxLength: 12,
    });
    fc.assert(
      fc.property(texts, fc.array(fc.nat(60)), (chunks, places) => {
        const bytes = Buffer.concat(chunks);
        const cuts = [0, ...places.toSorted((a, b) => a - b), Infinity];
        const pieces = cuts.slice(1).map((end, at) => bytes.subarray(cuts[at], end));
        const whole = total(scorer, [bytes]);
        expect(Number.isFinite(whole)).toBe(true);
        expect(total(scorer, pieces)).toBeCloseTo(whole, 8);
      }),
    );
  });

  it("scores written text as its spoken words", () => {
    expect(scoreOf(' "Talossa: KISSA, auto."')).toBeCloseTo(scoreOf("talossa kissa auto"), 6);
    expect(scoreOf("Ha\u0308n a\u00adsuu")).toBe(scoreOf("hän asuu"));
    expect(scoreOf("Hän asuu EU:n alueella.")).toBeCloseTo(
      Math.LN10 * model.score("Hän asuu EU:n alueella."),
      2,
    );
  });

  it("charges for a misspelling and for another script, and tells so before the word ends", () => {
    expect(scoreOf("talossa")).toBeGreaterThan(scoreOf("talussa") + 3);
    expect(scoreOf("talossa kissa")).toBeGreaterThan(scoreOf("Продолжение") + 10);
    const scorer = model.scorer();
    const after = (text) => scorer.extend(scorer.start(), text).change;
    expect(after("kiss")).toBeGreaterThan(after("kuss") + 3);
  });

  it("adds the weights, and a term's bonus only when the term is whole", () => {
    expect(scoreOf("Talo, auto.", { lmWeight: 0.5, letterBonus: 2 })).toBeCloseTo(
      0.5 * (scoreOf("talo auto") + 16),
      6,
    );
    expect(scoreOf("2-1 2015", { letterBonus: 1 })).toBeCloseTo(scoreOf("2-1 2015") + 6, 6);
    const boosted = (text) => scoreOf(text, { boost: { Gofore: 5 } }) - scoreOf(text);
    expect(["talo Gofore.", "talo Gofor", "talo Goforen"].map(boosted)).toEqual(
      [5, 0, 0].map((one) => expect.closeTo(one)),
    );
  });
});

describe("a scorer", () => {
  const folder = file("plain");
  beforeAll(() => build(stream(TEXT), folder, { lang: "fi", order: 3 }));

  it("gives a text the probability of its likeliest split, in Node and in a browser", async () => {
    const { scoreSentence } = parseArpa(read(join(folder, "lm.arpa")));
    const morphs = read(join(folder, "lexicon.txt")).match(/^[a-zä]+(?=\s)/gm);
    const scorers = [await loadModel(folder), await browser.loadModel(readFileSync(join(folder, "lm.arpa")))];
    for (const [first, second] of [
      ["talossa", "kissa"],
      ["kala", "kirjako"],
      ["sauna", "autolta"],
    ]) {
      const [left, right] = [first, second].map((word) => splitsOf(word, [...new Set(morphs)]));
      const scores = left.flatMap((a) => right.map((b) => scoreSentence(["<w>", ...a, "<w>", ...b, "<w>"])));
      for (const model of scorers)
        expect(total(model.scorer(), [first, " ", second])).toBeCloseTo(Math.LN10 * Math.max(...scores), 3);
    }
  });

  it("leaves the sentence open on request, and refuses what is not its own", async () => {
    const model = await loadModel(folder);
    const scorer = model.scorer();
    expect(total(scorer, ["hän asuu"], { eos: false })).toBeCloseTo(
      Math.LN10 * model.score("hän asuu", { eos: false }),
      2,
    );
    expect(() => scorer.extend(model.scorer().start(), "a")).toThrow(/not one of this scorer's/);
    expect(() => scorer.extend(scorer.extend(scorer.start(), "a"), "b")).toThrow(/"state"/);
    expect(() => scorer.extend(scorer.start(), [97])).toThrow(/string or a Uint8Array/);
  });

  it("folds Turkish capitals by the profile", async () => {
    await build(stream("ılık iklim\nışık içinde\n".repeat(5)), file("tr"), { lang: "tr", order: 2 });
    const scorer = (await loadModel(file("tr"))).scorer();
    expect(total(scorer, ["ILIK İklim"])).toBe(total(scorer, ["ılık iklim"]));
  });
});
