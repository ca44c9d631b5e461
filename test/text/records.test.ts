import { expect, it } from "vitest";
import { build, normalize, perplexity, score } from "../../src/index.js";
import { captured, linesIn, scratch, stream } from "../support/files.js";

const file = scratch();
const jsonl = (...texts) => stream(texts.map((text) => `${JSON.stringify({ text })}\n`).join(""));

it("lets no record change the next", async () => {
  const records = jsonl("Talo <!-- mainos", "Kissa nukkuu.", "Valikko --> Koira.");
  expect(linesIn(await captured((sink) => normalize(records, sink, { lang: "fi" })))[1]).toBe("kissa nukkuu");
});

it("scores a record as the sum of its lines, as perplexity does", async () => {
  await build(stream("Talossa on valoa.\nKissa nukkuu.\n"), file("out"), { lang: "fi", order: 3 });
  const texts = ["Kissa.", "Talossa on.\n\nKissa nukkuu.\nValoa.", "On.\nOn."];
  const rowsOf = async (source) =>
    linesIn(await captured((sink) => score(file("out"), source, sink))).map((row) =>
      row.split("\t").map(Number),
    );
  const [rows, apart] = [
    await rowsOf(jsonl(...texts)),
    await rowsOf(stream("Talossa on.\nKissa nukkuu.\nValoa.\n")),
  ];
  expect(rows).toHaveLength(3);
  rows[1].forEach((value, at) => expect(value).toBeCloseTo(apart[0][at] + apart[1][at] + apart[2][at], 5));
  const total = (column) => rows.reduce((sum, row) => sum + row[column], 0);
  expect((await perplexity(file("out"), jsonl(...texts))).bitsPerWord).toBeCloseTo(
    (-total(0) * Math.log2(10)) / total(2),
    3,
  );
});
