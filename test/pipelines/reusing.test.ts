import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { adapt, build } from "../../src/index.js";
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

  it("is not opened again by adapt", async () => {
    const old = file();
    await build(corpus, old, { ...WORDS, dictionary: pipeOf("talo t a l o\nauto a u t o\n") });
    await expect(adapt(old, corpus, file())).rejects.toThrow("Give it with --dictionary");
  });
});
