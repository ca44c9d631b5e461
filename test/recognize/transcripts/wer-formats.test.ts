import { describe, expect, it } from "vitest";
import { wer } from "../../../src/index.js";
import { scratch } from "../../support/files.js";

const file = scratch();
const jsonl = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

const formsOf = (first, second) => ({
  "a.json": jsonl({ audio_filepath: "/x/b.wav", text: second }, { audio_filepath: "/x/a.wav", text: first }),
  "a.tsv": `client_id\tpath\tsentence\nanna\ta.mp3\t${first}\n\nanna\tb.mp3\t${second}\n`,
  "a.csv": `Results\n\nID;Text\nb;"${second}"\na;${first}\n;\n`,
  "a.txt": `b ${second}\na ${first}\n`,
  "a.trn": `${first} (a)\n${second} (b)\n`,
});
const continuousFormsOf = (first, second) => ({
  "a.srt": `1\n00:00:01,000 --> 00:00:02,000\n<i>${first}</i>\n2\n00:00:02,000 --> 00:00:03,000\n${second}\n`,
  "a.vtt": `WEBVTT\n\nNOTE by me\n\nintro\n00:01.000 --> 00:02.000 align:left\n<v Anna>${first}\n${second}\n`,
  "a.tsv": `start\tend\ttext\n0\t900\t${first}\n900\t1800\t${second}\n`,
  "a.stm": `rec 1 A 0.0 2.0 ${first}\nrec 1 B 2.0 4.0 ${second}\n`,
});

describe.each([formsOf, continuousFormsOf])("wer on %o", (forms) => {
  const [references, outputs] = [forms("talo on iso", "kissa nukkuu"), forms("talo oli iso", "kissa")];
  const pairs = Object.keys(references).flatMap((one) => Object.keys(outputs).map((other) => [one, other]));

  it.each(pairs.filter((pair) => !pair.every((name) => /txt|trn/.test(name))))(
    "%s against %s",
    async (one, other) => {
      const summary = await wer(file(`ref-${one}`, references[one]), file(`hyp-${other}`, outputs[other]), {
        strict: true,
      });
      expect(summary).toMatchObject({ words: 5, substitutions: 1, deletions: 1, insertions: 0 });
    },
  );
});

describe("wer on manifests", () => {
  it("takes both sides from one of NeMo's, and tells offsets apart", async () => {
    const both = file.with(
      jsonl(
        { audio_filepath: "a.wav", text: "se on", pred_text: "se" },
        { audio_filepath: "a.wav", offset: 2, text: "iso", pred_text: "iso" },
      ),
    );
    expect(await wer(both, both)).toMatchObject({ words: 3, deletions: 1 });
    expect(await wer(both, both, { field: "text" })).toMatchObject({ wer: 0 });
  });

  it("matches plain lines in order", async () => {
    expect(
      await wer(
        file.with(jsonl({ id: 7, text: "se on" }, { id: 3, text: "iso" })),
        file.with("se on\npieni\n"),
      ),
    ).toMatchObject({ words: 3, substitutions: 1 });
  });

  it("says if another field may be the output", async () => {
    const both = file.with(jsonl({ text: "se on", asr: "se oli" }));
    await expect(wer(both, both, { strict: true })).rejects.toThrow(/"asr"/);
  });

  it("refuses a document that it cannot read", async () => {
    const list = file.with('[\n  {"text": "se on"}\n]\n');
    await expect(wer(list, list)).rejects.toThrow(/JSON document/);
  });
});

it("reads a reference as the output's flag says, where both look the same", async () => {
  const text = file.with("u1 a 1.5 2 on\nu2 b 2.50 3 euroa\n");
  expect(await wer(text, text, { format: "kaldi" })).toMatchObject({ words: 8, wer: 0 });
});

