import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { editDistance } from "../../../src/base/math/edits.js";
import { combine, join, joinWords, rescore } from "../../../src/index.js";
import { isSilent, withoutVariantNumber } from "../../../src/morphs/markers/roles.js";
import { MARKERS } from "../../../src/morphs/markers/styles.js";
import { findRegions } from "../../../src/recognize/lattice/regions.js";
import { builderOf } from "../../support/builds.js";
import { inflectedText } from "../../support/corpora.js";
import { captured, linesIn, read, scratch, stream } from "../../support/files.js";
import {
  allPaths,
  anyLattice,
  bestScores,
  flatArpa,
  htkText,
  kaldiText,
  latticeOf,
  parseLattice,
} from "../../support/lattices.js";
import { anyArpa } from "../../support/models.js";
import { parseArpa, sum } from "../../support/naive.js";

const file = scratch();
const UNITS = ["a", "b", "c", "ä"];
const MORPHS = {
  w: ["a", "b", "ab", "<w>", "<w>"],
  left: ["a", "b", "+a", "+b", "ab"],
  right: ["a", "b", "a+", "b+", "ab"],
  both: ["a", "ab", "a+", "+b", "+a+"],
  spm: ["▁a", "▁b", "a", "b", "▁ab"],
};
const PLAIN = { lmWeight: 1, insertionPenalty: 0, beam: 1000 };
const anyFormat = fc.constantFrom(htkText, kaldiText);
const searched = (arpa, text, options) =>
  captured((sink) => rescore(stream(arpa), stream(text), sink, { ...PLAIN, ...options }));
const scoresIn = (list) =>
  new Map(
    linesIn(list)
      .map((line) => line.split(" ||| "))
      .map(([, text, , total]) => [text, Number(total)]),
  );

function expectScores(found, wanted) {
  expect([...found.keys()].sort()).toEqual([...wanted.keys()].sort());
  for (const [text, score] of wanted) expect(found.get(text)).toBeCloseTo(score, 2);
}

