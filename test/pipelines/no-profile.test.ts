import { describe, expect, it } from "vitest";
import { build, normalize } from "../../src/index.js";
import { captured, linesIn, read, scratch, stream } from "../support/files.js";

const file = scratch();
const TEXT = "під'їзд будь-який № 5\nза\u0301мок\n";
const own = file(
  "uk.json",
  JSON.stringify({ version: 2, name: "uk", extends: "uk", alphabet: "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя" }),
);
const normalized = (text, lang) => captured((sink) => normalize(stream(text), sink, { lang }));

describe("a language without a profile", () => {
  it("loses its stress marks, and with an alphabet its unspoken signs", async () => {
    expect(await normalized("за\u0301мок №\n", "uk")).toBe("замок №\n");
    expect(await normalized("за\u0301мок №\n", own)).toBe("замок <unk>\n");
  });

  it("is told when signs become phones, which an alphabet prevents", async () => {
    for (const [lang, count] of [
      ["uk", 1],
      [own, 0],
    ]) {
      const notes = [];
      const { lexicon } = await build(stream(TEXT), file(), {
        lang,
        target: "kaldi",
        order: 2,
        onNote: (note) => notes.push(note),
      });
      expect(notes.filter((note) => note.includes("became phones"))).toHaveLength(count);
      expect(lexicon.phones.includes("-")).toBe(count > 0);
    }
  });

  it("counts only the units that flashlight's lexicon lists", async () => {
    const [folder, phones] = [file(), file.with('{"<pad>": 0, "|": 1, "а": 2, "б": 3, "в": 4}')];
    const { lexicon } = await build(stream("аба ваб баба ава г\n"), folder, {
      lang: "uk",
      target: "flashlight",
      phones,
      order: 2,
    });
    expect(lexicon.pronunciations).toBe(linesIn(read(`${folder}/lexicon.txt`)).length);
    expect(lexicon.phones).toEqual(["|", "а", "б", "в"]);
  });
});
