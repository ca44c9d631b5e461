import { readFileSync, readdirSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { createTar } from "nanotar";
import { describe, expect, it } from "vitest";
import { MorphlmError } from "../../../../src/base/errors.js";
import { readAnySegmenter } from "../../../../src/morphs/segmenters/import/index.js";
import { Tokenizer } from "../../../../src/morphs/tokenize/tokenizer.js";
import { fixture, scratch } from "../../../support/files.js";
import { characterTable, sentencepieceFile } from "../../../support/sentencepiece.js";

const file = scratch();
const numRuns = Number(process.env.MORPHLM_FUZZ_RUNS ?? 60);
const LINE = "talossa autoissakin Täti 12 😀x a-b";

/** A file is refused with its name, or else splits each word into morphs that spell it. */
async function check(content) {
  const path = file("model", content);
  const model = await readAnySegmenter(path).catch((error) => error);
  if (model instanceof Error) {
    if (!(model instanceof MorphlmError)) throw model;
    expect(model.message).toContain(path);
    return;
  }
  for (const decoding of model.method === "baseline" ? [{}, { smoothing: 1 }] : [{}]) {
    const tokenizer = await Tokenizer.of(model, "spm", decoding);
    expect(tokenizer.tokensOfLine(LINE).join(" ")).not.toMatch(/undefined|NaN/);
    for (const word of tokenizer.normalizer.tokensOf(LINE)) {
      const morphs = tokenizer.split(word);
      expect(morphs).not.toContain("");
      if (model.method !== "words") expect(morphs.join("")).toBe(word);
    }
  }
}

const PIECES = [..."▁talos", "▁talo", "ssa", "ss"].map((text, at) => [text, -1 - at]);
const TAGGED = "2 talo/STM + ssa/SUF\n1 auto/STM + i/SUF + ssa/SUF\n";
const FOREIGN = {
  "Morfessor text": "# Output\n2 talo + ssa\n1 auto + i + ssa\n3 täti\n",
  "FlatCat text": TAGGED,
  "FlatCat archive": createTar(
    [
      { name: "params", data: "perplexity-threshold:\t10\nlength-slope:\t2\n" },
      { name: "analysis", data: TAGGED },
    ],
    { attrs: { mtime: 0 } },
  ).subarray(0, 2560),
  "subword-nmt": "#version: 0.2\ns s\nss a</w>\nt a\n",
  "SentencePiece unigram": readFileSync(fixture("unigram.model")),
  "SentencePiece BPE": sentencepieceFile([...PIECES, ["ut", 0, 4]], {
    trainer: { 3: 2, 35: 1 },
    normalizer: { 2: characterTable({ T: "t" }) },
  }),
  pickle: Buffer.from(
    "\x80\x04\x8c\x01m\x8c\x01B\x93)\x81}(\x8c\x09_analyses}(\x8c\x04talo\x8c\x01m\x8c\x0aConstrNode\x93\x94K\x01K\x02)\x87\x81" +
      "\x8c\x03ssah\x00K\x00K\x02)\x87\x81u\x8c\x0e_corpus_coding}(\x8c\x0aboundariesK\x02\x8c\x06weightG\x3f\xf0\0\0\0\0\0\0uub.",
    "latin1",
  ),
};

const INSERTS = ["\0", "\n", " ", " + ", "/", "-", "0", "9".repeat(400), "\xff\xff\xff\xff\x7f", "</w>"];
const edits = fc.array(
  fc.record({
    at: fc.noBias(fc.nat()),
    removed: fc.constantFrom(0, 1, 1, 4, 1e9),
    added: fc.oneof(
      fc.uint8Array({ maxLength: 2 }),
      fc.constantFrom(...INSERTS).map((text) => Buffer.from(text, "latin1")),
    ),
    keepsLength: fc.boolean(),
  }),
  { minLength: 1, maxLength: 3 },
);
const edited = (bytes, { at, removed, added, keepsLength }) => {
  const start = at % (bytes.length + 1);
  const end = start + (keepsLength ? added.length : removed);
  return Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(end)]);
};

