import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { build, join, joinWords, loadSegmenter, perplexity, segment } from "../../src/index.js";
import { MARKERS } from "../../src/morphs/markers/styles.js";
import { captured, scratch, stream } from "../support/files.js";

const file = scratch();
const TEXT = 'He saw him, and "him" again... She didn\'t (saw) him @ 3+4 #1\n';

describe("--split-punctuation", () => {
  it("gives a word the same units beside punctuation, and each sign units for every place", async () => {
    const folder = file();
    await build(stream(TEXT), folder, { config: "translation", splitPunctuation: true, order: 2 });
    const { tokens } = await loadSegmenter(folder);
    expect(tokens('"him," him')).toEqual(['"‿', ...tokens("him"), "‿,", '‿"', ...tokens("him")]);
    expect((await perplexity(folder, stream(",him ( saw.him )\n"))).oov).toBe(0);

    const line = `${"him, (a.b) ".repeat(20_000)}him\n`;
    const segmented = await captured((sink) => segment(folder, stream(line), sink));
    expect(await captured((sink) => join(stream(segmented), sink, { model: folder }))).toBe(line);
  });

  it.each(MARKERS)("is undone exactly under --marker %s", async (marker) => {
    const folder = file();
    await build(stream(TEXT), folder, { verbatim: true, splitPunctuation: true, marker, order: 2 });
    const { tokens } = await loadSegmenter(folder);
    const word = fc.string({
      unit: fc.constantFrom(..."ahim,.\"'(+@#%‿▁<>1", "\u0301"),
      minLength: 1,
      maxLength: 6,
    });
    fc.assert(
      fc.property(
        fc.array(word),
        (words) => void expect(joinWords(tokens(words.join(" ")), { marker })).toEqual(words),
      ),
    );
  });

  it("needs --verbatim", async () => {
    await expect(build(stream(TEXT), file(), { splitPunctuation: true })).rejects.toThrow("'verbatim'");
  });
});
