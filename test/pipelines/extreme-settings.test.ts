import { expect, it } from "vitest";
import { machineSettings, modelSettings, trainingSettings } from "../../pipelines/settings/groups.js";
import { parseOptions } from "../../pipelines/settings/parse.js";
import { combine, mix, rescore, segment } from "../../src/index.js";
import { scratch } from "../support/files.js";

const file = scratch();
const [input, output] = [file.with("a\n"), file()];

it.each([
  ["'weights'", () => mix([input, input], output, { weights: "1e308,1e308" })],
  ["'weights'", () => combine([input, input], output, { weights: [1e308, 1e308] })],
  ["'scale'", () => combine([input, input], output, { scale: 1e308 })],
  ["'lmWeight'", () => rescore(input, input, output, { lmWeight: 1e308 })],
  ["'insertionPenalty'", () => rescore(input, input, output, { lmWeight: 1, insertionPenalty: -1e308 })],
  ["'smoothing'", () => segment(input, input, output, { smoothing: 1e308 })],
])("refuses %s where a score would overflow", async (flag, run) => {
  await expect(run()).rejects.toThrow(new RegExp(`${flag} cannot be.*Expected`));
});

it("says what is counted where a count is written as bytes", () => {
  const notes = [];
  const settled = (options) =>
    parseOptions(
      { ...trainingSettings, ...modelSettings, ...machineSettings },
      { ...options, onNote: (note) => notes.push(note) },
    );
  expect(settled({ size: "2MB", units: "20k", memory: "2GB" })).toMatchObject({
    size: 2e6,
    units: 2e4,
    memory: 2 ** 31,
  });
  expect(settled({ memory: "200000000B" }).memory).toBe(2e8);
  expect(notes).toEqual(["'size' counts n-grams, not bytes, so 2MB is read as 2M n-grams. Drop the B."]);
  expect(() => settled({ maxWords: "1B" })).toThrow("'maxWords' cannot be \"1B\": it counts words");
  expect(() => settled({ corpusWeight: "1b" })).toThrow("'corpusWeight' cannot be");
});

it.each(["1,", " ,1"])("refuses the empty weight in %j", async (weights) => {
  await expect(mix([input, input], output, { weights })).rejects.toThrow(
    /'weights' cannot be.*at least zero/,
  );
});
