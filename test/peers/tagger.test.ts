import { describe, expect, it } from "vitest";
import { BIN, output, scratch } from "../support/files.js";
import { data } from "./data.js";

const file = scratch();
const treebank = (part) => data("data/treebanks", `tdt.${part}.tsv.xz`);
const morphlm = (...args) => JSON.parse(output(process.execPath, [BIN, ...args, "--json"]));

describe("the tagger on the Turku Dependency Treebank", () => {
  it("finds over 93% of the development part's tags and lemmas after two passes", () => {
    const model = file();
    expect(morphlm("train-tagger", treebank("train"), "--passes", "2", "-o", model).words).toBe(145_775);
    const { accuracy } = morphlm("tag", "-m", model, "--score", treebank("dev"), "-o", file());
    expect(accuracy.words).toBe(18_060);
    expect(accuracy.tags).toBeGreaterThan(0.93);
    expect(accuracy.lemmas).toBeGreaterThan(0.93);
    expect(accuracy.unseen.tags).toBeGreaterThan(0.77);
  });
});
