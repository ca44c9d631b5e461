import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ABSENT } from "../../src/base/math/pair-index.js";
import { LINE_END, WordTable } from "../../src/base/word-table.js";

const scanned = (table, text) => Array.from(table.scan(Buffer.from(text)), (batch) => [...batch]).flat();

function expectNumberingOfMap(pieces) {
  const text = pieces.flat().join("");
  const ids = new Map([...new Set(pieces.map(([word]) => word))].map((word, id) => [word, id]));
  const table = new WordTable();
  const expected = (text.match(/[^ \t\r\n]+|\n/g) ?? []).map((piece) => ids.get(piece) ?? LINE_END);
  expect(scanned(table, text)).toEqual(expected);
  expect(table.texts()).toEqual([...ids.keys()]);
  expect([...ids.keys()].map((word) => table.addText(word))).toEqual([...ids.values()]);
  expect([...ids.keys()].map((word) => table.findText(`${word}?`))).toEqual(Array(ids.size).fill(ABSENT));
}

describe("WordTable", () => {
  it("numbers words of any length as a Map does", () => {
    const word = fc.string({
      unit: fc.constantFrom("a", "aaaa", "a".repeat(11), "ä", "\x01", "!", "€", "\xa0"),
      minLength: 1,
      maxLength: 9,
    });
    const space = fc.constantFrom(" ", "\n", "\t ", "\r\n", " \n\n");
    fc.assert(fc.property(fc.array(fc.tuple(word, space), { size: "xlarge" }), expectNumberingOfMap), {
      numRuns: 20,
    });
  });

  it("keeps its ids as it grows", () => {
    const words = Array.from({ length: 30_000 }, (_, at) => `${"x".repeat(at % 20)}${at % 17_000}`);
    expectNumberingOfMap(words.concat(words).map((word) => [word, " "]));
  });

  it("scans a batch of nothing but line ends, and a word that spans batches", () => {
    expectNumberingOfMap([
      ["a", "\n".repeat(10_000)],
      ["b".repeat(10_000), " "],
      ["a", "\n"],
    ]);
  });
});
