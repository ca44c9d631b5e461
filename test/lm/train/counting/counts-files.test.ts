import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { count, estimate } from "../../../../src/index.js";
import { asText, markovTokens, smallCorpus } from "../../../support/corpora.js";
import { captured, linesIn, scratch, stream } from "../../../support/files.js";

const file = scratch();
const ONE = { threads: 1 };
const countsOf = (text, options) => captured((sink) => count(stream(text), sink, { ...ONE, ...options }));
const modelOf = (texts, options) =>
  captured((sink) =>
    estimate(
      [texts].flat().map((text) => stream(text)),
      sink,
      { ...ONE, ...options },
    ),
  );

function naiveCounts(sentences, order) {
  const counts = new Map();
  for (const tokens of sentences.map((sentence) => ["<s>", ...sentence, "</s>"]))
    for (let start = 0; start < tokens.length; start++)
      for (let end = start + 1; end <= Math.min(start + order, tokens.length); end++) {
        const ngram = tokens.slice(start, end).join(" ");
        counts.set(ngram, (counts.get(ngram) ?? 0) + 1);
      }
  return [...counts].map((row) => `${row.join("\t")}\n`);
}

describe("counts", () => {
  it("are those of a naive counter", () =>
    fc.assert(
      fc.asyncProperty(smallCorpus, fc.integer({ min: 1, max: 5 }), async (sentences, order) => {
        const written = linesIn(await countsOf(asText(sentences), { order })).map((line) => `${line}\n`);
        expect(written.sort()).toEqual(naiveCounts(sentences, order).sort());
      }),
      { numRuns: 25 },
    ));

  it("of several files, in any order and of any higher order, give the model of their text", () =>
    fc.assert(
      fc.asyncProperty(
        smallCorpus,
        smallCorpus,
        fc.integer({ min: 1, max: 4 }),
        async (one, other, order) => {
          const files = [naiveCounts(one, 4).reverse().join(""), naiveCounts(other, 5).join("")];
          expect(await modelOf(files, { counts: true, order })).toBe(
            await modelOf(asText([...one, ...other]), { order }),
          );
        },
      ),
      { numRuns: 25 },
    ));

  it.each([[{}], [{ prune: [0, 1, 2] }], [{ size: 3000, dev: file.with(markovTokens(50, 30, 2)) }]])(
    "give the same bytes as their text with %j, on threads and in little memory",
    async (options) => {
      const text = `${markovTokens(8000, 30)}12 <unk> 7\n`;
      const machine = { threads: 2, memory: "256M" };
      const counts = await countsOf(text, { order: 4, ...machine });
      expect(counts).toBe(await countsOf(text, { order: 4 }));
      expect(await modelOf(counts, { counts: true, ...options, ...machine })).toBe(
        await modelOf(text, { order: 4, ...options }),
      );
    },
  );

  it("are refused if some are missing or misspelled, and are never taken for text", async () => {
    const lines = naiveCounts(
      [
        ["a", "b", "c"],
        ["a", "b", "c"],
        ["c", "b", "a", "d"],
      ],
      3,
    );
    const refusal = (rows, options) => expect(modelOf(rows.join(""), { counts: true, ...options })).rejects;
    await refusal(lines.filter((line) => !/ .* .*\t1\n/.test(line))).toThrow(/do not add up/);
    await refusal(lines, { order: 4 }).toThrow(/do not add up/);
    await refusal(lines.filter((line) => line.includes(" "))).toThrow(/lack the unigram <s>/);
    await refusal([...lines, "a b\t0.5\n"]).toMatchObject({ code: "malformed-line", line: lines.length + 1 });
    await refusal([...lines, "</s> <s> a\t1\n"]).toThrow(/edge of a sentence/);
    await refusal(lines, { counts: false }).toThrow(/estimate --counts/);
  });
});
