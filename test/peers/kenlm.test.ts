import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { build, convert, perplexity, score, segment } from "../../src/index.js";
import { captured, linesIn, output, read, run, scratch } from "../support/files.js";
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

    it.each([2, 8, 13])("is the same trie as KenLM makes of it with %i bits", async (quantize) => {
      const [ours, theirs] = [file(), file()];
      await convert(arpa, ours, { quantize });
      const flags = `-q ${quantize} -b ${quantize} -a 255 trie`.split(" ");
      expect(run("libime_slm_build_binary", [...flags, arpa, theirs]).stderr).toContain("SUCCESS");
      expect(readFileSync(ours).equals(readFileSync(theirs))).toBe(true);
    });

    it
      .runIf(hasQuery)
      .each(["-q 8 trie", "-q 7 -b 3 -a 255 trie", "-a 3 trie", "-v -q 8 -a 255 trie", "-v probing"])(
      "has query's score for each line, after build_binary %s",
      async (flags) => {
        const binary = file();
        expect(run("libime_slm_build_binary", [...flags.split(" "), arpa, binary]).stderr).toContain(
          "SUCCESS",
        );
        const theirs = output("query", ["-v", "sentence", binary], { input: read(tokens) }).match(
          /(?<=Total: )\S+/g,
        );
        const ours = linesIn(await captured((sink) => score(binary, tokens, sink)));
        expect(ours).toHaveLength(theirs.length);
        // KenLM adds up in single precision.
        ours.forEach((row, at) => expect(parseFloat(row) / Number(theirs[at])).toBeCloseTo(1, 4));
      },
    );

    it.runIf(hasQuery).each([{ to: "probing" }, { to: "trie" }, { quantize: 8 }])(
      "has our perplexity in query, converted with %o",
      async (format) => {
        const binary = file();
        await convert(arpa, binary, format);
        const input = `${linesIn(read(tokens)).filter(Boolean).join("\n")}\n`;
        const theirs = Number(
          /including OOVs:\s+(\S+)/.exec(output("query", ["-v", "summary", binary], { input }))[1],
        );
        expect(
          theirs / (await perplexity(format.quantize ? binary : arpa, tokens)).tokenPerplexity,
        ).toBeCloseTo(1, 5);
      },
    );
  },
);
