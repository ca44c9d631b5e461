import { mkdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readLabels } from "../../../src/recognize/ctc/label-file.js";
import { blankOf, columnsOf, textsOfColumns } from "../../../src/recognize/ctc/labels.js";
import { scratch } from "../../support/files.js";
import { sentencepieceFile } from "../../support/sentencepiece.js";

const file = scratch();
const PIECES = ["<unk>", "<pad>", "▁ta", "lo"];
const modelOf = (options?) => sentencepieceFile([["<pad>", 0, 4], ["▁ta"], ["lo"]], options);
const idsOf = (labels) => Object.fromEntries(labels.map((label, id) => [label, id]));
const tokenizerOf = (labels, added) => ({
  added_tokens: added.map((content, at) => ({ id: labels.length + at, content })),
  model: { vocab: idsOf(labels) },
});
let folders = 0;
function listOf(files) {
  const folder = `model${folders++}`;
  mkdirSync(file(folder));
  for (const [name, content] of Object.entries(files))
    file(
      `${folder}/${name}`,
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  return readLabels(file(folder), {});
}

describe("a folder's labels", () => {
  it.each([
    ["a SentencePiece model", { "a1_tokenizer.model": modelOf() }, 5, ["", "", " ta", "lo", ""]],
    [
      "one that we cannot split by",
      { "tokenizer.ckpt": modelOf({ normalizer: { 3: 0 } }) },
      4,
      ["", "", " ta", "lo"],
    ],
    ["tokenizer.json", { "tokenizer.json": tokenizerOf(["▁ta"], ["lo", "<pad>"]) }, 3, [" ta", "lo", ""]],
    [
      "one with more tokens than columns",
      { "tokenizer.json": tokenizerOf(["▁ta"], ["<pad>", "<s>"]) },
      2,
      [" ta", ""],
    ],
    [
      "vocab.json and the tokenizer's config",
      {
        "vocab.json": idsOf(["|", "a", "[PAD]"]),
        "tokenizer_config.json": { added_tokens_decoder: { 3: { content: "<s>" } } },
      },
      4,
      [" ", "a", "", ""],
    ],
    [
      "label_encoder.txt",
      {
        "label_encoder.txt": String.raw`"'" => 3
' ' => 1
'\xe4' => 2
'\\' => 4
'blank' => 0
================
'starting_index' => 0
'blank_label' => 'blank'
`,
      },
      5,
      ["", " ", "ä", "'", "\\"],
    ],
  ])("are read from %s", async (_, files, width, texts) =>
    expect(textsOfColumns(await listOf(files), {}, width)).toEqual(texts),
  );

  it.each([
    ["no file of labels", { "README.md": "talo" }],
    ["several tokenizers", { "a.model": modelOf(), "b.model": modelOf() }],
    ["cut off", { "a.model": modelOf().subarray(0, 30) }],
    ["label_encoder.txt:2", { "label_encoder.txt": "'a' => 0\nb\n" }],
  ])("are refused: %s", async (message, files) => expect(listOf(files)).rejects.toThrow(message));

  it("of letters may not be a column short", async () => {
    const list = await listOf({ "vocab.json": idsOf(["<pad>", "|", "a"]) });
    expect(() => textsOfColumns(list, {}, 4)).toThrow("there are 3 labels");
  });
});

it.each([
  [PIECES, [], { vocab_size: 5, pad_token_id: 1 }, 4, 0],
  [PIECES, [], { vocab_size: 4, pad_token_id: 1 }, 1, 0],
  [PIECES, [], {}, 4, 1],
  [PIECES, [], '{"limit": Infinity}', 4, 1],
  [PIECES, ["<blank>"], { vocab_size: 5, pad_token_id: 1, blank_token_id: 4 }, 4, 0],
  [["<unk>", "▁ta"], ["<pad>"], {}, 2, 0],
  [["<s>", "<pad>", "|", "a"], [], { vocab_size: 4, pad_token_id: 1 }, 1, 1],
])("the blank of %j, %j and the config %j is column %i", async (labels, added, config, column, doubts) => {
  const list = await listOf({ "tokenizer.json": tokenizerOf(labels, added), "config.json": config });
  const notes = [];
  const options = { onNote: (note) => notes.push(note) };
  expect(blankOf(list, columnsOf(list, options, undefined, ""), options)).toBe(column);
  expect(notes).toHaveLength(doubts);
});