describe("against a list of all paths", () => {
  it("any model gives each sentence its best score, in order", () =>
    fc.assert(
      fc.asyncProperty(anyArpa, anyLattice(UNITS), anyFormat, async (arpa, lattice, write) => {
        const { scoreSentence } = parseArpa(arpa);
        const options = { lmWeight: 2, insertionPenalty: 0.5, nbest: 5000, marker: "right" };
        const found = scoresIn(await searched(arpa, write(lattice), options));
        const scoreOf = ({ tokens, acoustic }) =>
          (acoustic - 0.5 * tokens.length) / 2 + Math.LN10 * scoreSentence(tokens);
        expectScores(
          found,
          bestScores(allPaths(lattice), ({ tokens }) => tokens.join(" "), scoreOf),
        );
        expect([...found.values()]).toEqual([...found.values()].sort((a, b) => b - a));
      }),
      { numRuns: 100 },
    ));

  it("--first-pass takes the graph's model out of Kaldi's costs", () =>
    fc.assert(
      fc.asyncProperty(anyArpa, anyArpa, anyLattice(UNITS), async (first, second, lattice) => {
        const [old, fresh] = [first, second].map(parseArpa);
        const options = { firstPass: file.with(first), nbest: 5000, marker: "right" };
        const scoreOf = ({ tokens, acoustic, language }) =>
          acoustic + language + Math.LN10 * (fresh.scoreSentence(tokens) - old.scoreSentence(tokens));
        expectScores(
          scoresIn(await searched(second, kaldiText(lattice), options)),
          bestScores(allPaths(lattice), ({ tokens }) => tokens.join(" "), scoreOf),
        );
      }),
      { numRuns: 40 },
    ));

  const ODD_TOKENS = "a +a a+ +a+ a@@ ▁a a# <w> <unk> <unk> ▁ + <sil> a(2) <0xE2> ▁a▁b".split(" ");
  it.each([
    ...Object.entries(MORPHS).map(([marker, morphs]) => [marker, [...morphs, "<unk>"]]),
    ...MARKERS.map((marker) => [marker, ODD_TOKENS]),
  ])("join keeps the sentences and scores of --marker %s (%#)", (marker, morphs) =>
    fc.assert(
      fc.asyncProperty(anyLattice(morphs), anyFormat, async (lattice, write) => {
        const text = await captured((sink) => join(stream(write(lattice)), sink, { marker, beam: 1000 }));
        const scoreOf = ({ acoustic, language }) => acoustic / (write === htkText ? 15 : 10) + language;
        expectScores(
          bestScores(allPaths(parseLattice(text)), ({ tokens }) => tokens.join(" "), scoreOf),
          bestScores(allPaths(lattice), ({ tokens }) => wordsOf(tokens, marker).join(" "), scoreOf),
        );
      }),
      { numRuns: 60 },
    ),
  );

  const anyReference = fc.array(fc.constantFrom("a", "b", "ab", "aab", "ba"), { minLength: 1, maxLength: 4 });
  it.each(["w", "left", "right", "spm"])(
    "the oracle of --marker %s is exact, and its regions sum up",
    (marker) =>
      fc.assert(
        fc.asyncProperty(anyLattice(MORPHS[marker]), anyReference, async (lattice, reference) => {
          const [regions, paths] = [file(), allPaths(lattice)];
          const { oracleWer } = await rescore(
            stream(flatArpa([...new Set(MORPHS[marker])])),
            stream(htkText(lattice)),
            file(),
            {
              ...{ ...PLAIN, marker, regions },
              ref: file.with(`u ${reference.join(" ")}\n`),
            },
          );
          const errorsOf = ({ tokens }) => editDistance(reference, wordsOf(tokens, marker));
          const fewest = Math.min(...paths.map(errorsOf));
          expect(oracleWer * reference.length).toBeCloseTo(fewest);

          const best = (some) =>
            Math.max(...some.map(({ acoustic, tokens }) => acoustic - Math.LN10 * tokens.length));
          const rows = linesIn(read(regions))
            .slice(1)
            .map((line) => line.split("\t"));
          expect(sum(rows.map((row) => +row[7] + +row[8] - row[9] - row[10]))).toBeCloseTo(
            best(paths) - best(paths.filter((path) => errorsOf(path) === fewest)),
            1,
          );
        }),
        { numRuns: 50 },
      ),
  );
});

it("blames the worked region of Hirsimäki and Kurimo (2009) on the acoustic model", () => {
  const step = (text, acoustic, language) => ({
    token: text,
    text,
    span: text,
    start: 0,
    end: 1,
    acoustic,
    language,
  });
  const same = step(" on", -50, -20);
  expect(
    findRegions([step(" tien", -386.1, -217.45), same], [step(" tie", -398.3, -214.01), same]),
  ).toMatchObject([{ blame: "acoustic", letterErrors: 1 }]);
});

