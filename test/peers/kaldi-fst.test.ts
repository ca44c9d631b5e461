import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { build, loadSegmenter } from "../../src/index.js";
import { output, read, scratch } from "../support/files.js";
import { text } from "./data.js";

const file = scratch();
// Every letter of these is its own phone.
const SENTENCES = ["valtioneuvostossa on asia", "hallitusohjelmasta ei puhuta", "o", "virastotalomme"];

describe.each(["w", "left", "right", "both"])("the Kaldi lexicon with %s markers", (marker) => {
  const folder = file();
  const shell = (script, input) =>
    output("bash", ["-euo", "pipefail", "-c", script], { cwd: join(folder, "lang"), input });

  /** Whether the lexicon maps `phones` to `tokens`, or to anything if none are given. */
  function maps(phones, tokens) {
    const compile = (labels, symbols) => {
      const path = file();
      const acceptor = `${labels.map((label, at) => `${at} ${at + 1} ${label}\n`).join("")}${labels.length}\n`;
      shell(`fstcompile --acceptor --isymbols=${symbols} >${path}`, acceptor);
      return path;
    };
    const outputs = tokens ? `| fstcompose - ${compile(tokens, "words.txt")}` : "";
    return (
      shell(`fstcompose ${compile(phones, "phones.txt")} L.fst ${outputs} | fstconnect | fstprint`) !== ""
    );
  }
  const phonesOf = (word) =>
    [...word].map(
      (phone, at) =>
        `${phone}_${word.length === 1 ? "S" : at === 0 ? "B" : at === word.length - 1 ? "E" : "I"}`,
    );

  it("is the same in text and binary, and determinizes to a function with its disambiguation symbols", async () => {
    await build(text("fi-answers.train"), folder, {
      lang: "fi",
      target: "kaldi",
      marker,
      order: 2,
      units: 1500,
    });
    shell(
      `for L in L L_disambig; do
        fstcompile --isymbols=phones.txt --osymbols=words.txt --keep_state_numbering $L.fst.txt | fstarcsort >theirs.fst
        fstarcsort $L.fst | fstprint | sort | cut -f 1-4 | cmp - <(fstprint theirs.fst | sort | cut -f 1-4)
      done`,
    );
    expect(read(join(folder, "lang/L_disambig.fst.txt"))).not.toMatch(/^\d+\t\d+\t<eps>/m);
    expect(shell("fstdeterminize L_disambig.fst | fstinfo")).toMatch(/input deterministic\s+y/);
  });

  it("maps phones to the segmenter's tokens, with silence only between words", async () => {
    const { tokens, morphs } = await loadSegmenter(folder);
    for (const sentence of SENTENCES) {
      const words = sentence.split(" ").map(phonesOf);
      expect(maps(words.flat(), tokens(sentence))).toBe(true);
      expect(maps(words.flat(), tokens(`${sentence} on`))).toBe(false);
      expect(maps(["SIL", ...words.flatMap((phones) => [...phones, "SIL"])], tokens(sentence))).toBe(true);
    }
    const [[first, ...rest]] = morphs("virastotalomme");
    expect(rest).not.toEqual([]);
    expect(maps(phonesOf("virastotalomme").toSpliced(first.length, 0, "SIL"))).toBe(false);
    expect(maps(phonesOf("virastotalomme").slice(0, first.length))).toBe(false);
  });
});
