import { beforeAll, expect, it } from "vitest";
import { build, restore } from "../../src/index.js";
import { captured, output, ROOT, scratch, stream } from "../support/files.js";
import { data, text } from "./data.js";

const file = scratch();
const folder = file("out");
const test = file("test.txt", output("xz", ["-dc", text("fi-answers.dev")]));
beforeAll(() =>
  build(text("fi-answers.train"), folder, { lang: "fi", written: true, order: 2, method: "words" }),
);

it("puts marks back on real text, by an outside scorer", async () => {
  const scorer = (action, input) => output("node", [data("tools/written.mjs"), action, test], { input });
  const written = await captured((sink) => restore(folder, stream(scorer("strip")), sink, { digits: false }));
  const { capitals, commas, ends, changed } = JSON.parse(scorer("score", written));
  expect(changed).toBe(0);
  expect(Math.min(capitals, commas)).toBeGreaterThan(0.6);
  expect(ends).toBeGreaterThan(0.5);
});

it("brings real numbers back, and reads as the same words", () => {
  const figures = JSON.parse(output("node", [`${ROOT}/bench/restored-numbers.js`, folder, test]));
  expect(figures.linesReadDifferently).toBe(0);
  expect(figures.shareOfRuns).toBeGreaterThan(0.9);
});

it.each(["srt", "vtt"])("writes %s in which FFmpeg sees no markup", async (to) => {
  const words = ["<i>talo</i>", "a-->b", "<unk>", "x<y", "r&d"];
  const ctm = words.map((word, at) => `a 1 ${at}.0 1.0 ${word}\n`).join("");
  await restore(folder, stream(ctm), file(`talk.${to}`));
  const shown = output("ffmpeg", ["-v", "error", "-i", file(`talk.${to}`), "-f", "ass", "-"]);
  for (const word of words) expect(shown.replaceAll("\u2060", "").toLowerCase()).toContain(word);
});
