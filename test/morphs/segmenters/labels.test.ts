import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { errorsByCategory } from "../../../src/evaluate/metrics/categories.js";
import { build, evaluate, segment, train } from "../../../src/index.js";
import { cutAt } from "../../../src/morphs/segmenters/cuts.js";
import { labellerOf } from "../../../src/morphs/segmenters/labels.js";
import { scoreByToken, scoreByType } from "../../../src/morphs/segmenters/training/boundary-score.js";
import { inflectedText } from "../../support/corpora.js";
import { captured, read, scratch, stream } from "../../support/files.js";
import { sum } from "../../support/naive.js";

const file = scratch();
// Model-labelled.
const GOLD = `talossa\ttalo:talo_N ssa:+INE
kylässä\tkylä:kylä_N ssä:+INE
kadun\tkadu:katu_N n:+GEN
katuja\tkatu:katu_N j:+PL a:+PTV
tuli\ttuli:tulla_V ~:+PAST, tuli:tuli_N
tulin\ttuli:tulla_V ~:+PAST n:+SG1
talon\ttalo:talo_N n:+GEN
epäkatu\tepä:epä_PFX katu:katu_N
talokylä\ttalo:talo_N kylä:kylä_N
`;
const [gold, model] = [file.with(GOLD), file()];
const text = () => stream(inflectedText(100));
const labelled = (segmenter, line, options) =>
  captured((sink) => segment(segmenter, stream(line), sink, { labels: true, ...options }));
beforeAll(() => train(text(), model, { lang: "fi", method: "table", annotations: gold }));

describe("segment --labels", () => {
  it("writes each morph's commonest labels, and no ending's at a word's start", async () => {
    expect(await labelled(model, "Talossa kadun tulin n\n")).toBe(
      "<w> talo_N +INE <w> katu_N +GEN <w> tulla_V +PAST +GEN <w> n <w>\n",
    );
  });

  it("works from a build of any marker, and into a file that exists", async () => {
    const [folder, output] = [file(), file.with("")];
    await build(stream(inflectedText(100), "kylässä\n"), folder, {
      segmenter: model,
      marker: "both",
      order: 2,
    });
    await segment(folder, stream("kylässä\n"), output, { labels: true });
    expect(read(output)).toBe("<w> kylä_N +INE <w>\n");
  });

  it("labels whole morphs that a build has no units for, and those after a hyphen", async () => {
    const folder = file();
    await build(stream("ja on\n"), folder, { segmenter: model, order: 2, units: 1 });
    expect(await labelled(folder, "kadun\n")).toBe("<w> katu_N +GEN <w>\n");
    expect(labellerOf([["kisa", "kisa_N", 1]])(["tyttö", "-kisa", "-x"])).toEqual(["tyttö", "kisa_N", "-x"]);
  });

  it("is refused without labels, and beside other ways to write", async () => {
    const plain = file();
    await train(text(), plain, { method: "table", annotations: file.with("talon talo n\n") });
    await expect(labelled(plain, "talon\n")).rejects.toThrow(/learnt no labels/);
    await expect(labelled(model, "talon\n", { marker: "both" })).rejects.toThrow(/does not go with 'marker'/);
  });
});

describe("evaluate", () => {
  it("finds more pairs by labels than by morphs", async () => {
    const { pairs, labelPairs } = await evaluate(model, gold);
    expect(labelPairs.recall).toBeGreaterThan(pairs.recall + 0.1);
  });

  it("names each kind of boundary", async () => {
    const whole = file();
    await train(stream(GOLD.replace(/\t.*/g, "")), whole, { method: "words" });
    const { categories } = await evaluate(whole, gold, { over: "tokens" });
    expect(categories.surplus).toEqual({});
    expect(categories.missed).toEqual({ ending: 6 / 9, laterEnding: 1 / 9, prefix: 1 / 9, compound: 1 / 9 });
  });

  it("has categories that sum to the lost precision and recall", () => {
    const split = fc.subarray([1, 2, 3, 4]).map((cuts) => cutAt("abcde", cuts));
    const names = fc.infiniteStream(fc.constantFrom(["a_N"], ["+PL"], ["e_PFX"], []));
    const words = fc.array(fc.tuple(fc.array(split, { minLength: 1, maxLength: 3 }), split), {
      minLength: 1,
    });
    fc.assert(
      fc.property(words, names, (rows, name) => {
        const annotations = rows.map(([analyses], at) => ({
          word: "x".repeat(at + 1),
          analyses,
          labels: analyses.map((morphs) => morphs.map(() => name.next().value)),
        }));
        const predicted = rows.map(([, morphs]) => morphs);
        for (const countOf of [undefined, (word) => word.length]) {
          const { precision, recall } = (countOf ? scoreByToken : scoreByType)(
            annotations,
            predicted,
            countOf,
          );
          const { surplus, missed } = errorsByCategory(annotations, predicted, countOf);
          expect(sum(Object.values(surplus))).toBeCloseTo(1 - precision, 9);
          expect(sum(Object.values(missed))).toBeCloseTo(1 - recall, 9);
        }
      }),
    );
  });
});
