import { Tokenizer } from "@huggingface/tokenizers";
import { beforeAll, expect, it } from "vitest";
import { exportSegmenter, loadSegmenter, train } from "../../../src/index.js";
import { inflectedText } from "../../support/corpora.js";
import { linesIn, read, scratch, stream } from "../../support/files.js";

const file = scratch();
const segmenter = file();
const lines = [...linesIn(inflectedText(40, 2)), "zöö [noise] ssatalo"];
beforeAll(() => train(stream(`${inflectedText(300)}[noise]\n`), segmenter, { lang: "fi" }));
const tokensBy = async (model, marker = "spm") => lines.map((await loadSegmenter(model, { marker })).tokens);

it("writes a tokenizer.json that Hugging Face splits with as we do", async () => {
  const { lost } = await exportSegmenter(segmenter, file("tokenizer.json"));
  const theirs = new Tokenizer(JSON.parse(read(file("tokenizer.json"))), {});
  expect(lines.map((line) => theirs.encode(line).tokens)).toEqual(await tokensBy(segmenter));
  expect(lost.join()).toMatch(/does not normalize.*inner punctuation/);
});

it.each([undefined, "icefall"])(
  "writes a SentencePiece model that reads back the same (target %s)",
  async (target) => {
    await exportSegmenter(segmenter, file("morphs.model"), { target });
    expect(await tokensBy(file("morphs.model"))).toEqual(await tokensBy(segmenter));
  },
);

it("writes Morfessor's text model", async () => {
  await exportSegmenter(segmenter, file("morfessor"), { to: "morfessor" });
  expect(await tokensBy(file("morfessor"), "w")).toEqual(await tokensBy(segmenter, "w"));
});

it("refuses a method that is more than a lexicon", async () => {
  await train(stream("talo on\n"), file("words"), { method: "words" });
  await expect(exportSegmenter(file("words"), file("x.model"))).rejects.toThrow("words segmenter");
});
