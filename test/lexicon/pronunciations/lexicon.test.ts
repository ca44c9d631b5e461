import { describe, expect, it } from "vitest";
import { lexicon } from "../../../src/index.js";
import { captured, linesIn, scratch, stream } from "../../support/files.js";

const file = scratch();

async function entries(units, options) {
  const arpa = `\\data\\\nngram 1=${units.length}\n\n\\1-grams:\n${units.map((unit) => `-1\t${unit}\n`).join("")}\n\\end\\\n`;
  return linesIn(await captured((sink) => lexicon(stream(arpa), sink, options)));
}

describe("lexicon", () => {
  it.each([
    ["fi", "kengän k e ng ng ae n"],
    ["fi", "kenkä k e ng k ae"],
    ["fi", "eu:n e u n"],
    ["fi", "cityx s i t y k s"],
    ["et", "meetrit m e e tt r i tt"],
    ["et", "vasakule v a s a kk u l e"],
    ["et", "sõida s ou i t a"],
    ["et", "üks ue k s"],
    ["tr", "değil d e y i lj"],
    ["tr", "ışık ih sh ih k"],
    ["hu", "asszony a s s o ny"],
    ["hu", "hangya h a n gy a"],
    ["en", "don't d o n t"],
    [undefined, "дом д о м"],
  ])("%s: %s", async (lang, line) => {
    expect(await entries([line.split(" ")[0]], { lang, marker: "both" })).toEqual([line]);
  });

  it("reads the place in the word from the marks, and gives each possibility where they do not tell", async () => {
    expect(await entries(["ta+", "+ta"], { lang: "et", marker: "both" })).toEqual(["ta+ t a", "+ta tt a"]);
    expect(await entries(["ta", "<w>"], { lang: "et" })).toEqual(["ta t a", "ta tt a", "<w> SIL"]);
  });

  it("covers the symbols, and says which units no rule covers", async () => {
    const notes = [];
    const lines = await entries(["<s>", "</s>", "<unk>", "[noise]", "дом"], {
      lang: "fi",
      onNote: (note) => notes.push(note),
    });
    expect(lines).toEqual(["<unk> SPN", "[noise] SPN", "дом SPN"]);
    expect(notes).toEqual([expect.stringContaining("дом")]);
  });

  it("puts exceptions on top, for a morph in all its forms or for one unit", async () => {
    const exceptions = file.with("pizza p i t s a\npizza(2) p i z a\n+ssa s a\n");
    expect(await entries(["pizza+", "+ssa", "ssa"], { lang: "fi", marker: "both", exceptions })).toEqual([
      "pizza+ p i t s a",
      "pizza+ p i z a",
      "+ssa s a",
      "ssa s s a",
    ]);
  });
});
