import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  build,
  evaluate,
  joinWords,
  loadSegmenter,
  perplexity,
  segment,
  train,
} from "../../../../src/index.js";
import { Chain, PAIRS, labelsOf } from "../../../../src/morphs/segmenters/methods/crf/chain.js";
import { METHOD_NAMES } from "../../../../src/morphs/segmenters/methods/index.js";
import { CLITICS, ENDINGS, STEMS, inflectedText } from "../../../support/corpora.js";
import { captured, fixture, linesIn, read, scratch, stream } from "../../../support/files.js";

const file = scratch();
const corpus = file.with(inflectedText(500));
const analyses = STEMS.flatMap((stem, s) =>
  ENDINGS.map((ending, e) => [stem, ending, CLITICS[(s + e) % CLITICS.length]].filter(Boolean)),
);
const goldOf = (rows) =>
  file.with(rows.map((morphs) => `${morphs.join("")}\t${morphs.join(" ")}\n`).join(""));
const [annotations, gold] = [0, 1].map((half) => goldOf(analyses.filter((_, at) => at % 2 === half)));
const optionsFor = (method) => ({ method, ...(["crf", "table"].includes(method) && { annotations }) });
const segmented = (model, text, options) => captured((sink) => segment(model, stream(text), sink, options));

describe.each(METHOD_NAMES.filter((method) => method !== "words"))("--method %s", (method) => {
  it("builds an open vocabulary within --units, and join undoes it", async () => {
    const folder = file();
    const { segmenter } = await build(corpus, folder, {
      ...optionsFor(method),
      marker: "both",
      order: 2,
      units: 45,
    });
    expect(segmenter.morphs).toBeLessThanOrEqual(45);
    const words = fc.sample(
      fc.string({ unit: fc.constantFrom("talo", "ssa", "kin", ..."aiklmnost"), minLength: 1 }),
      200,
    );
    expect((await perplexity(folder, stream(words.join(" ")))).oov).toBe(0);
    expect(joinWords((await loadSegmenter(folder)).tokens(words.join(" ")), { marker: "both" })).toEqual(
      words,
    );
  });

  it("opens its oldest file", async () => {
    const version = method === "catmap" ? 2 : 1;
    const { morphs } = await loadSegmenter(fixture(`segmenters-v${version}/${method}.json.gz`));
    expect(morphs("koulussa")).toEqual([method === "hybrid" ? ["koulussa"] : ["koulu", "ssa"]]);
  });
});

describe("learning", () => {
  it.each([
    [{ method: "baseline", annotations }, 0.97],
    [{ method: "crf", annotations }, 0.97],
    [{ method: "flatcat", annotations }, 0.97],
    [{ method: "flatcat", annotations, startFrom: "crf" }, 0.97],
    [{ method: "flatcat" }, 0.85],
    [{ method: "catmap" }, 0.85],
    // The default weight is for large word lists, and leaves more of so small a one whole.
    [{ method: "statemorph" }, 0.8],
    [{ method: "statemorph", corpusWeight: 1 }, 0.85],
    [{ method: "allomorfessor" }, 0.85],
  ])("finds the morphs of a small grammar (%#)", async (options, least) => {
    const model = file();
    await train(corpus, model, options);
    expect((await evaluate(model, gold)).f1).toBeGreaterThan(least);
  });

  it("follows annotations against the data, and a table to the letter", async () => {
    const odd = goldOf(STEMS.map((stem) => [`${stem}s`, "sa"]));
    for (const method of ["baseline", "table"]) {
      const model = file();
      await train(corpus, model, { method, annotations: odd });
      expect((await loadSegmenter(model)).morphs("talossa koulusta")[0]).toEqual(["talos", "sa"]);
    }
  });

  it("keeps an annotated word of foreign letters, though it is as long as <unk>", async () => {
    const model = file();
    const options = { method: "table", lang: "fi", annotations: goldOf([["стол", "ы"]]) };
    await train(stream("talossa talolla\n"), model, options);
    expect(JSON.parse(read(model)).model.splits).toEqual([["столы", [4]]]);
  });

  it("goes on from a saved model, and keeps what it knew", async () => {
    const [first, second] = [file(), file()];
    await train(corpus, first);
    await train(stream(ENDINGS.map((ending) => `pöytö${ending}`).join(" ")), second, { continue: first });
    expect((await loadSegmenter(second)).morphs("pöytöstäkin koulussa").flat()).toEqual(
      expect.arrayContaining(["pöytö", "kin", "koulu", "ssa"]),
    );
  });

  it("never splits what is protected", async () => {
    const folder = file();
    await build(corpus, folder, {
      protect: file.with("Talossa\n/koulu.*kin/\nstadium*\n"),
      marker: "both",
      order: 2,
    });
    expect(await segmented(folder, "talossa koulustakin stadiumlla talosta")).toBe(
      "talossa koulustakin stadium+ +lla talo+ +sta\n",
    );
    expect((await perplexity(folder, stream("talossa stadium stadiumlla"))).oov).toBe(0);
  });

  it("refuses a setting that the method has no use for", async () => {
    await expect(train(corpus, file(), { method: "statemorph", annotations })).rejects.toThrow(
      /no use for 'annotations'/,
    );
    await expect(train(corpus, file(), { method: "crf" })).rejects.toThrow(/'annotations'/);
  });
});

