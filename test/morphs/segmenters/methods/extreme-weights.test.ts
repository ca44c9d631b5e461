import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { loadSegmenter, train } from "../../../../src/index.js";
import { fixture, read, scratch, stream } from "../../../support/files.js";

const file = scratch();
const text = () => stream("talossa talolla autossa autolla\n");
const annotations = file.with("talossa\ttalo ssa\n");

it.each([
  ["corpusWeight", "'corpusWeight'"],
  ["annotationWeight", "'annotationWeight'"],
  ["perplexityThreshold", "'perplexityThreshold'"],
])("refuses an extreme %s by name", async (key, flag) => {
  for (const value of ["1e308", 1e308, 1e-320, Infinity, NaN, 0])
    await expect(train(text(), file(), { method: "flatcat", annotations, [key]: value })).rejects.toThrow(
      flag,
    );
});

it.each([
  ["baseline", { annotations, annotationWeight: 1e9 }],
  ["flatcat", { annotations, annotationWeight: 1e9, perplexityThreshold: 1e-9 }],
  ["table", { annotations, annotationWeight: 1e-9 }],
  ["statemorph", {}],
  ["allomorfessor", {}],
])("writes a sound %s model at both ends of the weights' range", async (method, options) => {
  for (const corpusWeight of [1e-9, 1e9]) {
    const model = file();
    const { cost = 0 } = await train(text(), model, { method, corpusWeight, threads: 1, ...options });
    expect(Number.isFinite(cost)).toBe(true);
    expect(read(model)).not.toContain("null");
    expect((await loadSegmenter(model)).morphs("talolla")[0].join("")).toBe("talolla");
  }
});

it("refuses what would make the cost no number in other ways", async () => {
  await expect(train(stream("a".repeat(150)), file())).rejects.toThrow(/over 100 letters/);
  const huge = { method: "statemorph", wordList: true, dampening: "none" };
  await expect(train(stream("4000000000 talossa\n"), file(), huge)).rejects.toThrow(/'dampening' log/);
  const earlier = JSON.parse(gunzipSync(readFileSync(fixture("segmenters-v1/baseline.json.gz"))));
  earlier.model.corpusWeight = 1e308;
  const options = { continue: file.with(JSON.stringify(earlier)) };
  await expect(train(text(), file(), options)).rejects.toThrow(/'corpusWeight'/);
  expect((await train(text(), file(), { ...options, corpusWeight: 1 })).cost).toBeGreaterThan(0);
});
