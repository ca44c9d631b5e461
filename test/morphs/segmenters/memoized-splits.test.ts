import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { memoizeSplits } from "../../../src/morphs/segmenters/memoized-splits.js";

it("gives a word's morphs again without asking, up to 31 code units", () => {
  const morph = fc.string({ unit: fc.constantFrom("a", "ä", "😀"), minLength: 1 });
  fc.assert(
    fc.property(fc.array(morph, { minLength: 1 }), (morphs) => {
      const [split, word] = [vi.fn(() => morphs), morphs.join("")];
      const segmenter = memoizeSplits({ split });
      expect([segmenter.split(word), segmenter.split(word)]).toEqual([morphs, morphs]);
      expect(split).toHaveBeenCalledTimes(word.length > 31 ? 2 : 1);
    }),
    { examples: [[["a".repeat(30), "a"]], [["a".repeat(31)]]] },
  );
});
