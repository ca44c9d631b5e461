import { describe, expect, it } from "vitest";
import * as morphlm from "../../src/index.js";
import { captured, fixture, linesIn, read, scratch } from "../support/files.js";
import { BUILDS, PROBE, PROFILES, SEGMENTERS, outputsOf } from "./stored.js";

const { adapt, build, check, lexicon, loadSegmenter } = morphlm;
const file = scratch();
// Written by the release that wrote each fixture. A difference is a fault of the code, never of this file.
const expected = JSON.parse(read(fixture("expected.json")));
const corpus = fixture("texts/corpus.txt");

async function probeTokens(model) {
  const { tokens } = await loadSegmenter(model);
  return linesIn(read(PROBE)).map((line) => tokens(line).join(" "));
}

it("has a release's outputs for every fixture, and a fixture for every output", () => {
  expect([...BUILDS, ...SEGMENTERS, ...PROFILES].sort()).toEqual(Object.keys(expected).sort());
});

describe.each([...BUILDS, ...SEGMENTERS, ...PROFILES])("%s", (name) => {
  it("gives what its release gave for the probe text", async () => {
    const { perplexity, ...lines } = expected[name];
    const { perplexity: score, ...written } = await outputsOf(morphlm, name, file.folder);
    expect(written).toEqual(lines);
    for (const key in perplexity) expect(score[key], key).toBeCloseTo(perplexity[key], 3);
    if (lines.tokens) expect(await probeTokens(fixture(name))).toEqual(lines.tokens);
  });
});

describe.each(BUILDS)("%s", (name) => {
  const folder = fixture(name);

  it("has no faults but those known of its release", async () => {
    const { problems } = await check(folder);
    // Version 1's Kaldi folders gave wrong word times, and could not train.
    expect(problems.map(({ kind }) => kind)).toEqual(
      name === "build-kaldi-v1" ? ["word-boundary", "missing-file"] : [],
    );
  });

  it("gives the lexicon that it holds", async () => {
    expect(await captured((sink) => lexicon(folder, sink))).toBe(read(`${folder}/lexicon.txt`));
  });

  it("can be adapted, and hands on its tokens and files", async () => {
    const adapted = file();
    const { files } = await adapt(folder, corpus, adapted, { weight: 0.2, threads: 1 });
    expect((await check(adapted)).ok).toBe(true);
    expect(await probeTokens(adapted)).toEqual(expected[name].tokens);
    const { stages } = JSON.parse(read(`${folder}/manifest.json`));
    expect(files).toEqual(
      expect.arrayContaining(
        Object.keys(stages.lexicon.files).filter((name) => !name.includes("word_boundary")),
      ),
    );
  });
});

describe("stored settings", () => {
  it("builds with config-v1.json", async () => {
    const folder = file();
    await build(corpus, folder, { config: fixture("config-v1.json"), threads: 1 });
    expect(JSON.parse(read(`${folder}/manifest.json`)).settings).toMatchObject({
      lang: "fi",
      marker: "both",
      order: 3,
      prune: [0, 0, 1],
      units: 1000,
    });
  });

  it("pronounces by the rules of profile-v1.json", async () => {
    const folder = fixture("build-own-profile-v1");
    const options = { lang: fixture("profile-v1.json"), marker: "right" };
    expect(await captured((sink) => lexicon(`${folder}/lm.arpa`, sink, options))).toBe(
      read(`${folder}/lexicon.txt`),
    );
  });
});
