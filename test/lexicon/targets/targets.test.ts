import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { check, joinWords, lexicon, loadSegmenter } from "../../../src/index.js";
import { Dictionary } from "../../../src/lexicon/pronunciations/dictionary.js";
import { loadProfile } from "../../../src/text/normalize/profile-file.js";
import { builderOf } from "../../support/builds.js";
import { inflectedText } from "../../support/corpora.js";
import { captured, read, scratch, stream } from "../../support/files.js";

const file = scratch();
const corpus = file.with(`${inflectedText(300)}linja-auto [noise] дом\n`);
const built = builderOf(file, corpus);

describe("targets", () => {
  it.each(["kenlm", "kaldi", "pocketsphinx", "flashlight", "pyctcdecode"])(
    "%s passes its own check, also with --size",
    async (target) => {
      for (const size of [undefined, 3000])
        expect((await check((await built({ target, size })).folder)).problems).toEqual([]);
    },
  );

  it.each([
    { target: "pocketsphinx", order: 6 },
    { target: "pocketsphinx", marker: "w" },
    { target: "kenlm", order: 7 },
    { target: "kaldi", marker: "bpe" },
    { target: "flashlight", marker: "left" },
    { target: "pyctcdecode", method: "baseline" },
    { target: "nemo" },
    { target: "icefall" },
    { target: "kaldi", blank: "x" },
  ])("refuses %o", async (options) => {
    await expect(built(options)).rejects.toMatchObject({ kind: "usage" });
  });

  it("refuses a phone that the acoustic model lacks, before reading the corpus", async () => {
    const options = { target: "pocketsphinx", phones: file.with("a\ne\ni\n") };
    await expect(built(options, file.with("%PDF-"))).rejects.toThrow(/lacks "b" \(in "b"\)/);
  });
});

// A model-written language: c is S before i and K elsewhere, x is two phones, h is silent, and -s is Z after a vowel or b.
const SOUNDS = { a: "AA", i: "IY", o: "OW", b: "B", t: "T", p: "P", x: "K S", h: "" };
const soundOf = (word) =>
  [...word]
    .map((letter, at) =>
      letter === "c"
        ? word[at + 1] === "i"
          ? "S"
          : "K"
        : letter === "s"
          ? /[aiob]/.test(word[at - 1])
            ? "Z"
            : "S"
          : SOUNDS[letter],
    )
    .filter(Boolean)
    .join(" ");
const SYLLABLES = [..."btpc"].flatMap((consonant) => [..."aio"].map((vowel) => consonant + vowel));
const ROOTS = SYLLABLES.flatMap((first) =>
  SYLLABLES.flatMap((second, at) => [`${first}${second}${["t", "b", "x", "hp"][at % 4]}`]),
);
const WORDS = ROOTS.flatMap((root) => [root, `${root}s`, `${root}o`]);
const dictionary = file.with(
  `;;; comment\n${WORDS.map((word) => `${word.toUpperCase()}  ${soundOf(word)}\n`).join("")}BABAT(2)  B T\n`,
);

describe("--dictionary", () => {
  it("trains a G2P that pronounces new words, with variants in order", async () => {
    const read = await Dictionary.read(dictionary, await loadProfile({}));
    const g2p = await read.g2p({});
    for (const word of ["cicatob", "bopicix", "tacohps"])
      expect(g2p.pronounce([...word], 3)[0]).toEqual({ phones: soundOf(word).split(" "), probability: 1 });
    expect(g2p.pronounce([..."tac"], 2, true, false).map(({ phones }) => phones.at(-1))).toEqual(["K", "S"]);
  });

  it.each([false, true])(
    "lets every word be said with its units' pronunciations (tagged: %s)",
    async (tagPronunciations) => {
      const { folder, lines } = await built(
        { lang: undefined, target: "pocketsphinx", dictionary, tagPronunciations, units: 12 },
        stream(WORDS.join("\n")),
      );
      const variantsOf = (unit) =>
        lines("lexiconp.txt")
          .filter((line) => line.startsWith(`${unit} `))
          .map((line) => line.split(" ").slice(2).join(" "));
      const { tokens } = await loadSegmenter(folder);
      for (const word of WORDS.filter((_, at) => at % 7 === 0)) {
        expect(soundOf(word)).toMatch(
          new RegExp(
            `^${tokens(word)
              .map((unit) => `(${variantsOf(unit).join("|")})`)
              .join(" ")}$`,
          ),
        );
        expect(joinWords(tokens(word), { marker: "both" })).toEqual([word]);
      }
      expect([variantsOf("+s"), variantsOf("+s#2")]).toEqual(
        tagPronunciations ? [["S"], ["Z"]] : [["S", "Z"], []],
      );
      expect(await captured((sink) => lexicon(folder, sink, { dictionary, target: "pocketsphinx" }))).toBe(
        read(join(folder, "lexicon.txt")),
      );
      expect(await captured((sink) => lexicon(join(folder, "lm.arpa"), sink, { dictionary }))).toMatch(
        /^\+s Z$/m,
      );
    },
  );
});
