import { beforeAll, describe, expect, it } from "vitest";
import { build, loadModel, rescore } from "../../../src/index.js";
import { inflectedText } from "../../support/corpora.js";
import { captured, linesIn, read, scratch, stream } from "../../support/files.js";

const file = scratch();
const folder = file("m");
beforeAll(() => build(stream(inflectedText(300)), folder, { lang: "fi", order: 3 }));

const LISTS = {
  a: [
    ["Talussa, kissa.", -3],
    ["Talossa, kissa.", -3.2],
  ],
  b: [
    ["C++ #2 +358 auto+", -2.5],
    ["", -400],
  ],
};
const rows = (line) =>
  Object.entries(LISTS)
    .flatMap(([id, list]) => list.map(([text, score]) => `${line(id, text, score)}\n`))
    .join("");
const best = (text, options, name) => captured((sink) => rescore(folder, file(name, text), sink, options));
const BEST = "a Talossa, kissa.\nb C++ #2 +358 auto+\n";
const NUMBERED = BEST.replace("a ", "0 ").replace("b ", "1 ");
const records = (listOf) =>
  Object.entries(LISTS)
    .map(([id, list]) => `${JSON.stringify(listOf(id, list))}\n`)
    .join("");
const pairs = rows((_, text, score) => `${text}\t${score}`);

describe("lists of written text", () => {
  it.each([
    ["a record for each hypothesis", rows((id, text, score) => JSON.stringify({ id, text, score })), BEST],
    [
      "records of lists",
      records((id, list) => ({ id, nbest: list.map(([text, score]) => ({ text, score })) })),
      BEST,
    ],
    ["records of pairs without ids", records((_, hypotheses) => ({ hypotheses })), NUMBERED],
    [
      "NeMo's records",
      rows((id, pred_text, score) => JSON.stringify({ id, text: "talo", pred_text, score })),
      BEST,
    ],
    [
      "CTranslate2's two lists",
      records((id, list) => ({
        id,
        hypotheses: list.map(([text]) => text),
        scores: list.map(([, score]) => score),
      })),
      BEST,
    ],
    [
      "segments",
      rows((id, text, score) => JSON.stringify({ path: "a", start: id === "a" ? 0 : 30, text, score })),
      BEST.replace("b ", "a@30 "),
    ],
    ["quoted cells", `"id"\t"text"\t"score"\n${rows((...cells) => `"${cells.join('"\t"')}"`)}`, BEST],
    ["three columns", rows((...cells) => cells.join("\t")), BEST],
    ["a header", `Score\tID\tText\n${rows((id, text, score) => `${score}\t${id}\t${text}`)}`, BEST],
    ["empty lines between lists", pairs.replace("C++", "\nC++"), NUMBERED],
  ])("are read from %s, and their text stays text", async (_, text, expected) => {
    expect(await best(text)).toBe(expected);
    expect(await best(`\ufeff${text.replaceAll("\n", "\r\n")}`)).toBe(expected);
  });

  it("need a size if they have no ids, unless the file is one list", async () => {
    expect(await best(pairs, { listSize: 2 })).toBe(NUMBERED);
    await expect(best(pairs)).rejects.toMatchObject({ line: 3, option: "listSize" });
    await expect(best(pairs, { listSize: 3 })).rejects.toThrow(/does not divide/);
    expect(await best("# talo\t-1.5\nauto\t-90\n", {}, "utt7.tsv")).toBe("utt7 # talo\n");
  });

  it.each([
    ['{"id": "a", "text": "talo"}\n', /has no "score"/],
    ['{"id": "a", "score": -1}\n', /has no "text"/],
    ['{"id": "a", "text": "talo", "score": NaN}\n', /is not a number/],
    ['{"id": "a", "text": "talo", "score": -1}\n{"text": "auto", "score": -2}\n', /has no id/],
    ['[\n{"id": "a", "text": "talo", "score": -1}\n]\n', /not a JSON record/],
    ['{"id": "a", "nbest": [["talo", -1]]}\n'.repeat(2), /two lists of "a"/],
    ["talo\t-1,5\n", /is not a number/],
    ["a\ttalo\t-1.5\nauto\t-2.5\n", /does not have 3 columns/],
    ["my clip\ttalo\t-1.5\n", /'format' jsonl/],
  ])("are refused as %j", (text, message) => expect(best(text)).rejects.toThrow(message));

  it("are judged by the build's profile, and in order if they have no ids", async () => {
    const [notes, ref] = [[], file.with("talossa kissa\nkala\n")];
    const options = { ref, listSize: 1, onNote: (_, { code }) => notes.push(code) };
    const { wer } = await rescore(folder, file.with("Talossa, kissa.\t-1.5\nKala!\t-1.0\n"), file(), options);
    expect([wer, notes]).toEqual([0, ["ids-differ"]]);
  });

  it("get a note if their scores look like costs", async () => {
    await expect(best("u\ttalo\t3.0\nu\ttalu\t9.2\n", { strict: true })).rejects.toThrow(/look like costs/);
  });

  it("are written reranked, and read back to the same scores", async () => {
    const weights = { lmWeight: 0.5, insertionPenalty: -2 };
    await rescore(folder, file.with(rows((...cells) => cells.join("\t"))), file("out.jsonl"), weights);
    const [first, second] = linesIn(read(file("out.jsonl"))).map((line) => JSON.parse(line));
    const language = Math.LN10 * (await loadModel(folder)).score("talossa kissa");
    expect(first).toEqual({
      id: "a",
      text: "Talossa, kissa.",
      acoustic: -3.2,
      language: expect.closeTo(language, 4),
      score: expect.closeTo(-3.2 + 0.5 * language + 4, 4),
    });
    expect(second.text).toBe("Talussa, kissa.");
    expect(await best(read(file("out.jsonl")), { ...weights, format: "jsonl" })).toBe(
      read(file("out.jsonl")),
    );
    expect(await best(await best(read(file("out.jsonl")), { ...weights, nbest: 2 }), weights)).toMatch(
      /^a Talossa, kissa.\n/,
    );
  });

  it("get default weights that suit sums and means alike, and that favour no length", async () => {
    const list = [
      ["Talossa kissa autossa koira.", -4],
      ["Talossa kissa.", -5],
      ["Продолжение следует.", -5],
    ];
    for (const scale of [1, 1 / 20]) {
      const text = list.map(([text, score]) => `u\t${text}\t${(scale * score).toFixed(3)}\n`).join("");
      expect(await best(text)).toBe("u Talossa kissa autossa koira.\n");
    }
  });

  it("keep the default weights if tuning gains no more than chance", async () => {
    // The weight that mends three utterances spoils two.
    const ids = ["a", "b", "c", "d", "e"];
    const text = ids.map((id) => `${id}\ttalussa\t-1.0\n${id}\ttalossa\t-30.0\n`).join("");
    const tuned = async (right) => {
      const [notes, ref] = [
        [],
        file.with(ids.map((id, at) => `${id} tal${at < right ? "o" : "u"}ssa\n`).join("")),
      ];
      const { wer } = await rescore(folder, file.with(text), file(), {
        ref,
        onNote: (_, { code }) => notes.push(code),
      });
      return [wer, notes];
    };
    expect(await tuned(3)).toEqual([0.6, ["default-used"]]);
    expect(await tuned(5)).toEqual([0, []]);
  });
});
