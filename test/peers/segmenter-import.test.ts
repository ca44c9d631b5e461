import { readdirSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { evaluate, loadSegmenter, normalize, segment, train } from "../../src/index.js";
import { captured, linesIn, output, read, scratch } from "../support/files.js";
import { data, text } from "./data.js";

const file = scratch();
const [clean, words] = [file(), file("words")];
beforeAll(async () => {
  await normalize(text("fi-answers.train"), clean, { verbatim: true });
  const all = (await captured((sink) => normalize(text("fi-books.dev"), sink, { verbatim: true }))).split(
    /\s+/,
  );
  file(
    "words",
    `${[...new Set(all)]
      .filter((word) => word && !/[#+%<(]/.test(word))
      .slice(0, 6000)
      .join("\n")}\n`,
  );
});

async function agreement(model, list, theirs, marker) {
  const ours = linesIn(await captured((sink) => segment(model, list, sink, { marker }))).map((line) =>
    line.replaceAll(" +", " "),
  );
  expect(linesIn(theirs)).toHaveLength(ours.length);
  return linesIn(theirs).filter((line, at) => line === ours[at]).length / ours.length;
}

it.each(["unigram", "bpe"])("splits as SentencePiece's %s model does", async (type) => {
  output("spm_train", [
    `--input=${clean}`,
    `--model_prefix=${file(type)}`,
    "--vocab_size=2000",
    `--model_type=${type}`,
  ]);
  const theirs = output("spm_encode", [`--model=${file(`${type}.model`)}`, words]);
  expect(await agreement(file(`${type}.model`), words, theirs, "spm")).toBeGreaterThanOrEqual(0.999);
});

describe.each(["unigram", "bpe"])("SentencePiece's %s model", (type) => {
  const ODD = [
    "\u200b",
    "ﬁ",
    "€",
    "漢字",
    "～",
    "İ",
    "e\u0301",
    "\u00ad",
    "abcd",
    "aaa",
    "x😀y",
    "ｶﾞ",
    "\x01",
  ];
  const trained = (option) => {
    const flags = [`--input=${sample}`, `--model_prefix=${file("odd")}`, "--vocab_size=800"];
    output("spm_train", [...flags, `--model_type=${type}`, option]);
    return file("odd.model");
  };
  const sample = file();
  const odd = file();
  beforeAll(() => {
    writeFileSync(sample, linesIn(read(clean)).slice(0, 3000).join("\n"));
    const spoil = (word, at) => word.slice(0, at % 5) + ODD[at % ODD.length] + word.slice(at % 5);
    writeFileSync(odd, `${linesIn(read(words)).map(spoil).join("\n")}\n`);
  });

  it.each([
    "--normalization_rule_name=nmt_nfkc",
    "--normalization_rule_name=nmt_nfkc_cf",
    `--normalization_rule_tsv=${file("rules.tsv", "61 62\t58\nE4\t61 65\n")}`,
    "--byte_fallback",
    "--user_defined_symbols=ab,abc,bcd,x😀y,ﬁ,aa,▁ta",
    `--unk_piece=${"u".repeat(200)}`,
  ])("gives every piece of spm_encode under option %#", async (option) => {
    const model = trained(option);
    expect(await agreement(model, odd, output("spm_encode", [`--model=${model}`, odd]), "spm")).toBe(1);
  });

  it.each(["--add_dummy_prefix=false", "--split_by_whitespace=false"])(
    "is refused under %s",
    async (option) => {
      await expect(loadSegmenter(trained(option))).rejects.toThrow(option);
    },
  );
});

describe("Morfessor", () => {
  const segmentWith = (flag, model, list) => output("morfessor-segment", ["-e", "utf-8", flag, model, list]);

  it("splits as its own pickle and text model do, also with smoothing", async () => {
    const list = file.with(linesIn(read(words)).slice(0, 2000).join("\n"));
    // Splits of equal cost may fall either way, and how many there are depends on the seed.
    output("morfessor-train", [
      "--randseed=1",
      "-e",
      "utf-8",
      "--traindata-list",
      "-s",
      file("m.bin"),
      "-S",
      file("m.txt"),
      list,
    ]);
    expect(
      await agreement(file("m.bin"), words, segmentWith("-l", file("m.bin"), words), "left"),
    ).toBeGreaterThanOrEqual(0.999);
    expect(
      await agreement(file("m.txt"), words, segmentWith("-L", file("m.txt"), words), "left"),
    ).toBeGreaterThanOrEqual(0.999);
    const smoothed = output("morfessor-segment", [
      "-e",
      "utf-8",
      "--viterbi-smoothing",
      "1",
      "-l",
      file("m.bin"),
      words,
    ]);
    const ours = linesIn(
      await captured((sink) => segment(file("m.bin"), words, sink, { smoothing: 1, marker: "left" })),
    );
    expect(
      ours.filter((line, at) => line.replaceAll(" +", " ") !== linesIn(smoothed)[at]).length,
    ).toBeLessThanOrEqual(6);
  });

  it("splits as a large text model does", async () => {
    const model = data("reference/fi-books.top100k.morfessor.txt.gz");
    expect(await agreement(model, words, segmentWith("-L", model, words), "left")).toBeGreaterThanOrEqual(
      0.999,
    );
  });
});

it.each(
  ["morfessor", "flatcat"].flatMap((tool) =>
    readdirSync(data("data/wild", tool))
      .filter((name) => !name.includes("probs"))
      .map((name) => `${tool}/${name}`),
  ),
)("opens %s", async (name) => {
  const path = data("data/wild", name);
  const tokens = await captured((sink) =>
    segment(path, file.with("ministers budjetti\n"), sink, {
      encoding: name.includes("flatcat--") ? "latin1" : undefined,
    }),
  );
  expect(tokens.replace(/ /g, "")).toBe("<w>ministers<w>budjetti<w>\n");
});

it("trains a CRF on English that an outside scorer passes", async () => {
  const [model, gold] = [file(), data("data/gold/en.dev.txt")];
  await train(data("data/text/en-novels.dev.txt.xz"), model, {
    method: "crf",
    verbatim: true,
    annotations: data("data/gold/en.train.txt"),
  });
  const { morphs } = await loadSegmenter(model);
  const predicted = file.with(
    linesIn(read(gold))
      .map((line) => `${morphs(line.split("\t")[0])[0].join(" ")}\n`)
      .join(""),
  );
  const { f1 } = JSON.parse(output(process.execPath, [data("tools/boundary-f1.mjs"), gold, predicted]));
  expect(f1).toBeGreaterThan(0.865);
  expect((await evaluate(model, gold)).f1).toBeCloseTo(f1, 9);
});
