import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { Bm25 } from "../../src/evaluate/metrics/bm25.js";
import { evaluate, segment, train } from "../../src/index.js";
import { inflectedText } from "../support/corpora.js";
import { captured, fixture, scratch, stream } from "../support/files.js";
import { sum } from "../support/naive.js";

const file = scratch();
const model = file();
const passages = file.with("a\tKissa on koulussa.\nb\tLaivalla oli sauna.\n");
beforeAll(() => train(stream(inflectedText(500)), model, { lang: "fi" }));

it("writes morphs and first letters, with ids and digits as they are", async () => {
  const terms = await captured((sink) =>
    segment(model, stream("D1 Kou\u00adlussa, 12 €\n"), sink, { terms: true, format: "kaldi" }),
  );
  expect(terms).toBe("D1 koulu ssa koul_4 koulus_6 12 12_4 12_6\n");
});

it("finds inflected forms that whole words miss", async () => {
  const summary = await evaluate(model, stream("1\ta\tKoulusta?\n2\tb\tsauna\n"), { passages });
  expect(summary).toEqual({
    ...{ passages: 2, queries: 2, mrr: 1 },
    baselines: { words: 0.5, snowball: 1, truncation: 1, morphs: 1 },
  });
});

it("ranks as the formula of BM25 does", () => {
  const terms = fc.array(fc.constantFrom(..."abcde"), { minLength: 1 });
  fc.assert(
    fc.property(fc.array(terms, { minLength: 1 }), terms, (texts, query) => {
      const index = new Bm25();
      texts.forEach((text) => index.add(text));
      const mean = texts.flat().length / texts.length;
      const scores = texts.map((text) =>
        sum(
          query.map((term) => {
            const [tf, df] = [
              text.filter((own) => own === term),
              texts.filter((any) => any.includes(term)),
            ].map((found) => found.length);
            const idf = Math.log(1 + (texts.length - df + 0.5) / (df + 0.5));
            return (idf * tf * 2.2) / (tf + 1.2 * (0.25 + (0.75 * text.length) / mean));
          }),
        ),
      );
      expect(index.reciprocalRank(query, 0)).toBe(
        scores[0] && 1 / scores.filter((score) => score >= scores[0]).length,
      );
    }),
  );
});

it.each([
  ["1\tc\tkissa\n", /:1: there is no passage "c"/],
  ["1\tkissa\n", /too few columns/],
  ["\n", /empty/],
])("refuses the queries %j", async (queries, message) => {
  await expect(evaluate(model, file.with(queries), { passages })).rejects.toThrow(message);
});

it("takes no header for a passage or a query", async () => {
  const passages = file.with("docid\ttext\np1\ttalo on\np2\tkissa\n");
  const queries = file.with("ID\tanswer\tquestion\nq1\tp2\tkissa\n");
  expect(await evaluate(fixture("build-v1"), queries, { passages })).toMatchObject({ passages: 2, mrr: 1 });
});