describe("--consensus", () => {
  const arpa = flatArpa(["a+", "+b", "+c", "d", "e", "f", "x+", "+y"]);
  const lattice = (shares) =>
    htkText(
      latticeOf(Object.fromEntries(Object.entries(shares).map(([text, share]) => [text, Math.log(share)]))),
    );

  it("picks each word by the sum of its paths, which is its confidence", async () => {
    const text = lattice({ "a+ +b d": 0.4, "a+ +c e": 0.35, "x+ +y e": 0.25 });
    expect(await searched(arpa, text)).toBe("u ab d\n");
    const rows = linesIn(await searched(arpa, text, { consensus: true, format: "ctm" }));
    expect(rows.map((row) => row.split(" ").slice(4).join(" "))).toEqual(["ab 0.400", "e 0.600"]);
  });

  it("forms no word that no path has", async () => {
    const text = lattice({ "a+ +b": 0.3, "a+ +c": 0.25, "x+ +y": 0.45 });
    expect(await searched(arpa, text, { consensus: true })).toBe("u xy\n");
  });

  it.each([
    ["left", "d <unk> +b +c", ["0.00 0.10 d", "0.10 0.10 <unk>", "0.20 0.20 bc"]],
    ["right", "a+ <unk> d", ["0.00 0.10 a", "0.10 0.10 <unk>", "0.20 0.10 d"]],
    ["spm", "▁of▁the ▁cat", ["0.00 0.10 of", "0.10 0.00 the", "0.10 0.10 cat"]],
  ])("gives each word its own time in --marker %s: %s", async (marker, tokens, rows) => {
    const ctm = await searched(arpa, lattice({ [tokens]: 1 }), { marker, consensus: true, format: "ctm" });
    expect(linesIn(ctm)).toEqual(rows.map((row) => `u 1 ${row} 1.000`));
  });

  it("has lists that combine takes", async () => {
    const list = await searched(arpa, lattice({ "a+ +b d": 0.4, "a+ +b e": 0.3, "x+ +y e": 0.3 }), {
      nbest: 3,
    });
    expect(
      await captured((sink) => combine([file.with(list), file.with(list)], sink, { metric: "wer" })),
    ).toContain("ab e");
  });
});

it("tunes the weights on references, and writes CTM", async () => {
  const arpa = flatArpa(["a+", "+b", "+c"], { "+b": -0.1 });
  const text = htkText(latticeOf({ "a+ +c": -10, "a+ +b": -50 }));
  const summary = await rescore(stream(arpa), stream(text), file(), { ref: file.with("u ab\n") });
  expect(summary).toMatchObject({ werBefore: 1, wer: 0, oracleWer: 0, changed: 1 });
  expect(await searched(arpa, text, { lmWeight: summary.lmWeight, format: "ctm" })).toBe(
    "u 1 0.00 0.40 ab\n",
  );
});

it("writes the format that the output's ending shows", async () => {
  await rescore(stream(flatArpa(["a"])), stream(htkText(latticeOf({ a: 0 }))), file("best.ctm.gz"));
  expect(gunzipSync(readFileSync(file("best.ctm.gz"))).toString()).toBe("u 1 0.00 0.10 a\n");
});

it("searches each lattice with its own weights, in any order", async () => {
  const arpa = flatArpa(["a", "b"], { b: -0.1 });
  const [light, heavy] = [1, 20].map((weight) =>
    htkText(latticeOf({ a: 0, b: -10 }), `u${weight}`).replace("\nN=", `\nlmscale=${weight}\nN=`),
  );
  for (const text of [light + heavy, heavy + light]) {
    const notes = [];
    const best = await searched(arpa, text, { lmWeight: undefined, onNote: (note) => notes.push(note) });
    expect(linesIn(best).sort()).toEqual(["u1 a", "u20 b"]);
    expect(notes.join()).toContain("weights differ");
  }
});

it("has a build of other units score the lattice's words", async () => {
  const { folder } = await builderOf(file, stream(inflectedText(300)))({ order: 3 });
  const text = htkText(latticeOf({ "tal+ +ossa": -1, "tal+ +sosa": 0 }));
  expect(await captured((sink) => rescore(folder, stream(text), sink))).toBe("u talossa\n");
});

it("lets no unknown word of a word model win by being long", async () => {
  const corpus = stream(inflectedText(300));
  const { folder } = await builderOf(file, corpus)({ order: 2, method: "words", units: 40 });
  const text = htkText(latticeOf({ "talo auto": 0, "talo+ +auto+ +x": 0 }));
  expect(await captured((sink) => rescore(folder, stream(text), sink))).toBe("u talo auto\n");
});

/** A lattice is a recognizer's, so its tags go. */
function wordsOf(tokens, marker) {
  return joinWords(
    tokens.map(withoutVariantNumber).filter((token) => !isSilent(token)),
    { marker },
  );
}
