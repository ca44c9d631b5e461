import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { align, editDistance } from "../../../src/base/math/edits.js";
import { combine } from "../../../src/index.js";
import { bleu, fewestErrors } from "../../../src/recognize/transcripts/similarity.js";
import { captured, stream } from "../../support/files.js";

function similarity(measure, hypothesis, reference) {
  let result;
  Array.from(
    measure(
      [Int32Array.from(reference), Int32Array.from(hypothesis)],
      (a, b, aGivenB) => a > b && (result = aGivenB),
    ),
  );
  return result;
}
const lettersOf = (text) => [...text].map((letter) => letter.charCodeAt(0));
const list = (id, ...rows) =>
  stream(rows.map(([text, chance]) => `${id} ||| ${text} ||| ||| ${Math.log(chance)}\n`).join(""));

describe("combine", () => {
  it.each([
    ["abcdef", "abcdef", 1],
    // "the cat sat on the mat" against "the cat is on the mat": 5/6, (3+1)/(5+1), (1+1)/(4+1), (0+1)/(3+1).
    ["tcsotm", "tciotm", ((5 / 6) * (4 / 6) * (2 / 5) * (1 / 4)) ** 0.25],
    // Papineni's seven times "the": clipped to 2.
    ["ttttttt", "tciotm", ((2 / 7) * (1 / 7) * (1 / 6) * (1 / 5)) ** 0.25],
    ["abc", "abcdef", Math.exp(1 - 6 / 3)],
    ["xy", "abc", 0],
  ])("gives %s against %s its sentence BLEU", (hypothesis, reference, expected) => {
    expect(similarity(bleu, lettersOf(hypothesis), lettersOf(reference))).toBeCloseTo(expected, 12);
  });

  it("counts errors by bit vectors as the full table does", () => {
    const words = fc.array(fc.nat(3), { maxLength: 100, size: "max" });
    fc.assert(
      fc.property(words, words, (a, b) => {
        const errors = align(a, b).filter((edit) => edit !== "C").length;
        return -similarity(fewestErrors, a, b) === errors && editDistance(a, b) === errors;
      }),
      { numRuns: 500 },
    );
  });

  it("picks the consensus over either system's first choice, unless weights or scale say otherwise", async () => {
    const pick = (id, options) =>
      captured((sink) =>
        combine(
          [list(id, ["x b c d", 0.6], ["a b c d", 0.4]), list(id, ["a b c y", 0.6], ["a b c d", 0.4])],
          sink,
          options,
        ),
      );
    expect([await pick("0"), await pick("u")]).toEqual(["a b c d\n", "u a b c d\n"]);
    expect(await pick("u", { weights: "1,0.01" })).toBe("u x b c d\n");
    expect(await pick("u", { weights: [1, 1.1], scale: 50 })).toBe("u a b c y\n");
  });

  it("refuses lists whose ids disagree, with the id", async () => {
    await expect(
      captured((sink) => combine([list("7", ["a", 1]), list("8", ["a", 1])], sink)),
    ).rejects.toThrow(/sentence "8"/);
  });
});
