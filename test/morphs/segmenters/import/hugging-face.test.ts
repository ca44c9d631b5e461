import { Tokenizer } from "@huggingface/tokenizers";
import fc from "fast-check";
import { expect, it } from "vitest";
import { loadSegmenter } from "../../../../src/index.js";
import { scratch } from "../../../support/files.js";

const file = scratch();
const METASPACE = { type: "Metaspace", replacement: "▁", prepend_scheme: "always" };
// The merges come in another order than the pieces that they make.
const MERGES = [
  ["b", "c"],
  ["a", "b"],
  ["▁", "a"],
  ["ab", "c"],
  ["▁a", "bc"],
  ["c", "c"],
];
const PIECES = ["<unk>", "▁", "a", "b", "c", "ab", "abc", "cc", "▁a", "bc", "▁abc"];
const MODELS = {
  BPE: {
    type: "BPE",
    vocab: Object.fromEntries(PIECES.map((piece, id) => [piece, id])),
    merges: MERGES,
    unk_token: "<unk>",
  },
  Unigram: { type: "Unigram", vocab: PIECES.map((piece, id) => [piece, -Math.sqrt(id + 1.5)]), unk_id: 0 },
};
const tokenizerOf = (model, more = {}) => ({
  added_tokens: [],
  normalizer: { type: "Sequence", normalizers: [{ type: "NFKC" }, { type: "Lowercase" }] },
  pre_tokenizer: { type: "Sequence", pretokenizers: [{ type: "WhitespaceSplit" }, METASPACE] },
  post_processor: null,
  decoder: null,
  model,
  ...more,
});
const load = (json) => loadSegmenter(file.with(JSON.stringify(json)), { marker: "spm" });

it.each(Object.keys(MODELS))("splits as Hugging Face's %s does", async (type) => {
  const json = tokenizerOf(MODELS[type]);
  const [ours, theirs] = [await load(json), new Tokenizer(json, {})];
  const word = fc.string({ unit: fc.constantFrom("a", "b", "c", "B", "ａ"), minLength: 1 });
  fc.assert(
    fc.property(fc.array(word, { minLength: 1 }), (words) => {
      expect(ours.tokens(words.join(" "))).toEqual(theirs.encode(words.join(" ")).tokens);
    }),
  );
});

it.each([
  [{}, ["▁a", "x", "y", "b"]],
  [{ fuse_unk: true }, ["▁a", "xy", "b"]],
  [{ unk_token: null }, ["▁", "ab"]],
])("treats unknown letters as BPE with %j does", async (options, tokens) => {
  expect((await load(tokenizerOf({ ...MODELS.BPE, ...options }))).tokens("axyb")).toEqual(tokens);
});

it("takes added tokens in brackets, and splits one inside a line as Hugging Face does", async () => {
  const added_tokens = [{ id: 11, content: "<extra_id_0>", special: false }];
  const json = tokenizerOf(MODELS.Unigram, { added_tokens, pre_tokenizer: METASPACE });
  const text = "ab <extra_id_0> c";
  expect((await load(json)).tokens(text)).toEqual(new Tokenizer(json, {}).encode(text).tokens);
});

it.each([
  [{ pre_tokenizer: { type: "ByteLevel" } }, "ByteLevel"],
  [{ pre_tokenizer: null }, "does not mark words"],
  [{ pre_tokenizer: { ...METASPACE, prepend_scheme: "never" } }, "first word"],
  [{ normalizer: { type: "BertNormalizer" } }, "BertNormalizer"],
  [{ added_tokens: [{ id: 11, content: "xy" }] }, 'added token "xy"'],
  [{ model: { type: "WordPiece", vocab: {} } }, "WordPiece"],
  [{ model: { ...MODELS.BPE, end_of_word_suffix: "</w>" } }, "end_of_word_suffix"],
  [{ model: { ...MODELS.BPE, vocab: { a: 0, b: 2 } } }, "the id 1"],
  [{ model: { ...MODELS.Unigram, vocab: [["a"]] } }, "undamaged"],
])("refuses %j", async (more, message) => {
  await expect(load(tokenizerOf(MODELS.BPE, more))).rejects.toThrow(message);
});