describe.each(Object.entries(FOREIGN))("%s", (_, content) => {
  it("is read whole, and gives a result or one clear error when damaged", async () => {
    expect((await readAnySegmenter(file.with(content))).model).toBeDefined();
    await fc.assert(
      fc.asyncProperty(edits, (all) => check(all.reduce(edited, Buffer.from(content)))),
      { numRuns },
    );
  });
});

const ODD = [null, true, -1, 0, 0.5, 3, 1e-320, 2 ** 31, 1e308, "INFINITY", "", " ", "a", "\\", "__proto__"];
const changes = fc.array(
  fc.record({
    steps: fc.array(fc.noBias(fc.nat()), { minLength: 2, maxLength: 7, size: "max" }),
    value: fc.constantFrom(...ODD, undefined, [], {}, [[]], [1, 1], ["", 1]),
  }),
  { minLength: 1, maxLength: 2 },
);
/** Puts `value` where `steps` lead in a JSON document. */
function changed(node, { steps: [step, ...steps], value }) {
  const keys = node && typeof node === "object" && step !== undefined ? Object.keys(node) : [];
  if (keys.length === 0) return value;
  const key = keys.includes("model") && step % 2 ? "model" : keys[(step >> 1) % keys.length];
  return Object.assign(Array.isArray(node) ? [...node] : { ...node }, {
    [key]: changed(node[key], { steps, value }),
  });
}

const stored = (path) => async () => JSON.parse(gunzipSync(readFileSync(path)).toString());
const imported = (name) => async () => ({
  format: "morphlm-segmenter",
  version: 1,
  ...(await readAnySegmenter(file.with(FOREIGN[name]))),
  protection: { words: ["täti"], stems: ["auto"], patterns: ["\\d+"] },
});

it.each([
  ...readdirSync(fixture("segmenters-v1")).map((name) => [name, stored(fixture(`segmenters-v1/${name}`))]),
  ["catmap.json.gz", stored(fixture("segmenters-v2/catmap.json.gz"))],
  ...["SentencePiece unigram", "SentencePiece BPE", "subword-nmt"].map((name) => [name, imported(name)]),
])("a stored %s gives a result or one clear error when damaged", async (_, load) => {
  const whole = await load();
  const textOf = (json) => JSON.stringify(json).replaceAll('"INFINITY"', "1e999");
  const damaged = fc.oneof(
    { weight: 4, arbitrary: changes.map((all) => textOf(all.reduce(changed, whole))) },
    { weight: 1, arbitrary: edits.map((all) => all.reduce(edited, Buffer.from(textOf(whole)))) },
  );
  await fc.assert(fc.asyncProperty(damaged, check), { numRuns });
});

it.each([
  ["a pickle that doubles a name", `\x80\x04\x8c\x01aq\0${"h\0h\0\x93q\0".repeat(40)}.`, /damaged/],
  ["a pickle that nests a list", `\x80\x04]q\0${"h\0h\0\x86q\0".repeat(60)}h\0\x93.`, /damaged/],
  ["a pickle that repeats a state", `\x80\x04(${"N".repeat(9999)}lq\0}${"h\0b".repeat(9999)}.`, /damaged/],
  ["a piece of endless length", "\n\x0e\n\x01a\x15\0\0\0\0\x12\xff\xff\xff\xff\xff\xff\x7f", /damaged/],
  ["a line of many morphs", `1 ${"a + ".repeat(50_000)}a\n`, /:1: the line has over 1000 morphs/],
  ["a count beyond all numbers", `1 a\n${"9".repeat(400)} a + b\n`, /:2: the counts are too large/],
  ["an empty morph", "1 /STM + a/SUF\n", /empty morph/],
  [
    "an archive's negative size",
    Buffer.from(FOREIGN["FlatCat archive"]).fill("-1000\0", 124, 136).toString("latin1"),
    /damaged/,
  ],
])("refuses %s", async (_, content, message) => {
  await expect(readAnySegmenter(file.with(Buffer.from(content, "latin1")))).rejects.toThrow(message);
});
