import { mkdirSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { npyOf, simulatedLogits } from "../../../examples/emissions.js";
import { Random } from "../../../src/base/math/random.js";
import { build, combine, convert, decode, loadDecoder, rescore, wer } from "../../../src/index.js";
import { inflectedText } from "../../support/corpora.js";
import { captured, cli, linesIn, read, scratch, stream } from "../../support/files.js";

const file = scratch();
const LABELS = ["<pad>", "|", ..."abcdefghijklmnopqrstuvwxyzäöø"];
const [folder, logits, labels, references] = [
  file(),
  file(),
  file.with(JSON.stringify(LABELS)),
  file("text"),
];
const SENTENCES = linesIn(inflectedText(30, 9));
const decoded = (options, model = folder) =>
  captured((sink) => decode(model, logits, sink, { labels, ...options }));
const errorRate = async (text, format = "kaldi") => (await wer(references, stream(text), { format })).wer;
const clear = (text) => simulatedLogits(text, LABELS);

function writeLogits(path, scale) {
  const random = new Random(1);
  mkdirSync(path);
  SENTENCES.forEach((sentence, at) => {
    const values = simulatedLogits(sentence, LABELS, () => random.next()).map((logit) => scale * logit);
    writeFileSync(`${path}/u${at + 10}.npy`, npyOf(values, [values.length / LABELS.length, LABELS.length]));
  });
}

beforeAll(async () => {
  await build(stream(inflectedText(1500)), folder, { lang: "fi", order: 4 });
  writeLogits(logits, 1);
  file("text", SENTENCES.map((sentence, at) => `u${at + 10} ${sentence}\n`).join(""));
});

describe("decode, on simulated output", () => {
  it("mends most errors of the acoustic model alone", async () => {
    expect(await errorRate(await decoded({ lmWeight: 0 }))).toBeGreaterThan(0.3);
    expect(await errorRate(await decoded())).toBeLessThan(0.03);
  });

  it("takes a word model, and still writes a word that it lacks", async () => {
    await build(stream(inflectedText(6000)), file("words"), { lang: "fi", order: 3, method: "words" });
    expect(await errorRate(await decoded({}, file("words")))).toBeLessThan(0.15);
    expect((await loadDecoder(file("words"), { labels })).decode(clear("talo helsinki auto")).text).toBe(
      "talo helsinki auto",
    );
  });

  it("gives the same bytes on any number of threads, and from each kind of model file", async () => {
    // A long silence makes the work worth sharing.
    const logits = file("long");
    writeLogits(logits, 1);
    writeFileSync(
      `${logits}/silence.npy`,
      npyOf(new Float32Array(50_000 * LABELS.length), [50_000, LABELS.length]),
    );
    const decoded = (options, model = folder) =>
      captured((sink) => decode(model, logits, sink, { labels, ...options }));
    const options = { beam: 48, format: "nbest", nbest: 3 };
    const expected = await decoded({ ...options, threads: 1 });
    expect(await decoded({ ...options, threads: 2 })).toBe(expected);
    await convert(folder, file("lm.trie"));
    expect(await decoded({ ...options, threads: 2 }, file("lm.trie"))).toBe(expected);
    await convert(folder, file("lm.bin"));
    expect(await decoded({}, file("lm.bin"))).toBe(await decoded());
  });

  it("writes n-best lists whose scores add up, and that rescore and combine take", async () => {
    const lists = await decoded({ nbest: 5, lmWeight: 0.05, insertionPenalty: 0.5 });
    const rows = linesIn(lists).map((line) => line.split(" ||| "));
    expect(new Set(rows.map(([id, text]) => `${id} ${text}`)).size).toBe(rows.length);
    expect(rows.length).toBeGreaterThan(4 * SENTENCES.length);
    for (const [, text, features, score] of rows) {
      const [acoustic, language] = features.match(/-?[\d.]+/g).map(Number);
      expect(acoustic + 0.05 * language - 0.5 * text.split(" ").length).toBeCloseTo(Number(score), 2);
    }
    const first = await errorRate(await decoded({ lmWeight: 0.05, insertionPenalty: 0.5 }));
    expect(
      await errorRate(await captured((sink) => rescore(folder, stream(lists), sink, { lmWeight: 1 }))),
    ).toBeLessThan(first);
    expect(linesIn(await captured((sink) => combine([stream(lists), stream(lists)], sink)))).toHaveLength(
      SENTENCES.length,
    );
  });

  it("tunes the weights that are not given", async () => {
    // An acoustic model that is too sure of itself needs a higher weight.
    const sure = file("sure");
    writeLogits(sure, 5);
    const usual = await errorRate(await captured((sink) => decode(folder, sure, sink, { labels })));
    const summary = await decode(folder, sure, file("tuned"), {
      labels,
      ref: references,
      insertionPenalty: -1,
    });
    expect(summary).toMatchObject({ insertionPenalty: -1, wer: await errorRate(read(file("tuned"))) });
    expect(summary.lmWeight).toBeGreaterThan(0.5);
    expect(summary.wer).toBeLessThan(usual);
  });

  it("fits the confidences to the references", async () => {
    const options = { labels, ref: references, lmWeight: 0.01, insertionPenalty: 0, beam: 16, format: "ctm" };
    const { wer, confidenceTemperature, confidenceBias } = await decode(
      folder,
      logits,
      file("fitted"),
      options,
    );
    const confidences = linesIn(read(file("fitted"))).map((row) => Number(row.split(" ")[5]));
    expect(wer).toBeGreaterThan(0.05);
    expect(confidences.reduce((a, b) => a + b) / confidences.length).toBeCloseTo(1 - wer, 1);
    const given = { ...options, ref: undefined, confidenceTemperature, confidenceBias };
    expect(await decoded(given)).toBe(read(file("fitted")));
  });

  it("refuses references without words, also when nothing is tuned", async () => {
    const ref = file.with(read(references).replace(/ .*/g, ""));
    await expect(decoded({ ref, lmWeight: 1, insertionPenalty: 0 })).rejects.toThrow(/have no words/);
  });

  it("says when another model's labels make the output random", async () => {
    const notes = [];
    const shifted = [...LABELS.slice(0, 2), ...LABELS.slice(3), LABELS[2]];
    await decoded({ onNote: (note) => notes.push(note) });
    await decoded({ labels: shifted, onNote: (note) => notes.push(note) });
    expect(notes).toEqual([expect.stringContaining("letters at random")]);
  });

  it("writes CTM with each word's frames, and less confidence in a word that has a rival", async () => {
    const values = clear("talo autossa kirja");
    values[2 * 10 * LABELS.length + LABELS.indexOf("t")] = 10;
    const result = cli([
      "decode",
      folder,
      file("one.npy", npyOf(values, [1, 36, LABELS.length])),
      "--labels",
      labels,
      "--format",
      "ctm",
    ]);
    const rows = linesIn(result.stdout).map((row) => row.split(" "));
    expect(rows.map((row) => row.slice(0, 4).join(" "))).toEqual([
      "one 1 0.000 0.140",
      "one 1 0.200 0.260",
      "one 1 0.520 0.180",
    ]);
    expect(rows.map((row) => Number(row[5]) > 0.9)).toEqual([true, false, true]);
    expect(await errorRate(await decoded({ format: "ctm" }), "ctm")).toBe(await errorRate(await decoded()));
  });
});

describe("loadDecoder", () => {
  it("writes a letter that the model lacks, and nothing for silence", async () => {
    const decoder = await loadDecoder(folder, { labels: LABELS });
    expect(decoder.decode(clear("talo søren autossa")).text).toBe("talo søren autossa");
    expect(decoder.decode(clear(" ")).text).toBe("");
    expect(decoder.decode(new Float32Array(0)).words).toEqual([]);
  });

  it("says once when another model's labels make the output random", async () => {
    const [notes, shifted] = [[], [...LABELS.slice(0, 2), ...LABELS.slice(3), LABELS[2]]];
    for (const labels of [LABELS, shifted]) {
      const decoder = await loadDecoder(folder, { labels, onNote: (note) => notes.push([labels, note]) });
      for (const sentence of SENTENCES.slice(0, 6)) decoder.decode(clear(sentence));
    }
    expect(notes).toEqual([[shifted, expect.stringContaining("letters at random")]]);
  });

  it("takes a tensor, and holds its shape against the labels", async () => {
    const [decoder, data] = [await loadDecoder(folder, { labels }), clear("talo")];
    expect(decoder.decode({ data, dims: [1, 8, LABELS.length] }).words).toMatchObject([
      { word: "talo", start: 0, end: 0.14 },
    ]);
    expect(() => decoder.decode({ data, dims: [1, LABELS.length, 8] })).toThrow("31 labels");
    expect(() => decoder.decode(data.subarray(1))).toThrow("no whole number of frames");
  });
});
