import { readFileSync } from "node:fs";
import { createTar } from "nanotar";
import { describe, expect, it } from "vitest";
import { MorphlmError, build, loadSegmenter, perplexity } from "../../../../src/index.js";
import { readAnySegmenter } from "../../../../src/morphs/segmenters/import/index.js";
import { fixture, scratch, stream } from "../../../support/files.js";

const file = scratch();
const split = async (content, word) => (await loadSegmenter(file.with(content))).morphs(word)[0].join(" ");

// As Python 2 writes a model in protocol 0, with a call that must never run.
const PICKLE_0 = [
  "ccopy_reg\n_reconstructor\n(cmorfessor.baseline\nBaselineModel\nc__builtin__\nobject\nNtR(dS'_analyses'\n(d",
  "Vt\\u00e4ti\nccopy_reg\n_reconstructor\np1\n(cmorfessor.baseline\nConstrNode\nc__builtin__\ntuple\n(I1\nI2\nI0\nttRs",
  "S'n'\ng1\n(cmorfessor.baseline\nConstrNode\nc__builtin__\ntuple\n(I0\nI1\n(tttRs",
  "Vt\\u00e4tin\ng1\n(cmorfessor.baseline\nConstrNode\nc__builtin__\ntuple\n(I1\nI1\nI4\nttRss",
  "S'trap'\ncos\nsystem\n(S'exit 1'\ntRsS'_corpus_coding'\n(dS'boundaries'\nI2\nssb.",
].join("");

describe("other tools' models", () => {
  it.each([
    ["Morfessor text", "# Output\n2 talo + ssa\n1 auto\n", "autossa", "auto ssa"],
    ["a pickle", PICKLE_0, "tätin", "täti n"],
    ["a FlatCat analysis", "1 talo/STM + ssa/SUF\n1 auto/STM\n", "autossa", "auto ssa"],
    ["subword-nmt 0.2", "#version: 0.2\ns s\nss a</w>\nt a\ns a\n", "tassassa", "ta ss a ssa"],
    ["subword-nmt 0.1", "a </w>\ns a</w>\nt a\n", "tasat", "ta s a t"],
  ])("reads %s", async (_, content, word, morphs) => {
    expect(await split(content, word)).toBe(morphs);
  });

  it.each([
    ["#version: 0.2 byte\n\xc3 \xa4\ns s\n", /:1: these subword-nmt codes were learnt with --byte/],
    ["#version: 0.2 byte\ns s\n", /--byte/],
    ["#version: 0.2\n\xc4\xa0 t\ns s\n", /Hugging Face/],
    ["#version: 0.3\ns s\n", /version "0.3"/],
    ["#version: 0.2\n", /no merges/],
    ["#version: 0.2\ns s\nt\n", /:3: "t" is not a merge/],
    ["1 talo/STM + ssa/SUF\n1 auto/STM\n1 kissa/ST", /:3: a morph of this FlatCat analysis has no tag/],
    ["0 talo + ssa\n", /every count is zero/],
    ["", /empty/],
  ])("names what is wrong with %j", async (content, message) => {
    await expect(split(Buffer.from(content, "latin1"), "a")).rejects.toThrow(message);
  });

  it("reads codes with blank lines and a no-break space", async () => {
    expect(await split("#version: 0.2\r\ns s \r\n  \r\na \u00a0\r\n", "assa")).toBe("a ss a");
  });

  it("decodes a FlatCat archive as it is told to", async () => {
    const data = Buffer.from("1 pöydä/STM + llä/SUF\n", "latin1");
    const archive = file.with(createTar([{ name: "analysis", data }]));
    await expect(readAnySegmenter(archive)).rejects.toThrow(/analysis:1: .*'encoding'/);
    const { model } = await readAnySegmenter(archive, "latin1");
    expect(model.morphs.map(([morph]) => morph)).toEqual(["pöydä", "llä"]);
  });

  it("closes one in a build", async () => {
    const folder = file();
    await build(stream("tassa sata\n"), folder, {
      segmenter: file.with("#version: 0.2\ns s\nt a\n"),
      marker: "both",
    });
    expect((await perplexity(folder, stream("ss atta\n"))).oov).toBe(0);
  });

  it("gives a clear error for a model that is cut off anywhere", async () => {
    const whole = readFileSync(fixture("unigram.model"));
    expect(await split(whole, "koulussa")).toBe("koulu ssa");
    for (const bytes of [Buffer.from(PICKLE_0), whole]) {
      for (let length = 0; length < bytes.length; length += 7) {
        const result = await split(bytes.subarray(0, length), "koulussa").catch((error) => error);
        expect(result instanceof MorphlmError || result.replaceAll(" ", "") === "koulussa").toBe(true);
      }
    }
  });
});