describe("decoding", () => {
  const model = fixture("segmenters-v1/baseline.json.gz");

  it("ranks splits with probabilities that sum to one", async () => {
    const rows = linesIn(await segmented(model, "Talon", { nbest: 99, smoothing: 1 })).map((line) =>
      line.split("\t"),
    );
    expect([rows.length, rows[0][2]]).toEqual([2 ** 4, "talo n"]);
    expect(rows.reduce((sum, [, probability]) => sum + Number(probability), 0)).toBeCloseTo(1, 3);
  });

  it("lets an unseen name stay whole with smoothing", async () => {
    expect(await segmented(model, "Zweigssa", { smoothing: 1, marker: "left" })).toBe("zweig +ssa\n");
  });

  it("tags FlatCat's morphs", async () => {
    expect(await segmented(fixture("segmenters-v1/flatcat.json.gz"), "koulun", { tags: true })).toBe(
      "<w> koulu/STM n/SUF <w>\n",
    );
  });

  it("writes Morfessor's text format, and reads it back", async () => {
    const [ours, theirs] = [file(), file()];
    await train(corpus, ours, { exportMorfessor: theirs });
    expect(read(theirs)).toContain("\n1 talo + ssa\n");
    expect(await segmented(theirs, read(corpus))).toBe(await segmented(ours, read(corpus)));
  });
});

describe("the CRF", () => {
  it("gives the cut probabilities, loss and slopes of summing over every split", () => {
    const weights = fc.array(
      fc.integer({ min: -20, max: 20 }).map((tenths) => tenths / 10),
      { minLength: PAIRS + 24, maxLength: PAIRS + 24 },
    );
    fc.assert(
      fc.property(weights, fc.integer({ min: 1, max: 6 }), (start, length) => {
        const ids = [...Array(length).keys()];
        const features = { starts: [...ids, length], ids, values: ids.map((at) => 1 + at / 2) };
        const splits = Array.from({ length: 2 ** (length - 1) }, (_, bits) => [
          true,
          ...ids.slice(1).map((at) => Boolean((bits >> (at - 1)) & 1)),
          true,
        ]);
        const chancesUnder = (w) => {
          const odds = splits
            .map(labelsOf)
            .map((labels) =>
              Math.exp(
                labels.reduce(
                  (sum, label, at) =>
                    sum +
                    features.values[at] * w[PAIRS + 4 * at + label] +
                    (at ? w[4 * labels[at - 1] + label] : 0),
                  0,
                ),
              ),
            );
          return odds.map((odd) => odd / odds.reduce((a, b) => a + b));
        };
        const chain = new Chain(Float64Array.from(start));
        chain.cutProbabilities(features).forEach((probability, at) => {
          expect(probability).toBeCloseTo(
            chancesUnder(start).reduce((sum, chance, split) => sum + chance * splits[split][at + 1], 0),
            9,
          );
        });
        const loss = (w) =>
          -Math.log(
            chancesUnder(w)
              .slice(0, 2)
              .reduce((a, b) => a + b),
          );
        const gradient = new Float64Array(start.length);
        expect(
          chain.addLoss({ features, labellings: splits.slice(0, 2).map(labelsOf) }, gradient),
        ).toBeCloseTo(loss(start), 9);
        gradient.forEach((slope, at) =>
          expect(slope).toBeCloseTo((loss(start.with(at, start[at] + 1e-6)) - loss(start)) / 1e-6, 3),
        );
      }),
      { numRuns: 30 },
    );
  });
});
