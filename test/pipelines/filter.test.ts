import { beforeAll, describe, expect, it } from "vitest";
import { build, filter, perplexity } from "../../src/index.js";
import { inflectedText } from "../support/corpora.js";
import { captured, linesIn, read, scratch, stream } from "../support/files.js";

const file = scratch();
const [folder, other] = [file("m"), file("other")];
const OTHER = "hallitus antoi esityksen eduskunnalle\nministeriö valmistelee esitystä\n";
beforeAll(async () => {
  await build(stream(inflectedText(400)), folder, { lang: "fi", order: 3 });
  await build(stream(OTHER.repeat(20) + inflectedText(5)), other, { lang: "fi", order: 3 });
});

const GOOD = ["Talossa, auto.", "Koulun kirja!"];
const JUNK = [
  "Бүгін ауа райы жақсы",
  "www.example.com/a?b=1",
  "1000000 2000",
  "!!! ... ???",
  "<div> <br>",
  "😀😀",
];
const run = (text, options, name) =>
  captured((sink) => filter(folder, name ? file(name, text) : stream(text), sink, options));
const scoresOf = async (lines, options) =>
  linesIn(await run(`${lines.join("\n")}\n`, { addField: "bits", ...options })).map((line) =>
    Number(line.split("\t").at(-1)),
  );

describe("filter", () => {
  it("gives clean text the bits for each character that perplexity does", async () => {
    const line = "talossa autolla koulu";
    const { bitsPerCharacter } = await perplexity(folder, stream(`${line}\n`));
    expect(await scoresOf([line])).toEqual([expect.closeTo(bitsPerCharacter, 3)]);
  });

  it.each([[{}], [{ against: other }]])("finds no junk as good as good text, with %j", async (options) => {
    expect(Math.min(...(await scoresOf(JUNK, options)))).toBeGreaterThan(
      1 + Math.max(...(await scoresOf(GOOD, options))),
    );
  });

  it.each([
    ["a.txt", "", (text) => `${text}  \r\n`, (text, score) => `${text}  \t${score}\r\n`],
    [
      "a.jsonl",
      "",
      (text) => `{ "n":1.50, "text": "${text}\\n${text}" }\n`,
      (text, score) => `{ "n":1.50, "text": "${text}\\n${text}" , "bits": ${score}}\n`,
    ],
    [
      "a.csv",
      "id,text,more\r\n",
      (text) => `1,"${text}\n${text}"\r\n`,
      (text, score) => `1,"${text}\n${text}",,${score}\r\n`,
    ],
    ["a.tsv", "text\tid\n", (text) => `${text}\t"7\n`, (text, score) => `${text}\t"7\t${score}\n`],
  ])("writes the records of %s byte for byte, or with their score", async (name, header, record, scored) => {
    const text = header + [JUNK[0], GOOD[0], JUNK[1], GOOD[1]].map(record).join("");
    const kept = header + GOOD.map(record).join("");
    expect(await run(text, { maxBits: 3 }, name)).toBe(kept);
    expect(await run(text, { keep: "50%" }, name)).toBe(kept);
    expect(await captured((sink) => filter(folder, [file(name), file(name)], sink, { keep: 0.5 }))).toBe(
      kept + kept.slice(header.length),
    );
    const withScores = (await run(text, { keep: 0.5, addField: "bits" }, name)).replace(/\d\.\d{3}/g, "X");
    expect(withScores).toBe(
      header.replace(/(?=\r?\n)/, name === "a.csv" ? ",bits" : "\tbits") +
        GOOD.map((one) => scored(one, "X")).join(""),
    );
  });

  it("keeps exactly the best share of a long pipe, whatever the threads", async () => {
    const text = inflectedText(50_000, 3);
    const scores = await scoresOf(linesIn(text), { threads: 1 });
    const best = [...scores.keys()]
      .sort((a, b) => scores[a] - scores[b])
      .slice(0, 5000)
      .sort((a, b) => a - b);
    const lines = linesIn(text);
    expect(await run(text, { keep: "10%", threads: 2 })).toBe(best.map((at) => `${lines[at]}\n`).join(""));
  });

  it("scores a text alike in any Unicode form and with any spaces", async () =>
    expect(new Set(await scoresOf(["tä talo", "ta\u0308 talo", "tä\u00a0talo"])).size).toBe(1));

  it("makes one sound file of several", async () => {
    const [first, second] = [
      file("1.jsonl", '{"text":"talo"}\n\n{}\n'),
      file("2.jsonl", '\ufeff{"text":"auto"}'),
    ];
    const options = { addField: "bits", skipBadLines: true };
    const joined = await captured((sink) => filter(folder, [first, second], sink, options));
    expect(joined.split("\n").map((line) => JSON.parse(line).text)).toEqual(["talo", undefined, "auto"]);
    const texts = [file("1.txt", Buffer.from("tä\n", "latin1")), file("2.txt", "tä\n")];
    await expect(filter(folder, texts, file("both"), { keep: 1, encoding: "latin1" })).rejects.toThrow(
      /another encoding/,
    );
  });

  it("keeps a pair of files aligned, or writes neither", async () => {
    const text = file.with(`${JUNK[0]}\n${GOOD[0]}\n\n${GOOD[1]}`);
    const options = (lines) => ({ maxBits: 3, pair: file.with(lines), pairOutput: file("kept.en") });
    await filter(folder, text, file("kept.fi"), options("a\nb\nc\nd\n"));
    await expect(
      filter(folder, text, file("kept.fi"), { ...options("a\nb\n"), maxBits: 99 }),
    ).rejects.toThrow(/2 lines.*4 records/);
    expect([read(file("kept.fi")), read(file("kept.en"))]).toEqual([GOOD.join("\n"), "b\nd\n"]);
  });

  it.each([
    ["talo\n", {}, /needs 'keep'/],
    ["talo\n", { keep: 20 }, /such as 20%/],
    ["talo\rauto\r", { keep: 1 }, /carriage return/],
    [Buffer.from("\ufefftalo\n", "utf16le"), { keep: 1 }, /UTF-16/],
    ['{"text": "talo", "bits": 1}\n', { addField: "bits" }, /"bits" already/],
  ])("refuses %j with %j", (text, options, message) => expect(run(text, options)).rejects.toThrow(message));
});
