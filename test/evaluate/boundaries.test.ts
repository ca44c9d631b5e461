import { describe, expect, it } from "vitest";
import { compare, evaluate, loadSegmenter, train } from "../../src/index.js";
import { fixture, scratch, stream } from "../support/files.js";

const file = scratch();
/** A segmenter that knows only these splits. */
const splitting = (...words) => file.with(words.map((word) => `1 ${word.replaceAll(" ", " + ")}\n`).join(""));
const model = splitting("talo ssa", "auto ssakin", "on");

describe("evaluate", () => {
  it.each([
    ["Morfessor", "talossa talo ssa, ta lossa\nautossakin auto ssa kin\non on\nmies mieh\n"],
    [
      "Morpho Challenge",
      "talossa\ttalo:talo_N ssa:+INE\nautossakin\tauto:auto_N ssa:+INE ~:+SG kin:kin_CLI\non\ton:olla_V\nmies\tmieh:mies_N\n",
    ],
    ["quoted", '"talossa"\t"talo ssa"\n"autossakin"\t"auto ssa kin"\n"on"\t"on"\n"mies"\t"mieh"\n'],
    ["CSV", 'talossa,"talo ssa, ta lossa"\nautossakin,auto ssa kin\non,on\nmies,mieh\n'],
    ["semicolons", "talossa;talo ssa;x\nautossakin;auto ssa kin;x\non;on;x\nmies;mieh;x\n"],
    ["the word last", "talo ssa\ttalossa\nauto ssa kin\tautossakin\non\ton\nmieh\tmies\n"],
    [
      "SIGMORPHON",
      "talossa\ttalo @@ssa\t100\nautossakin\tauto @@ssa @@kin\t100\non\ton\t000\nmies\tmieh @@s\t100\n",
    ],
  ])("reads %s, and names the analyses that do not spell their word", async (_, gold) => {
    const score = await evaluate(model, stream(gold));
    expect(score).toMatchObject({
      words: 3,
      skippedLines: [4],
      precision: 1,
      recall: 2.5 / 3,
      pairs: { recall: 0 },
    });
  });

  it("gives --encoding to every file", async () => {
    const latin1 = (text) => file.with(Buffer.from(text, "latin1"));
    const [other, gold] = [latin1("1 yö + llä\n"), latin1("yöllä\työ llä\n")];
    const options = { encoding: "latin1" };
    const score = await evaluate(other, gold, { ...options, versus: other, counts: latin1("3 yöllä\n") });
    expect(score).toMatchObject({ f1: 1, versus: { f1: 1 } });
    const dilemmas = latin1("(Ä 2 0 1)\n");
    expect((await evaluate(other, latin1("yö.llä Ä\n"), { ...options, dilemmas })).theories).toEqual({
      Ä: 1,
    });
    for (const flags of [options, { encoding: "koi8-r", annotationsEncoding: "latin1" }]) {
      const table = file();
      await train(stream("talo\n"), table, { ...flags, method: "table", annotations: gold });
      expect((await loadSegmenter(table)).morphs("yöllä")).toEqual([["yö", "llä"]]);
    }
    const recipes = { ...options, method: "table", annotations: gold, segmenter: other };
    const text = file.with(
      Array.from({ length: 300 }, (_, at) => `yöllä ${"la".repeat(at % 20)} a${at}\n`).join(""),
    );
    const comparison = await compare(text, file(), { ...recipes, marker: "w", order: 2 });
    expect(JSON.stringify(comparison)).toContain("table");
  });

  it.each([
    ["(X 2 0 1)\n", "", /no word that could be split/],
    ["(X 2 0 1)\n", "talo++ssa\n", /:1: .* not between two letters/],
    ["(X 2 0)\n(X 2 1)\n", "talo.ssa X\n", /:2: the label "X" is there twice/],
    ["", "talo+ssa\n", /no dilemmas/],
  ])("refuses the dilemmas %j with the gold %j", async (dilemmas, gold, message) => {
    await expect(evaluate(model, file.with(gold), { dilemmas: file.with(dilemmas) })).rejects.toThrow(
      message,
    );
  });

  it("pools boundaries over tokens", async () => {
    const gold = () => stream("talossa talo ssa\nautossakin auto ssa kin\ntalossa talo ssa\n");
    expect((await evaluate(model, gold(), { over: "tokens" })).recall).toBe(3 / 4);
    expect((await evaluate(model, gold(), { counts: file.with("8 talossa\n1 autossakin\n") })).recall).toBe(
      9 / 10,
    );
  });

  it("scores pairs of words by the morphemes that they share", async () => {
    const gold = stream("talon\ttalo:talo n:+GEN\nauton\tauto:auto n:+GEN\nsanon\tsano:sanoa n:+SG1\n");
    const { pairs } = await evaluate(splitting("talo n", "auto n", "sano n"), gold);
    expect(pairs).toEqual({ precision: 1 / 3, recall: 1, f1: 0.5 });
  });

  it("tests one model against another", async () => {
    const words = [..."abcdefghij"].map((letter) => `${letter.repeat(3)} x`);
    const gold = stream(words.map((word) => `${word.replace(" ", "")}\t${word}\n`).join(""));
    const { versus } = await evaluate(splitting(...words), gold, {
      versus: splitting(...words.map((word) => word.replace(" ", ""))),
    });
    expect(versus).toMatchObject({ f1: 0, p: 2 / 2 ** 10 });
  });

  it("picks the theory that agrees most, as in Nouri's worked example", async () => {
    const outputs = ["aaaaa", "bbbbb", "ccccc", "ddD dd", "eeE ee", "ff F fF", "gg G gG"].map((text, at) =>
      text.replace(/[A-Z]/g, () => String(at)),
    );
    const gold = outputs
      .map((text) => text.replaceAll(" ", "").replace(/(..)(.)(..)/, "$1.$2.$3 Z\n"))
      .join("");
    const score = await evaluate(splitting(...outputs), stream(gold), {
      dilemmas: file.with("(Z 4 0 1 2 3)\n"),
    });
    expect(score.theories).toEqual({ Z: 1 });
    expect(
      [score.accuracy, score.precision, score.recall, score.f1].map((value) => value.toFixed(2)),
    ).toEqual(["0.82", "0.67", "0.57", "0.62"]);
  });
});

it("takes a header over gold words for no faulty line", async () => {
  const gold = stream("Word;Segmentation\ntalossa;talo ssa\n");
  expect(await evaluate(fixture("build-v1"), gold, { strict: true })).toMatchObject({
    words: 1,
    skippedLines: [],
  });
});
