import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { MorphlmError, build, loadSegmenter, perplexity } from "../../../src/index.js";
import { fixture, scratch, stream } from "../../support/files.js";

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