describe("wer on ids", () => {
  const HEARD = jsonl({ id: "b", text: "kissa" }, { id: "a", text: "talo on" });

  it.each([
    ["a name that both files have", "path,id,text\nx.wav,a,talo on\ny.wav,b,kissa\n", HEARD, {}, []],
    ["the column without repeats", "path,id,text\nx.wav,a,talo on\nx.wav,b,kissa\n", HEARD, {}, []],
    [
      "the column that Kaldi text has",
      "path,id,text\nx.wav,a,talo on\ny.wav,b,kissa\n",
      "b kissa\na talo on\n",
      {},
      [],
    ],
    ["a column of any name", "clip,text\na.wav,talo on\nb.wav,kissa\n", HEARD, {}, ["column-doubt"]],
    [
      "a column without a header",
      "1,talo on\n2,kissa\n",
      "2,kissa\n1,talo on\n",
      { field: 2, refField: 2 },
      ["column-doubt"],
    ],
    [
      "order, and not by a measure",
      "rank,text\n1,talo on\n2,kissa\n",
      "rank,text\n2,talo on\n1,kissa\n",
      {},
      [],
    ],
  ])("matches by %s", async (_, reference, output, options, expected) => {
    const codes = [];
    const onNote = (_, { code }) => codes.push(code);
    expect(await wer(file.with(reference), file.with(output), { ...options, onNote })).toMatchObject({
      words: 3,
      wer: 0,
    });
    expect(codes).toEqual(expected);
  });

  it("refuses other recordings whose rows are numbered alike", async () => {
    const [one, other] = ["a.wav", "b.wav"].map((path) => file.with(jsonl({ id: 0, path, text: "talo" })));
    await expect(wer(one, other)).rejects.toMatchObject({ code: "unmatched-id" });
  });
});

it("reads the NaN that Python writes in a manifest", async () => {
  const both = file.with('{"wer": NaN, "score": -Infinity, "text": "a \\": NaN", "pred_text": NaN}\n');
  expect(await wer(both, both)).toMatchObject({ words: 3, deletions: 3 });
  expect(await wer(both, file.with('a ": NaN\n'))).toMatchObject({ wer: 0 });
});

it("refuses a stray line above a manifest's records", async () => {
  const both = file("stray.jsonl", `// exported today\n${jsonl({ text: "talo" })}`);
  await expect(wer(both, both)).rejects.toMatchObject({ code: "malformed-line", line: 1 });
});

it.each([
  ["u1,talo on\nu2,kissa\n", /looks like a table/],
  ["u1\tanna\ttalo on\nu2\tbob\tkissa\n", /looks like a table/],
  ["u1\ttalo on\nu2\tkissa\n", /'format' kaldi/],
])("names the option that reads %j", async (text, advice) => {
  await expect(wer(file.with(text), file.with(text), { strict: true })).rejects.toThrow(advice);
});

describe("wer on subtitles", () => {
  const cues = (...texts) =>
    file.with(`WEBVTT\n\n${texts.map((text) => `00:01.000 --> 00:02.000\n${text}\n\n`).join("")}`);

  it("scores no mark of a speaker's turn", async () => {
    const subtitles = cues("- talo on -\n<i>-vaa&#39;an</i>", "&gt;&gt; se on\n-5");
    expect(await wer(subtitles, file.with("talo on vaa'an se on -5\n"))).toMatchObject({ words: 6, wer: 0 });
  });

  it("reads on after a line of spaces, as YouTube writes it", async () => {
    const subtitles = cues(" \ntalo on\n \nsecond-cue\n00:02.000 --> 00:03.000\niso");
    expect(await wer(subtitles, file.with("talo on iso\n"))).toMatchObject({ words: 3, wer: 0 });
  });

  it("says that rolling captions repeat their lines", async () => {
    const rolling = cues("talo on", "talo on\niso", "iso\nja uusi");
    await expect(wer(rolling, rolling, { strict: true })).rejects.toThrow(/rolling/);
  });
});
