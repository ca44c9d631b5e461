import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { sum, tally } from "../../../../src/base/math/arrays.js";
import { logChoose, logFactorial } from "../../../../src/base/math/logs.js";
import { loadSegmenter, segment, train } from "../../../../src/index.js";
import { NestedCorpus } from "../../../../src/morphs/segmenters/methods/catmap/corpus.js";
import { modelOf } from "../../../../src/morphs/segmenters/methods/catmap/model.js";
import { restricted } from "../../../../src/morphs/segmenters/methods/catmap/parts.js";
import { letterCostsOf } from "../../../../src/morphs/segmenters/methods/catmap/prices.js";
import { Epoch } from "../../../../src/morphs/segmenters/methods/catmap/search.js";
import { TreeSegmenter } from "../../../../src/morphs/segmenters/methods/catmap/trees.js";
import {
  EDGE,
  NON_MORPHEME,
  PREFIX,
  STEM,
  SUFFIX,
} from "../../../../src/morphs/segmenters/methods/flatcat/categories.js";
import { LAST_RESORT } from "../../../../src/morphs/segmenters/methods/hmm.js";
import { Spelling } from "../../../../src/text/normalize/spelling.js";
import { inflectedText } from "../../../support/corpora.js";
import { captured, fixture, read, scratch, stream } from "../../../support/files.js";

const file = scratch();
const profile = JSON.parse(read(fixture("profile-v2.json")));
const spelling = new Spelling({ ...profile, letterGroups: ["ng"] });

/** The cost by its definition, from the words and their parts, with the round's fixed probabilities. */
function recount(corpus, { entries, prices }, letterCosts) {
  const [tokens, counts] = [[], new Map()];
  let cost = 0;
  const emit = (morph, category, times) => {
    tokens.push([morph, category, times]);
    const isNew = !counts.has(morph);
    tally(counts, morph, times);
    if (!isNew) return;
    const { left, right } = entries.get(morph);
    cost += Math.log(2 * 2.865 ** 2 * left * right);
    const parts = corpus.parts.get(morph);
    if (!parts) cost += sum([...corpus.texts[morph], ""].map((letter) => letterCosts.get(letter)));
    else cost += prices.categories[parts.categories[0]] + prices.transition(...parts.categories);
    parts?.morphs.forEach((part, at) => emit(part, parts.categories[at], 1));
  };
  for (const { morphs, categories, count } of corpus.words) {
    morphs.forEach((morph, at) => emit(morph, categories[at], count));
    [...categories, EDGE].forEach(
      (to, at) => (cost += count * prices.transition(categories[at - 1] ?? EDGE, to)),
    );
  }
  const total = sum(counts.values());
  for (const [morph, category, times] of tokens) {
    const ratio = entries.get(morph).shares[category] / Math.exp(-prices.categories[category]);
    cost += times * (Math.min(-Math.log(ratio), LAST_RESORT) - Math.log(counts.get(morph) / total));
  }
  return cost + logChoose(total - 1, counts.size - 1) - logFactorial(counts.size);
}

describe("the search", () => {
  const morph = fc.constantFrom(
    ..."talo kala talon kalassa talossakin ssa issa ssakin kin i n ga a -talo".split(" "),
  );
  const words = fc.array(
    fc.tuple(fc.array(morph, { minLength: 1, maxLength: 4 }), fc.constantFrom(1, 1, 2, 30)),
    {
      minLength: 1,
      maxLength: 50,
      size: "max",
    },
  );
  const steps = fc.array(fc.constantFrom("join", "split", "join", "split", "resegment", "unfold"), {
    minLength: 4,
    maxLength: 8,
  });

  it("keeps a running cost that equals a recount, and leaves that spell their word", () => {
    const changes = new Map();
    fc.assert(
      fc.property(words, steps, fc.constantFrom(1e-9, 2, 4, 1e9), (given, steps, perplexityThreshold) => {
        // The letter group "ng" may not be cut.
        const rows = given.filter(([morphs]) => !morphs.join(" ").includes("n g"));
        fc.pre(rows.length > 0);
        const texts = rows.map(([morphs]) => morphs.join(""));
        const corpus = new NestedCorpus(spelling, { perplexityThreshold });
        corpus.words = rows.map(([morphs, count]) => corpus.analysisOf(morphs, count));
        const letterCosts = letterCostsOf(texts);
        const leaves = (morph) => corpus.parts.get(morph)?.morphs.flatMap(leaves) ?? [corpus.texts[morph]];
        for (const step of steps) {
          corpus.decode(step === "resegment");
          if (step === "unfold") corpus.unfold();
          const round = new Epoch(corpus, letterCosts);
          if (step === "join") tally(changes, step, round.join(Infinity, ["-"]));
          if (step === "split") tally(changes, step, round.split(Infinity));
          expect(round.cost.total).toBeCloseTo(recount(corpus, round.cost, letterCosts), 5);
          expect(corpus.words.map(({ morphs }) => morphs.flatMap(leaves).join(""))).toEqual(texts);
        }
        const model = modelOf(corpus, "-");
        expect(model.morphs.filter(([morph]) => morph.includes("-", 1))).toEqual([]);
        const segmenter = new TreeSegmenter(model, spelling);
        for (const word of [...texts, "xkalanga😀ssa"])
          expect(segmenter.split(word).flatMap((morph) => spelling.letters(morph))).toEqual(
            spelling.letters(word),
          );
      }),
      { numRuns: 60, seed: 2005 },
    );
    expect(Math.min(changes.get("join"), changes.get("split"))).toBeGreaterThan(50);
  });

  it.each([
    [
      [PREFIX, PREFIX],
      [0.125, 0, 0, 0.875],
    ],
    [
      [SUFFIX, SUFFIX],
      [0, 0, 0.25, 0.75],
    ],
    [
      [STEM, SUFFIX],
      [0, 0.75, 0, 0.25],
    ],
    [
      [NON_MORPHEME, SUFFIX],
      [0.25, 0.25, 0.25, 0.25],
    ],
  ])("lets parts of categories %j restrict their entry", (categories, expected) => {
    const shares = [
      [0.5, 0.25, 0.25, 0],
      [0.125, 0.125, 0.75, 0],
    ];
    expect(
      restricted([0.25, 0.25, 0.25, 0.25], { morphs: [0, 1], categories }, (part) => shares[part]),
    ).toEqual(expected);
  });
});

