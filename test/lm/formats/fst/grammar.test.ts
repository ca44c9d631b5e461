import { readFileSync } from "node:fs";
import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { convert, estimate, prune } from "../../../../src/index.js";
import { asText, smallCorpus } from "../../../support/corpora.js";
import { captured, read, scratch, stream } from "../../../support/files.js";
import { parseGrammar } from "../../../support/fst.js";
import { parseArpa } from "../../../support/naive.js";

const file = scratch();
const UNITS = ["<eps>", "ä", "e", "#0", "d", "c", "b", "a", "<w>", "<unk>"];
const tableOf = (units) => file.with(units.map((unit, id) => `${unit} ${id}\n`).join(""));
const [symbols, text, lm] = [tableOf(UNITS), file("G.fst.txt"), file()];
beforeAll(() => estimate(stream("a b c\na b d\n"), lm, { order: 3 }));

it("scores as the ARPA file does, with each state's arcs sorted by label", async () => {
  const orders = fc.integer({ min: 1, max: 4 });
  const property = fc.asyncProperty(
    smallCorpus,
    orders,
    fc.integer({ min: 12, max: 200 }),
    async (sentences, order, size) => {
      const full = await captured((sink) => estimate(stream(asText(sentences)), sink, { order }));
      const arpa = await captured((sink) => prune(stream(full), sink, { size }));
      await convert(stream(arpa), text, { symbols });
      const [{ score, arcs }, { scoreSentence }] = [parseGrammar(read(text), 3), parseArpa(arpa)];
      for (const tokens of sentences.flatMap((tokens) => [tokens, tokens.toReversed()]))
        expect(score(tokens.map((token) => UNITS.indexOf(token)))).toBeCloseTo(scoreSentence(tokens), 3);
      const keys = [...arcs.keys()].map((key) => key.split(" ").map(Number));
      expect(keys).toEqual(keys.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]));
    },
  );
  await fc.assert(property, { numRuns: 20 });
});

it("leaves out the units that a table lacks, and numbers the back-off arcs after its last symbol", async () => {
  const notes = [];
  await convert(lm, text, {
    symbols: tableOf(["<blk>", "a", "b", "c", "<UNK>"]),
    onNote: (note) => notes.push(note),
  });
  expect(notes.join()).toMatch(/label 5.*for "d" \(1 in all/);
  expect(parseGrammar(read(text), 5).score([1, 2, 3, 4])).toBeCloseTo(
    parseArpa(read(lm)).scoreSentence(["a", "b", "c", "<unk>"]),
    4,
  );
});

it("puts a table of its own inside a binary, and needs one for text", async () => {
  await convert(lm, file("G.fst"));
  expect(readFileSync(file("G.fst"), "latin1")).toMatch(
    /^\xd6\xfd\xb2\x7e.{4}vector.{4}standard.*<eps>.*#0/s,
  );
  await expect(convert(lm, text)).rejects.toThrow("'symbols'");
});

it.each([
  ["x 1\ny 2\n", /lacks most/],
  ["", /lacks most/],
  ["a 1\nb 1\n", /:2: .*repeats/],
  ["a 1\nb\n", /:2: .*not a symbol and its number/],
])("refuses the table %j", async (table, message) => {
  await expect(convert(lm, text, { symbols: file.with(table) })).rejects.toThrow(message);
});
