import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { align, editDistance } from "../../src/base/math/edits.js";
import { wilcoxon } from "../../src/base/math/statistics.js";
import { wer } from "../../src/index.js";
import { captured, scratch, stream } from "../support/files.js";

const file = scratch();
const naive = (a, b) =>
  !a.length || !b.length
    ? a.length + b.length
    : Math.min(
        naive(a.slice(1), b.slice(1)) + (a[0] !== b[0]),
        naive(a.slice(1), b) + 1,
        naive(a, b.slice(1)) + 1,
      );

describe("what wer says is wrong", () => {
  const scored = (reference, heard, options) => wer(stream(reference), stream(heard), options);

  it("lists the commonest errors", async () =>
    expect((await scored("a b\na b c\n", "x b\nx b\n", { confusions: 2 })).confusions).toEqual([
      { reference: "a", hypothesis: "x", count: 2 },
      { reference: "c", hypothesis: "", count: 1 },
    ]));

  it("counts compounds, and forgives only those", async () => {
    const texts = ["iso kerrostalo on tien varrella\n", "isä kerros talo on tienvarrella\n"];
    expect(await scored(...texts)).toMatchObject({ wer: 1, compounds: { split: 1, joined: 1 } });
    expect(await scored(...texts, { forgiveCompounds: true })).toMatchObject({ wer: 0.2, words: 5 });
  });

  it("counts the terms that were found", async () => {
    const terms = file.with("Gofore*\nNew York\n");
    const summary = await scored(
      "goforen talo new york on new york\n",
      "goforen gofore new york on new fork\n",
      { terms },
    );
    expect(summary.terms).toEqual({ occurrences: 3, found: 2, falseAlarms: 1 });
  });

  it("rates capitals and punctuation", async () => {
    const { written } = await scored("On, sanoi Aki. Onko se? On.\n", "On, sanoi aki, onko se? On\n", {
      written: true,
    });
    expect(written).toMatchObject({
      capitals: { inReference: 3, precision: 1, recall: 1 / 3 },
      commas: { precision: 0.5, recall: 1 },
      sentenceEnds: { inReference: 2, recall: 0.5 },
      questionMarks: { f1: 1 },
    });
  });
});

describe("wer", () => {
  it("aligns with the fewest errors", () => {
    const text = fc.array(fc.nat(2), { maxLength: 7 });
    fc.assert(
      fc.property(text, text, (a, b) => {
        const without = (kind) => align(a, b).filter((edit) => edit !== kind).length;
        expect([editDistance(a, b), without("C"), without("I"), without("D")]).toEqual([
          naive(a, b),
          naive(a, b),
          a.length,
          b.length,
        ]);
      }),
    );
  });

  it("counts words and letters, and shows the alignment", async () => {
    const texts = () => [stream("Talossa on valoa nyt\n"), stream("talo ssa on nyt\n")];
    expect(await wer(...texts())).toMatchObject({
      wer: 3 / 4,
      words: 4,
      substitutions: 1,
      deletions: 1,
      insertions: 1,
      ler: 7 / 20,
    });
    expect(await captured((alignments) => wer(...texts(), { alignments }))).toBe(
      "1: 3 of 4 wrong\nREF **** talossa on valoa nyt\nHYP talo ssa     on ***** nyt\n    I    S          D\n",
    );
  });

  it.each([
    ["kaldi", "u2 c\nu1 a b\nu9 x\n"],
    ["trn", "c (u2)\na b (u1)\nx (u9)\n"],
    ["pocketsphinx", "c (u2 -5)\na b (u1 -7)\nx (u9 -1)\n"],
    ["ctm", "u2 1 0.0 0.5 c\nu1 1 0.0 0.5 a\nu1 1 0.5 0.5 b\nu9 1 0.0 0.1 x\n"],
    ["nbest", "u2-1 c\nu2-2 d\nu1-1 a b\nu9-1 x\n"],
  ])("matches %s by id, and reports a missing utterance", async (format, text) => {
    const score = await wer(stream("u1 A, b.\nu2 c\nu3 d\n"), stream(text), { format, lang: "en" });
    expect(score).toMatchObject({ wer: 1 / 4, deletions: 1, missing: ["u3"], extra: ["u9"] });
  });

  it("refuses what cannot be matched", async () => {
    await expect(wer(stream("a\nb\n"), stream("a\n"))).rejects.toThrow(/1 lines for the reference's 2/);
    await expect(wer(stream("u a\nu b\n"), stream("u a\n"), { format: "kaldi" })).rejects.toThrow(
      /:2: .*second time/,
    );
    await expect(wer(stream("u a\n"), stream("v a\n"), { format: "kaldi" })).rejects.toThrow(
      /no id is in the reference/,
    );
  });

  it("scores known, rare and unseen words apart, with insertions against the rarer neighbour", async () => {
    const options = { train: file.with("on on ja ja talo\n"), vocabSize: 2 };
    const { groups, bands } = await wer(
      stream("on talossa ja talo\n"),
      stream("on talo ssa ja talo\n"),
      options,
    );
    expect(groups).toEqual([
      { name: "inVocabulary", words: 2, wer: 0, ler: 0 },
      { name: "outOfVocabulary", words: 1, wer: 0, ler: 0 },
      { name: "unseen", words: 1, wer: 2, ler: 1 / 7 },
    ]);
    expect(bands.map(({ name, words }) => [name, words])).toEqual([
      ["1-1000", 3],
      ["unlisted", 1],
    ]);
  });

  it("compares two systems", async () => {
    const lines = (wrong) =>
      stream(Array.from({ length: 40 }, (_, at) => (at < wrong ? "a x\n" : "a b\n")).join(""));
    const { versus } = await wer(lines(0), lines(20), { versus: lines(10) });
    expect(versus).toMatchObject({ wer: 1 / 8, difference: -1 / 8, p: 2 / 2 ** 10 });
    expect(versus.interval[0]).toBeCloseTo(-0.125 - 0.067, 1);
    expect(versus.interval[1]).toBeCloseTo(-0.125 + 0.067, 1);
  });
});

describe("Wilcoxon's test", () => {
  it("equals the share of all sign patterns that are as extreme", () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: -4, max: 4 }), { maxLength: 9 }), (all) => {
        const values = all.filter(Boolean);
        const count = (test) => values.filter(test).length;
        const ranks = values.map(
          (v) =>
            count((o) => Math.abs(o) < Math.abs(v)) + (count((o) => Math.abs(o) === Math.abs(v)) + 1) / 2,
        );
        const statistic = (sign) => Math.abs(ranks.reduce((sum, rank, at) => sum + rank * sign(at), 0));
        const patterns = Array.from({ length: 2 ** values.length }, (_, bits) =>
          statistic((at) => ((bits >> at) & 1 ? 1 : -1)),
        );
        expect(wilcoxon(all)).toBeCloseTo(
          patterns.filter((value) => value >= statistic((at) => Math.sign(values[at]))).length /
            patterns.length,
          10,
        );
      }),
    );
  });

  it("is the normal sign test for many equal differences", () => {
    expect(wilcoxon([...Array(220).fill(1), ...Array(180).fill(-1)])).toBeCloseTo(0.0455, 4);
  });
});
