import { writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { adapt, build, train } from "../../src/index.js";
import { output, read, scratch } from "../support/files.js";

const file = scratch();
const TEXT = "talo on iso\ntalo on pieni\nauto on iso\n";
const corpus = file.with(TEXT);
const WORDS = { method: "words", order: 2 };

describe("a setting's file that is a pipe", () => {
  function pipeOf(content) {
    const path = file();
    output("mkfifo", [path]);
    void writeFile(path, content);
    return path;
  }

  it.each([
    ["vocab", "talo\non\niso\n", "auto\non\npieni\n"],
    ["dev", "talo on iso\n", "auto on pieni\n"],
    ["exceptions", "talo t a\n", "talo l o\n"],
    ["dictionary", "talo t a l o\nauto a u t o\n", "talo T A L O\nauto A U T O\n"],
  ])("is read once, and never taken for the earlier one: --%s", async (key, first, second) => {
    const [folder, fresh] = [file(), file()];
    await build(corpus, folder, { ...WORDS, [key]: pipeOf(first) });
    const { reused } = await build(corpus, folder, { ...WORDS, [key]: pipeOf(second) });
    expect(reused).toContain("segmenter");
    await build(corpus, fresh, { ...WORDS, [key]: file.with(second) });
    for (const name of ["lm.arpa", "lexicon.txt"])
      expect(read(join(folder, name))).toBe(read(join(fresh, name)));
  });

  it.each(["segmenter", "continue"])("gives both the profile and the model: --%s", async (key) => {
    const [segmenter, folder, fresh] = [file(), file(), file()];
    await train(corpus, segmenter, { lang: "fi" });
    await build(corpus, folder, { [key]: pipeOf(read(segmenter)) });
    await build(corpus, fresh, { [key]: segmenter });
    expect(read(join(folder, "segmenter.json"))).toBe(read(join(fresh, "segmenter.json")));
  });

  it("is not opened again by adapt", async () => {
    const old = file();
    await build(corpus, old, { ...WORDS, dictionary: pipeOf("talo t a l o\nauto a u t o\n") });
    await expect(adapt(old, corpus, file())).rejects.toThrow("Give it with 'dictionary'");
  });
});

describe("adapt, run again", () => {
  it("follows edits to the old build's weighted lexicon and words", async () => {
    const [old, folder] = [file(), file()];
    await build(corpus, old, { ...WORDS, probabilities: true });
    await adapt(old, corpus, folder, { weight: 0.5 });
    const edit = (name, ...change) =>
      writeFileSync(join(old, name), read(join(old, name)).replace(...change));
    edit("lexiconp.txt", "talo 1.000", "talo 0.250");
    edit("words.txt", "pieni", "suuri");
    await adapt(old, corpus, folder, { weight: 0.5 });
    expect(read(join(folder, "lexiconp.txt"))).toContain("talo 0.250");
    expect(read(join(folder, "words.txt"))).toContain("suuri");
  });

  it("raises an added word that the segmenter kept whole already", async () => {
    const [old, folder, fresh, list] = [file(), file(), file(), file.with("uutuus\n")];
    await build(file.with(TEXT.repeat(300)), old, { order: 2, protect: list });
    await adapt(old, corpus, folder, { weight: 0 });
    const { reused } = await adapt(old, corpus, folder, { weight: 0, addWords: list });
    expect(reused).not.toContain("model");
    await adapt(old, corpus, fresh, { weight: 0, addWords: list });
    expect(read(join(folder, "lm.arpa"))).toBe(read(join(fresh, "lm.arpa")));
  });
});
