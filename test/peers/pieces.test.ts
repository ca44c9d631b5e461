import { Tokenizer } from "@huggingface/tokenizers";
import { beforeAll, describe, expect, it } from "vitest";
import {
  build,
  convert,
  exportSegmenter,
  loadModel,
  loadSegmenter,
  normalize,
  segment,
} from "../../src/index.js";
import { captured, linesIn, output, read, scratch } from "../support/files.js";
import { parseGrammar } from "../support/fst.js";
import { parseArpa } from "../support/naive.js";
import { text } from "./data.js";

const file = scratch();
const unpacked = (name) => file(name, output("xz", ["-dc", text(name)]));
const shareAlike = (ours, theirs) => ours.filter((line, at) => line === theirs[at]).length / theirs.length;

describe("a build on 500 pieces", () => {
  const [folder, model] = [file(), file("bpe.model")];
  let test;
  beforeAll(async () => {
    const train = unpacked("fi-answers.train");
    test = unpacked("fi-books.dev");
    // As in icefall's recipes.
    const ids = ["--user_defined_symbols=<blk>,<sos/eos>", "--unk_id=2", "--bos_id=-1", "--eos_id=-1"];
    output("spm_train", [`--input=${train}`, `--model_prefix=${file("bpe")}`, "--vocab_size=500", ...ids]);
    await build(train, folder, { segmenter: model, target: "icefall", order: 3 });
  });

  it("splits raw lines as spm_encode does, and has its pieces for units", async () => {
    const ours = linesIn(await captured((sink) => segment(folder, test, sink)));
    expect(
      shareAlike(ours, linesIn(output("spm_encode", [`--model=${model}`, test]))),
    ).toBeGreaterThanOrEqual(0.999);
    const pieces = linesIn(read(file("bpe.vocab"))).map((line) => line.split("\t")[0]);
    expect(new Set(parseArpa(read(`${folder}/lm.arpa`)).units)).toEqual(
      new Set([...pieces.slice(1), "<s>", "</s>"]),
    );
  });

  it("is an FST that OpenFst reads, in text and binary, with the scores of the model", async () => {
    const binary = `${folder}/3gram.fst`;
    output("fstcompile", ["--keep_state_numbering", `${binary}.txt`, file("compiled")]);
    output("fstequal", ["--delta=0.00001", binary, file("compiled")]);
    expect(output("fstinfo", ["--fst_verify_properties", binary])).toMatch(
      /initial state\s+0\n.*input label sorted\s+y/s,
    );
    const lines = linesIn(read(test)).slice(0, 100);
    const ids = linesIn(
      output("spm_encode", [`--model=${model}`, "--output_format=id"], { input: `${lines.join("\n")}\n` }),
    );
    const [grammar, ours] = [parseGrammar(output("fstprint", [binary]), 500), await loadModel(folder)];
    lines.forEach((line, at) => expect(grammar.score(ids[at].split(" "))).toBeCloseTo(ours.score(line), 3));
  });

  it("converts to an FST with its own symbols", async () => {
    await convert(`${folder}/lm.arpa`, file("G.fst"));
    const tokens = (await loadSegmenter(folder)).tokens("hallitus on antanut");
    const { score } = parseGrammar(output("fstprint", [file("G.fst")]), "#0");
    expect(score(tokens)).toBeCloseTo(parseArpa(read(`${folder}/lm.arpa`)).scoreSentence(tokens), 3);
  });
});

it("exports a segmenter that spm_encode, Hugging Face and Morfessor split with as we do", async () => {
  const folder = file();
  await build(text("fi-answers.train"), folder, { lang: "fi", order: 2 });
  const all = (await captured((sink) => normalize(text("fi-answers.test"), sink, { lang: "fi" }))).split(
    /\s+/,
  );
  const words = [...new Set(all)].filter((word) => /^\p{L}+$/u.test(word));
  const list = file.with(`${words.join("\n")}\n`);
  const oursBy = async (marker) => linesIn(await captured((sink) => segment(folder, list, sink, { marker })));
  const ours = await oursBy("spm");
  for (const target of [undefined, "icefall"]) {
    await exportSegmenter(folder, file("morphs.model"), { target });
    expect(
      shareAlike(ours, linesIn(output("spm_encode", [`--model=${file("morphs.model")}`, list]))),
    ).toBeGreaterThanOrEqual(0.998);
  }
  await exportSegmenter(folder, file("tokenizer.json"));
  const tokenizer = new Tokenizer(JSON.parse(read(file("tokenizer.json"))), {});
  expect(
    shareAlike(
      ours,
      words.map((word) => tokenizer.encode(word).tokens.join(" ")),
    ),
  ).toBeGreaterThanOrEqual(0.998);
  await exportSegmenter(folder, file("morfessor"), { to: "morfessor" });
  const theirs = linesIn(output("morfessor-segment", ["-e", "utf-8", "-L", file("morfessor"), list]));
  expect(
    shareAlike(
      await oursBy("w"),
      theirs.map((line) => `<w> ${line} <w>`),
    ),
  ).toBeGreaterThanOrEqual(0.99);
});