describe("training", () => {
  const corpus = file.with(inflectedText(200));

  it("gives the same bytes for the same seed", async () => {
    const [first, second] = [file(), file()];
    for (const model of [first, second])
      await train(corpus, model, { method: "catmap", seed: 7, dampening: "log" });
    expect(JSON.parse(read(first)).model.parts).not.toEqual([]);
    expect(read(second)).toBe(read(first));
  });

  it.each([1e-9, 1e9])(
    "writes a sound model at a threshold of %d, past an overlong word",
    async (perplexityThreshold) => {
      const model = file();
      const text = stream(`talossa talolla autossa autolla ${"ö".repeat(150)}\n`);
      expect((await train(text, model, { method: "catmap", perplexityThreshold })).cost).toBeLessThan(
        Infinity,
      );
      expect((await loadSegmenter(model)).morphs("talolla")[0].join("")).toBe("talolla");
    },
  );

  it.each([
    [{ corpusWeight: 2 }, "'corpusWeight'"],
    [{ annotations: corpus }, "'annotations'"],
  ])("refuses what it has no use for (%#)", async (options, flag) => {
    await expect(train(corpus, file(), { method: "catmap", ...options })).rejects.toThrow(
      `no use for ${flag}`,
    );
  });
});

describe("a stored model", () => {
  const SHARES = { STM: [0, 1, 0, 0], SUF: [0, 0, 1, 0], ZZZ: [0, 0, 0, 1] };
  const rowsOf = (category, morphs) => morphs.split(" ").map((morph) => [morph, 1, ...SHARES[category]]);
  const stored = (parts, more = []) =>
    file.with(
      JSON.stringify({
        format: "morphlm-segmenter",
        version: 2,
        method: "catmap",
        profile,
        model: {
          morphs: [
            ...rowsOf("STM", "talo kissa kissan"),
            ...rowsOf("SUF", "i n ssa issa issan"),
            ...rowsOf("ZZZ", "k u -u"),
            ...more,
          ],
          transitions: new Array(25).fill(1),
          parts,
          forceSplit: "-",
        },
      }),
    );
  const PARTS = [
    ["issa", "i", "SUF", "ssa", "SUF"],
    ["issan", "issa", "SUF", "n", "SUF"],
    ["kissa", "k", "ZZZ", "issa", "SUF"],
    ["kissan", "kissa", "STM", "n", "SUF"],
  ];

  it.each([
    ["shows a tree", "taloissan", "talo/STM [[i/SUF ssa/SUF]/SUF n/SUF]/SUF"],
    ["stops before a non-morpheme", "kissan", "[kissa/STM n/SUF]/STM"],
    ["merges non-morphemes and unknown letters", "kuossa", "kuo/STM ssa/SUF"],
    ["keeps a forced split", "ku-uk", "ku/STM -uk/STM"],
  ])("%s", async (_, word, tree) => {
    const tags = await captured((sink) => segment(stored(PARTS), stream(word), sink, { tags: true }));
    expect(tags).toBe(`<w> ${tree} <w>\n`);
  });

  const chain = Array.from({ length: 101 }, (_, at) => [
    "k".repeat(at + 2),
    "k".repeat(at + 1),
    "STM",
    "k",
    "STM",
  ]);
  it.each([
    ["a cycle", [["issa", "kissa", "STM", "n", "SUF"], PARTS[2]], /parts of "issa" do not spell it/],
    [
      "an entry that is its own part",
      [["issa", "issa", "SUF", "", "SUF"]],
      /"issa" or a part of it is no morph/,
    ],
    ["parts that spell another entry", [["issa", "i", "SUF", "n", "SUF"]], /do not spell it/],
    ["a part that is no entry", [["talo", "tal", "STM", "o", "SUF"]], /is no morph/],
    ["two pairs of parts", [PARTS[0], PARTS[0]], /has parts twice/],
    ["an unknown category", [PARTS[0].with(2, "END")], /two parts and their categories/],
    ["endless nesting", chain, /nested too deep/],
  ])("is refused with %s", async (_, parts, cause) => {
    const model = stored(parts, rowsOf("STM", chain.map(([morph]) => morph).join(" ")));
    const { message } = await loadSegmenter(model).catch((error) => error);
    expect(message).toMatch(cause);
    expect(message).toContain(model);
  });
});
