import { expect, it } from "vitest";
import { finnishWords } from "../../../examples/sample.js";
import { join, loadSegmenter, segment, train } from "../../../src/index.js";
import { captured, linesIn, scratch, stream } from "../../support/files.js";
import { sum } from "../../support/naive.js";
import { sentencepieceFile } from "../../support/sentencepiece.js";

const file = scratch();
const COUNTS = { a: 8, b: 4, c: 2, ab: 3, bc: 1, abc: 1 };
// Morfessor's total counts each word's end too.
const probabilityOf = (morph) => COUNTS[morph] / (2 * sum(Object.values(COUNTS)));
const MODELS = {
  baseline: file.with(
    Object.entries(COUNTS)
      .map(([morph, count]) => `${count} ${morph}\n`)
      .join(""),
  ),
  unigram: file.with(
    sentencepieceFile(
      Object.keys(COUNTS).flatMap((morph) =>
        [morph, `▁${morph}`].map((piece) => [piece, Math.log(probabilityOf(morph))]),
      ),
    ),
  ),
};
const sampled = (model, text, options) => captured((sink) => segment(model, stream(text), sink, options));

it.each([
  ["baseline", 1],
  ["baseline", 0.2],
  ["unigram", 1],
])("draws the splits of a %s model by their probability to the power %d", async (model, sample) => {
  const drawn = linesIn(await sampled(MODELS[model], "abc\n".repeat(8000), { sample, marker: "spm" }));
  const splits = ["abc", "ab c", "a bc", "a b c"];
  const weights = splits.map(
    (split) => split.split(" ").reduce((product, morph) => product * probabilityOf(morph), 1) ** sample,
  );
  splits.forEach((split, at) => {
    const share = drawn.filter((line) => line === `▁${split}`).length / drawn.length;
    expect(Math.abs(share - weights[at] / sum(weights))).toBeLessThan(0.02);
  });
});

it("writes only units, which join back, and the same ones for the same seed", async () => {
  const [segmenter, text] = [
    file(),
    `${finnishWords()
      .filter((word) => /^[a-zäö]+$/.test(word))
      .slice(0, 1000)
      .join("\n")}\n`,
  ];
  await train(stream(text), segmenter, { lang: "fi" });
  const options = { sample: 0.1, marker: "both" };
  const tokens = await sampled(segmenter, text, options);
  expect((await loadSegmenter(segmenter, { marker: "both" })).units()).toEqual(
    expect.arrayContaining([...new Set(tokens.trim().split(/\s/))]),
  );
  expect(await captured((sink) => join(stream(tokens), sink, { marker: "both" }))).toBe(text);
  expect(await sampled(segmenter, text, { ...options, threads: 1 })).toBe(tokens);
  expect(await sampled(segmenter, text, { ...options, seed: 2 })).not.toBe(tokens);
  expect(await sampled(segmenter, "u1\nu2 a\n", { sample: 1, format: "kaldi" })).toBe(
    "u1 <w>\nu2 <w> a <w>\n",
  );
});

it("refuses a model without probabilities", async () => {
  await expect(sampled(file.with("#version: 0.2\na b\n"), "ab\n", { sample: 1 })).rejects.toThrow("'sample'");
});
