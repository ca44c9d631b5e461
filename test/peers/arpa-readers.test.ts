import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { build, estimate, normalize, perplexity, segment } from "../../src/index.js";
import { linesIn, output, read, run, scratch } from "../support/files.js";
import { distance, parseArpa } from "../support/naive.js";
import { data, text } from "./data.js";

const file = scratch();

it("estimates what lmplz does", async () => {
  await estimate(data("reference/small.tokens.txt.gz"), file("small.arpa"), { order: 5 });
  const theirs = parseArpa(gunzipSync(readFileSync(data("reference/small.lmplz-order5.arpa.gz"))).toString());
  expect(distance(parseArpa(read(file("small.arpa"))).ngrams, theirs.ngrams)).toBeLessThan(1e-5);
});

describe.each([
  { marker: "w", order: 3 },
  { marker: "both", order: 3, prune: "0,1,2" },
  { marker: "hash", order: 5 },
])("a model built with %o", (options) => {
  const [folder, tokens, marked] = [file(), file(), file()];
  const lm = join(folder, "lm.arpa");
  let ours;
  beforeAll(async () => {
    await build(text("fi-answers.train"), folder, { lang: "fi", ...options });
    await segment(folder, text("fi-answers.dev"), tokens);
    // Each peer has its own way with <unk>.
    const lines = linesIn(read(tokens)).filter((line) => line && !line.includes("<unk>"));
    file(marked.split("/").at(-1), lines.map((line) => `<s> ${line} </s>\n`).join(""));
    ours = await perplexity(lm, marked);
  });

  it.runIf(options.order <= 3)("loads in KenLM", () => {
    expect(run("libime_slm_build_binary", [lm, file()]).stderr).toContain("SUCCESS");
  });

  it("has the same perplexity in IRSTLM", () => {
    const [, words, theirs] = /Nw=(\d+) PP=([\d.]+)/.exec(
      output("irstlm", ["compile-lm", lm, `--eval=${marked}`]),
    );
    expect(Number(words)).toBe(ours.tokens);
    expect(Number(theirs)).toBeCloseTo(ours.tokenPerplexity, 1);
  });

  it("has the same perplexity in PocketSphinx, which quantizes", () => {
    const [, theirs] = /perplexity: ([\d.]+)/.exec(output("sphinx_lm_eval", ["-lm", lm, "-lsn", marked]));
    expect(Math.abs(Number(theirs) / ours.tokenPerplexity - 1)).toBeLessThan(0.005);
  });
});

it("builds a model of seven million words that an outside judge passes", async () => {
  const [folder, tokens, words] = [file(), file(), file()];
  const summary = await build(text("fi-books.train"), folder, {
    lang: "fi",
    order: 4,
    test: text("fi-books.test"),
  });
  await segment(folder, text("fi-books.test"), tokens);
  await normalize(text("fi-books.test"), words, { lang: "fi" });
  const verdict = JSON.parse(
    output(process.execPath, [data("tools/judge.mjs"), join(folder, "lm.arpa"), tokens, words]),
  );
  expect(verdict).toMatchObject({
    headerMatches: true,
    oov: 0,
    words: summary.test.words,
    tokens: summary.test.tokens,
  });
  expect(verdict.worstSumError).toBeLessThan(1e-4);
  expect(verdict.bitsPerWord).toBeLessThan(12.6);
  expect(verdict.bitsPerWord).toBeCloseTo(summary.test.bitsPerWord, 4);
});
