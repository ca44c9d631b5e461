import { mkdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { npyOf, simulatedLogits } from "../../../examples/emissions.js";
import { build, decode, estimate, loadDecoder } from "../../../src/index.js";
import { damagedFiles, resultOrClearError } from "../../support/damaged-lists.js";
import { captured, scratch, stream } from "../../support/files.js";

const file = scratch();
const folder = file();
const LETTERS = [..."aehiıklmnorstu"];
const LABELS = ["<pad>", "|", ...LETTERS];
const TEXT = "ısık ile";
const VALUES = simulatedLogits(TEXT, LABELS);
const SHAPE = [VALUES.length / LABELS.length, LABELS.length];
const byId = (labels) => JSON.stringify(Object.fromEntries(labels.map((label, id) => [label, id]).reverse()));
const decoded = async (bytes, labels = byId(LABELS), options = {}) =>
  (await captured((sink) => decode(folder, stream(bytes), sink, { labels: file.with(labels), ...options })))
    .replace("input ", "")
    .trim();
const framesOf = (values) =>
  Array.from({ length: SHAPE[0] }, (_, at) => [...values.subarray(at * SHAPE[1], (at + 1) * SHAPE[1])]);

beforeAll(() =>
  build(stream("ısık ile kalem\nkalem ile ısık\nhorus tane\n"), folder, { lang: "tr", order: 2 }),
);

describe("arrays", () => {
  const softmax = (frame) =>
    frame.map((logit) => Math.exp(logit) / frame.reduce((sum, other) => sum + Math.exp(other), 0));
  const probabilities = framesOf(VALUES).flatMap(softmax);
  it.each(
    Object.entries({
      "raw logits": npyOf(VALUES, SHAPE),
      "a batch of one": npyOf(VALUES, [1, ...SHAPE]),
      probabilities: npyOf(Float32Array.from(probabilities), SHAPE),
      "float64 log probabilities": npyOf(Float64Array.from(probabilities, Math.log), SHAPE, "<f8"),
      "minus infinity": npyOf(
        VALUES.map((logit) => (logit ? 0 : -Infinity)),
        SHAPE,
      ),
      float16: npyOf(
        Uint16Array.from(VALUES, (logit) => (logit ? 0x4900 : 0xbc00)),
        SHAPE,
        "<f2",
      ),
      "big-endian": npyOf(Buffer.from(VALUES.slice().buffer).swap32(), SHAPE, ">f4"),
      "Fortran's order": npyOf(
        Float32Array.from(LABELS.flatMap((_, at) => framesOf(VALUES).map((frame) => frame[at]))),
        SHAPE,
        "<f4",
        true,
      ),
      padded: npyOf(Float32Array.of(...VALUES, ...Array(9 * SHAPE[1]).fill(-100)), [SHAPE[0] + 9, SHAPE[1]]),
      gzip: gzipSync(npyOf(VALUES, SHAPE)),
    }),
  )("are read as %s", async (_, bytes) => expect(await decoded(bytes)).toBe(TEXT));

  it.each([
    ["frame 2 has NaN in column 3", npyOf(VALUES.with(2 * SHAPE[1] + 3, NaN), SHAPE)],
    ["cut off", npyOf(VALUES, SHAPE).subarray(0, -5)],
    ["more after the array", Buffer.concat([npyOf(VALUES, SHAPE), npyOf(VALUES, SHAPE)])],
    ["shape is (2, 2, 4, 16)", npyOf(VALUES, [2, 2, 4, 16])],
    ["more utterances than frames", npyOf(VALUES, [8, 2, 16])],
    ["16 labels, and input stream has 32", npyOf(VALUES, [8, 32])],
    ["transpose it", npyOf(VALUES.subarray(0, 48), [16, 3])],
    ["before any argmax", npyOf(VALUES, SHAPE, "<i4")],
    [".npz", Buffer.from("PK\x03\x04 and so on")],
  ])("are refused: %s", async (message, bytes) => expect(decoded(bytes)).rejects.toThrow(message));

  it("are named by their files, of which no two may be alike", async () => {
    ["a", "b"].forEach((name) => (mkdirSync(file(name)), file(`${name}/u1.npy`, npyOf(VALUES, SHAPE))));
    const labels = file("a/vocab.json", byId(LABELS));
    expect(await captured((sink) => decode(folder, file("a"), sink, { labels }))).toBe(`u1 ${TEXT}\n`);
    await expect(decode(folder, [file("a"), file("b")], file(), { labels })).rejects.toThrow('the id "u1"');
    await expect(decode(folder, file("a"), labels, { labels })).rejects.toThrow("vocab.json");
  });
});

describe("labels", () => {
  const named = (blank, separator = "|") => [blank, separator, ...LETTERS];
  const counted = ["|", ...LETTERS].map((label, at) => `${label} ${900 - at}\n`).join("");
  const arrayFor = (labels) => npyOf(simulatedLogits(TEXT, labels), [SHAPE[0], labels.length]);
  it.each([
    ["[PAD] and capitals", byId(named("[PAD]").map((label) => label.toLocaleUpperCase("tr")))],
    ["a JSON list with a space", JSON.stringify(named("", " "))],
    ["a label on each line", `${named("<blank>", " ").join("\r\n")}\r\n`],
    ["tokens.txt", [...named("<blk>", "▁"), "#0", "#1"].map((label, id) => `${label} ${id}\n`).join("")],
    ["ids to labels", JSON.stringify({ ...LABELS })],
    [
      "DeepSpeech's",
      `# A label on each line\n \n${LETTERS.join("\n")}\n# The end\n`,
      [...LABELS.slice(1), "<pad>"],
    ],
    ["torchaudio's", JSON.stringify(named("-"))],
    ["several languages", `{"fin": ${byId(["a", "|"])}, "tur": ${byId(LABELS)}}`],
    ["a blank past the list", JSON.stringify(LABELS.slice(1)), [...LABELS.slice(1), "<pad>"]],
    ["fairseq's, whose blank is <s>", counted, ["<pad>", "1", "2", "3", ...LABELS.slice(1)]],
  ])("are read as %s", async (_, labels, columns = LABELS) =>
    expect(await decoded(arrayFor(columns), labels)).toBe(TEXT),
  );

  it("take in a tokenizer's added tokens", async () => {
    mkdirSync(file("model"));
    file("model/vocab.json", byId(LABELS));
    const call = () => decoded(arrayFor([...LABELS, "<s>", "</s>"]), "", { labels: file("model") });
    await expect(call()).rejects.toThrow("added_tokens.json");
    file("model/added_tokens.json", '{"</s>": 17, "<s>": 16}');
    expect(await call()).toBe(TEXT);
  });

  it.each([
    ["'blank'", byId(named("*")), { blank: "*" }],
    ["'separator'", byId(named("<pad>", "/")), { separator: "/" }],
    ["'labelsLang'", `{"fin": ${byId(LABELS)}, "est": {"a": 0}}`, { labelsLang: "fi" }],
  ])("that are unclear need %s", async (flag, labels, options) => {
    await expect(decoded(arrayFor(LABELS), labels)).rejects.toThrow(flag);
    expect(await decoded(arrayFor(LABELS), labels, options)).toBe(TEXT);
  });

  it("may be pieces of either kind, and keep punctuation that the model lacks", async () => {
    for (const pieces of [
      ["▁I", "sık", "▁ile", "."],
      ["ı", "##sık", "ile", "##."],
      ["ĠÄ±", "sÄ±k", "Ġile", "<0x2E>"],
    ]) {
      const decoder = await loadDecoder(folder, { labels: pieces });
      const values = Float32Array.from({ length: 20 }, (_, at) => (at % 6 ? 0 : 12));
      expect(decoder.decode(values).text).toBe(`${pieces[0] === "▁I" ? "Isık ile" : TEXT}.`);
    }
  });

  it("may leave out a first blank, which gets a note with the flag for it", async () => {
    const [bytes, list, notes] = [
      npyOf(simulatedLogits("kalem ile horus", LABELS), [30, 16]),
      JSON.stringify(LABELS.slice(1)),
      [],
    ];
    await decoded(bytes, list, { onNote: (note) => notes.push(note) });
    expect(notes.at(-1)).toContain("'blank' 0");
    expect(await decoded(bytes, list, { blank: "0" })).toBe("kalem ile horus");
  });

  it("of Turkish are lower-cased as Turkish also for a model file, and lose a stray dot", async () => {
    const capitals = LABELS.map((label) => (label.length > 1 ? label : label.toLocaleUpperCase("tr")));
    expect((await loadDecoder(`${folder}/lm.arpa`, { labels: capitals })).decode(VALUES).text).toBe(TEXT);
    const dotted = [...LABELS, "\u0307"];
    expect(
      (await loadDecoder(folder, { labels: dotted })).decode(simulatedLogits("i\u0307le", dotted)).text,
    ).toBe("ile");
  });

  it("are written in the case of a model in capitals", async () => {
    await estimate(stream("THE HOUSE\n"), file("upper.arpa"), { order: 2 });
    expect(
      (await loadDecoder(file("upper.arpa"), { labels: LABELS })).decode(simulatedLogits("the house", LABELS))
        .text,
    ).toBe("THE HOUSE");
  });

  it("get a note if they lack the model's letters, or seem to be in another order", async () => {
    const notes = [];
    const long = simulatedLogits("kalem ".repeat(12), LABELS);
    await decoded(
      npyOf(long, [144, 16]),
      byId(LABELS.map((label) => ({ "<pad>": "x", u: "<pad>" })[label] ?? label)),
      { onNote: (note) => notes.push(note) },
    );
    expect(notes).toEqual([
      expect.stringContaining("The labels lack"),
      expect.stringContaining("frames are blank"),
    ]);
    await expect(loadDecoder(folder, { labels: ["<pad>", "|", "ж"] })).rejects.toThrow("spell none");
  });
});

it("gives a result or a clear error for any labels, boosts and array", async () => {
  const whole = npyOf(VALUES, SHAPE);
  const edits = fc.array(fc.tuple(fc.nat(160), fc.constantFrom(0, 48, 57, 44, 127, 255)), { maxLength: 4 });
  const lists = damagedFiles([
    byId(LABELS),
    LABELS.join("\n"),
    LABELS.map((label, id) => `${label} ${id}`).join("\n"),
  ]);
  await fc.assert(
    fc.asyncProperty(edits, lists, async (changes, list) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      await resultOrClearError(decoded(bytes));
      await resultOrClearError(decoded(whole, list));
      await resultOrClearError(decoded(whole, undefined, { boost: file.with(list) }));
    }),
    { numRuns: 120 },
  );
});
