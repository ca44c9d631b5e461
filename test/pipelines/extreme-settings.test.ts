import { expect, it } from "vitest";
import { combine, mix, rescore, segment } from "../../src/index.js";
import { scratch } from "../support/files.js";

const file = scratch();
const [input, output] = [file.with("a\n"), file()];

it.each([
  ["--weights", () => mix([input, input], output, { weights: "1e308,1e308" })],
  ["--weights", () => combine([input, input], output, { weights: [1e308, 1e308] })],
  ["--scale", () => combine([input, input], output, { scale: 1e308 })],
  ["--lm-weight", () => rescore(input, input, output, { lmWeight: 1e308 })],
  ["--insertion-penalty", () => rescore(input, input, output, { lmWeight: 1, insertionPenalty: -1e308 })],
  ["--smoothing", () => segment(input, input, output, { smoothing: 1e308 })],
])("refuses %s where a score would overflow", async (flag, run) => {
  await expect(run()).rejects.toThrow(new RegExp(`${flag} cannot be.*Expected`));
});
