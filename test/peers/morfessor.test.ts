import { expect, it } from "vitest";
import { finnishWords } from "../../examples/sample.js";
import { train } from "../../src/index.js";
import { run, scratch } from "../support/files.js";

const file = scratch();
const list = file.with(
  finnishWords()
    .slice(0, 4000)
    .map((word, rank) => `${Math.ceil(3000 / (rank + 1))} ${word}\n`)
    .join(""),
);

it.each([
  [[], {}],
  [["-d", "log", "-w", "0.5"], { dampening: "log", corpusWeight: 0.5 }],
  [["-d", "none"], { dampening: "none" }],
])("reaches the cost of morfessor %j", async (flags, options) => {
  const { stderr } = run("morfessor", ["--traindata-list", "-r", "1", "-t", list, ...flags]);
  const { cost } = await train(list, file(), { wordList: true, verbatim: true, ...options });
  expect(Math.abs(cost / Number(/Final cost: ([\d.]+)/.exec(stderr)[1]) - 1)).toBeLessThan(0.003);
});
