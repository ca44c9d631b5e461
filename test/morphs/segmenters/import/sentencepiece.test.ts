import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { build, loadSegmenter } from "../../../../src/index.js";
import { fixture, scratch, stream } from "../../../support/files.js";
import { characterTable, sentencepieceFile } from "../../../support/sentencepiece.js";

const file = scratch();
const PIECES = [..."▁abcd", "▁a"].map((text) => [text]);
const BPE = { 3: 2 };
const tokens = async (content, line, marker = "spm") =>
  (await loadSegmenter(file.with(content), { marker })).tokens(line).join(" ");

it.each([
  ["add_dummy_prefix=false", [], { normalizer: { 3: 0 } }],
  ["escape_whitespaces=false", [], { normalizer: { 5: 0 } }],
  ["treat_whitespace_as_suffix", [], { trainer: { 24: 1 } }],
  ["model_type=word", [], { trainer: { 3: 3 } }],
  ["split_by_whitespace=false", [["a▁b"]], { trainer: { 22: 0 } }],
  ["user_defined_symbols", [["a▁b", 0, 4]], {}],
  ["unused pieces", [["ab", 0, 5]], { trainer: BPE }],
])("refuses a model with %s by name", async (option, pieces, settings) => {
  await expect(tokens(sentencepieceFile([...PIECES, ...pieces], settings), "a")).rejects.toThrow(option);
});

it("writes unknown letters as bytes under byte_fallback, with its own marker", async () => {
  const model = sentencepieceFile(PIECES, { trainer: { 35: 1 } });
  expect(await tokens(model, "a€ä äb")).toBe("▁a <0xE2> <0x82> <0xAC> <0xC3> <0xA4> ▁ <0xC3> <0xA4> b");
  expect(await tokens(model, "a€ä", "left")).toBe("a +€ +ä");
  expect(await tokens(sentencepieceFile(PIECES), "a€ä")).toBe("▁a €ä");
});

it("takes the longest of overlapping symbols, where a stored model goes on taking the first", async () => {
  const symbols = ["bc", "bcd", "😀d"];
  const model = sentencepieceFile([...PIECES, ...symbols.map((text) => [text, 0, 4])], { trainer: BPE });
  expect(await tokens(model, "abcd a😀db")).toBe("▁a bcd ▁a 😀d b");
  const stored = JSON.stringify({
    format: "morphlm-segmenter",
    version: 1,
    method: "sentencepiece",
    profile: { version: 1, name: "verbatim", verbatim: true, casing: "keep", compatibilityForms: true },
    model: { isBpe: true, pieces: PIECES.map(([text]) => [text, -1]), symbols },
  });
  expect(await tokens(stored, "abcd ａ\u200bb")).toBe("▁a bc d ▁a \u200b b");
});

it("normalizes by the model's own table, also once a build has stored it", async () => {
  const table = characterTable({ "\u200b": " ", X: "b", XY: "c", "\u0001": "" });
  const model = file.with(sentencepieceFile([...PIECES, ["XX", 0, 4]], { normalizer: { 2: table } }));
  const folder = file();
  await build(stream("ab cd XX\n"), folder, { segmenter: model, order: 2 });
  const line = "a\u200baX aXYd\u0001 XX";
  expect(await tokens(readFileSync(model), line)).toBe("▁a ▁a b ▁a c d ▁ XX");
  expect(await tokens(readFileSync(join(folder, "segmenter.json")), line)).toBe("▁a ▁a b ▁a c d ▁XX");
});

it("knows a model whose first piece is long", async () => {
  for (const length of [119, 127, 128, 20_000])
    expect(await tokens(sentencepieceFile(PIECES, { unknown: "u".repeat(length) }), "ab")).toBe("▁a b");
});

it("refuses a model that is cut off anywhere, also between two pieces", async () => {
  const whole = readFileSync(fixture("unigram.model"));
  for (let length = 10; length < whole.length; length++)
    await expect(tokens(whole.subarray(0, length), "a"), String(length)).rejects.toThrow(/cut off/);
});
