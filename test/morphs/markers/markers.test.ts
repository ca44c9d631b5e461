import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { join, joinWords, loadSegmenter, segment, train } from "../../../src/index.js";
import { Marking } from "../../../src/morphs/markers/mark.js";
import { MARKERS } from "../../../src/morphs/markers/styles.js";
import { captured, scratch, stream } from "../../support/files.js";

const file = scratch();
const AWKWARD =
  "<w> <s> </s> #0 <eps> c++ +358 a@@ ▁ # <sil> sana(2) s#2 (2) <unk> <UNK> [noise] %2B %25 % @ + x<unk>".split(
    " ",
  );

function marked(words, marker) {
  const marking = new Marking(marker);
  const tokens = [...marking.opening];
  for (const morphs of words) marking.markWord(morphs, tokens);
  return tokens;
}

describe("marking", () => {
  it.each([
    ["w", "<w> talo ssa <w> on <w>"],
    ["left", "talo +ssa on"],
    ["right", "talo+ ssa on"],
    ["both", "talo+ +ssa on"],
    ["bpe", "talo@@ ssa on"],
    ["spm", "▁talo ssa ▁on"],
    ["hash", "talo ssa# on#"],
  ])("%s", (marker, expected) => {
    expect(marked([["talo", "ssa"], ["on"]], marker).join(" ")).toBe(expected);
  });

  it.each(MARKERS)(
    "is undone by join for any morphs in the %s style, and writes no reserved symbol",
    (marker) => {
      const morph = fc.string({
        unit: fc.constantFrom(...AWKWARD, ..."a2B5()<>w0"),
        minLength: 1,
        maxLength: 3,
      });
      fc.assert(
        fc.property(fc.array(fc.array(morph, { minLength: 1, maxLength: 4 })), (words) => {
          const tokens = marked(words, marker);
          expect(joinWords(tokens, { marker })).toEqual(words.map((morphs) => morphs.join("")));
          expect(tokens.filter((token) => /^(<\/?s>|<eps>|#\d+|<UNK>|<sil>)$|.\(\d+\)$/.test(token))).toEqual(
            [],
          );
        }),
        { numRuns: 1000 },
      );
    },
  );
});

describe("join", () => {
  it.each([
    ["w", "talo ssa <w> <w> on", "talossa on"],
    ["w", "<s> <w> talo <sil> ssa <w> <unk> ja </s>", "talossa <sil> <unk> ja"],
    ["bpe", "Art@@ icle 6(1) bug#12 a%2Bb", "Article 6(1) bug#12 a%2Bb"],
    ["opennmt", "talo￭ ssa on ￭, c ￭ # ￭2%25", "talossa on, c#2%25"],
    ["wordpiece", "## talo ##ssa on", "## talossa on"],
    ["eow", "talo ssa</w> on </w>", "talossa on"],
    ["both", "+ssa talo+ on auto +ni ja+", "ssa taloon autoni ja"],
    ["both", "talo+(2) +ssa + ++", "talossa"],
    ["left", "+ssa on", "ssa on"],
    ["spm", "ta ▁ lo ▁on ▁", "ta lo on"],
    ["hash", "talo ssa# on", "talossa on"],
    ["bpe", "talo@@ <unk> on@@", "talo <unk> on"],
  ])("%s: %s", (marker, tokens, words) => {
    expect(joinWords(tokens.split(" "), { marker }).join(" ")).toBe(words);
  });

  it("keeps Kaldi's ids and empty utterances", async () => {
    const text = stream("u+1 <w> talo ssa <w>\nu2\n\nu3 <sil>\n");
    expect(await captured((sink) => join(text, sink, { format: "kaldi" }))).toBe("u+1 talossa\nu2\n\nu3\n");
  });
});

describe("segment, then join", () => {
  const model = file("verbatim.json");
  beforeAll(() => train(stream(`${AWKWARD.join(" ")} Talo talossa`), model, { verbatim: true }));

  it.each(MARKERS)("gives any text back in the %s style, line for line", async (marker) => {
    const word = fc.string({
      unit: fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "grapheme", maxLength: 1 })),
    });
    const lines = fc
      .sample(fc.array(word), 300)
      .map((words) => words.join(" ").split(/\s+/).filter(Boolean).join(" "));
    const text = `${[AWKWARD.join(" "), ...lines].join("\n")}\n`;
    const tokens = await captured((sink) => segment(model, stream(text), sink, { marker }));
    expect(await captured((sink) => join(stream(tokens), sink, { marker }))).toBe(text);
    const { tokens: tokensOf } = await loadSegmenter(model, { marker });
    expect(text.split("\n").map((line) => tokensOf(line).join(" "))).toEqual(tokens.split("\n"));
  });

  it("keeps Kaldi's ids", async () => {
    const tokens = await captured((sink) =>
      segment(model, stream("Utt+1 Talo\nu2\n"), sink, { format: "kaldi" }),
    );
    expect(tokens).toMatch(/^Utt\+1 <w> .* <w>\nu2 <w>\n$/);
  });
});
