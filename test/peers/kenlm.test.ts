import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { build, convert, perplexity, segment } from "../../src/index.js";
import { linesIn, output, read, run, scratch } from "../support/files.js";
import { text } from "./data.js";

const file = scratch();
const hasQuery = spawnSync("query", ["-h"]).error === undefined;

describe.each([{ order: 3 }, { order: 3, size: 40_000, marker: "both" }])(
  "a model built with %o",
  (options) => {
    const [folder, tokens] = [file(), file()];
    const arpa = `${folder}/lm.arpa`;
    beforeAll(async () => {
      await build(text("fi-answers.train"), folder, { lang: "fi", ...options });
      await segment(folder, text("fi-books.dev"), tokens);
    });

    // Debian ships KenLM's build_binary under this name, compiled for trigrams.
    it.each(["probing", "trie"])("is the same %s file as KenLM makes of it", async (to) => {
      const [ours, theirs] = [file(), file()];
      await convert(arpa, ours, { to });
      expect(run("libime_slm_build_binary", [to, arpa, theirs]).stderr).toContain("SUCCESS");
      expect(readFileSync(ours).equals(readFileSync(theirs))).toBe(true);
      expect(await perplexity(theirs, tokens)).toEqual(await perplexity(arpa, tokens));
    });

    it.runIf(hasQuery).each(["probing", "trie"])("has our perplexity in query, as a %s file", async (to) => {
      const binary = file();
      await convert(arpa, binary, { to });
      const input = `${linesIn(read(tokens)).filter(Boolean).join("\n")}\n`;
      const theirs = Number(
        /including OOVs:\s+(\S+)/.exec(output("query", ["-v", "summary", binary], { input }))[1],
      );
      expect(theirs / (await perplexity(arpa, tokens)).tokenPerplexity).toBeCloseTo(1, 5);
    });
  },
);
