import { spawn } from "node:child_process";
import { once } from "node:events";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  build,
  check,
  convert,
  estimate,
  loadModel,
  perplexity,
  score,
  segment,
} from "../../../src/index.js";
import { joinTokens } from "../../../src/morphs/markers/join.js";
import { MARKERS, STYLES } from "../../../src/morphs/markers/styles.js";
import { asText, inflectedText, markovTokens } from "../../support/corpora.js";
import { BIN, captured, fixture, linesIn, read, scratch, stream } from "../../support/files.js";
import { anyArpa, anySentences } from "../../support/models.js";
import { parseArpa, sum } from "../../support/naive.js";

const file = scratch();
const rowsOf = async (lm, text, options) =>
  linesIn(await captured((sink) => score(lm, stream(text), sink, options))).map((row) => row.split("\t"));

describe("a model in memory", () => {
  it("scores as the back-off formula says, from ARPA and from each converted file", async () => {
    await fc.assert(
      fc.asyncProperty(anyArpa, anySentences, async (arpa, sentences) => {
        const naive = parseArpa(arpa);
        const lms = [file.with(arpa), file(), file(), file()];
        await convert(lms[0], lms[1], { to: "probing" });
        await convert(lms[0], lms[2], { to: "trie" });
        await convert(lms[2], lms[3], { to: "arpa" });
        for (const lm of lms) {
          const [rows, loaded] = [await rowsOf(lm, asText(sentences)), await loadModel(lm)];
          sentences.forEach((tokens, at) => {
            const expected = naive.scoreSentence(tokens.map((token) => (token === "outo" ? "<unk>" : token)));
            expect(Number(rows[at][0])).toBeCloseTo(expected, 3);
            expect(loaded.score(tokens.join(" "))).toBeCloseTo(expected, 3);
          });
        }
      }),
      { numRuns: 60 },
    );
  });

  it("gives a line that is longer than the scorer's window the sum of its tokens", async () => {
    const [lm, text] = [file("long.arpa"), markovTokens(200, 30, 2).replaceAll("\n", " ")];
    await estimate(stream(markovTokens(300, 30)), lm, { order: 5 });
    const expected = (await loadModel(lm)).score(text);
    for (const to of ["arpa", "probing", "trie"]) {
      await convert(lm, file(`long.${to}.copy`), { to });
      expect(Number((await rowsOf(file(`long.${to}.copy`), text))[0][0])).toBeCloseTo(expected, 3);
    }
  });

  it("names the line of an n-gram that an unsorted file has twice", async () => {
    const arpa =
      "\\data\\\nngram 1=3\nngram 2=3\n\n\\1-grams:\n-1\t<s>\t0\n-1\t</s>\n-1\ta\t0\n\n\\2-grams:\n-0.5\ta </s>\n-0.2\t<s> a\n\n-0.7\ta </s>\n\\end\\\n";
    expect((await check(stream(arpa))).problems).toContainEqual(
      expect.objectContaining({ kind: "conflicting", line: 14 }),
    );
    const notes = [];
    expect((await loadModel(stream(arpa), { onNote: (note) => notes.push(note) })).score("a")).toBeCloseTo(
      -0.7,
    );
    expect(notes).toEqual([expect.stringContaining(':14: "a </s>" is listed twice')]);
  });
});

describe("score", () => {
  const lm = fixture("kenlm/lm.arpa");

  it("gives what KenLM's query does, for each line and each token", async () => {
    const rows = await rowsOf(lm, "talo ssa on yö\noutoa talo on\n\n", { perToken: true });
    expect(rows.map((row) => row.slice(1, 4).join())).toEqual(["5,4,0", "4,3,1", "1,0,0"]);
    [-1.89441, -4.753624, -1.204903].forEach((total, at) =>
      expect(Number(rows[at][0])).toBeCloseTo(total, 5),
    );
    expect(rows[1].slice(4).map((field) => field.replace(/ \S+$/, ""))).toEqual([
      "outoa 0",
      "talo 1",
      "on 2",
      "</s> 1",
    ]);
  });

  it("counts the words that join would give, in every style", async () => {
    const tokens = "a +a a+ +a+ a@@ ▁a a# <w> <unk> ▁ + <sil> [NOISE] a(2) <0xE2> ▁a▁b ‿, (‿".split(" ");
    const line = fc.array(fc.constantFrom(...tokens), { maxLength: 6 });
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...MARKERS),
        fc.array(line, { minLength: 30 }),
        async (marker, lines) => {
          const rows = await rowsOf(lm, asText(lines), { marker });
          expect(rows.map((row) => Number(row[2]))).toEqual(
            lines.map((line) => joinTokens(line, { style: STYLES[marker] }).length),
          );
        },
      ),
      { numRuns: 30 },
    );
  });

  it("counts a Hangul syllable as one letter, also when it is written by its parts", async () => {
    const [whole, parts] = await Promise.all(
      ["가\n", "\u1100+ \u1161\n"].map((text) => perplexity(lm, stream(text), { marker: "right" })),
    );
    const charactersPerWord = ({ wordPerplexity, bitsPerCharacter }) =>
      Math.log2(wordPerplexity) / bitsPerCharacter;
    expect(charactersPerWord(parts)).toBeCloseTo(charactersPerWord(whole));
  });

  it("takes raw text with a build folder, and sums to what perplexity says", async () => {
    const [folder, text] = [file(), inflectedText(20, 5).toUpperCase()];
    await build(stream(inflectedText(300)), folder, { lang: "fi", order: 3 });
    const rows = await rowsOf(folder, text);
    const { tokens, tokenPerplexity } = await perplexity(folder, stream(text));
    expect(sum(rows.map((row) => Number(row[1])))).toBe(tokens);
    expect(10 ** (-sum(rows.map((row) => Number(row[0]))) / tokens)).toBeCloseTo(tokenPerplexity, 4);
    expect(
      await rowsOf(`${folder}/lm.arpa`, await captured((sink) => segment(folder, stream(text), sink))),
    ).toEqual(rows);
    expect((await loadModel(folder)).score(linesIn(text)[3])).toBeCloseTo(Number(rows[3][0]), 5);
  });

  it("writes the same rows and sums on any number of threads", async () => {
    const text = file.with("talo ssa on yö\noutoa talo on pitkä ja iso\n".repeat(70_000));
    const expected = await score(lm, text, file("alone"), { threads: 1 });
    for (const model of [lm, fixture("kenlm/lm.probing")]) {
      expect(await score(model, text, file("shared"), { threads: 2 })).toEqual(expected);
      expect(read(file("shared")) === read(file("alone"))).toBe(true);
    }
  });

  it("can leave out the sentence's start and end", async () => {
    const [model, naive] = [await loadModel(lm), parseArpa(read(lm))];
    expect(model.score("talo on", { bos: false, eos: false })).toBeCloseTo(
      naive.logProb([], "talo") + naive.logProb(["talo"], "on"),
      5,
    );
  });

  it("answers each line of a pipe before the next comes", async () => {
    const child = spawn(process.execPath, [BIN, "score", lm, "--quiet"]);
    for (const [line, words] of [
      ["talo on", "2"],
      ["yö", "1"],
    ]) {
      child.stdin.write(`${line}\n`);
      expect(String(await once(child.stdout, "data")).split("\t")[2]).toBe(words);
    }
    child.stdin.end();
    expect((await once(child, "exit"))[0]).toBe(0);
  });
});
