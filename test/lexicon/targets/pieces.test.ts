import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { adapt, check, estimate, loadSegmenter } from "../../../src/index.js";
import { builderOf, nextCommands } from "../../support/builds.js";
import { inflectedText } from "../../support/corpora.js";
import { captured, read, scratch, stream } from "../../support/files.js";
import { parseGrammar } from "../../support/fst.js";
import { parseArpa } from "../../support/naive.js";
import { sentencepieceFile } from "../../support/sentencepiece.js";

const file = scratch();
const built = builderOf(file, file.with(`${inflectedText(100)}talo Ω [noise] <unk>\n`));
const LETTERS = [..."abcdefghijklmnopqrstuvwxyz[]"];
// Enough for the ids 33 and 60, which NeMo writes as white space.
const NORMAL = [
  "▁",
  ...LETTERS,
  "▁talo",
  "ssa",
  ...LETTERS.slice(0, 20).flatMap((letter) => [`▁${letter}`, `${letter}a`]),
];
const PIECES = ["<unk>", "<s>", "</s>", "<blk>", ...NORMAL];
const modelOf = (normal) =>
  file.with(
    sentencepieceFile([["<s>", 0, 3], ["</s>", 0, 3], ["<blk>", 0, 4], ...normal.map((piece) => [piece])]),
  );
const segmenter = modelOf(NORMAL);
const options = { segmenter, lang: undefined, order: 3 };
const SENTENCE = ["▁talo", "ssa", "▁", "<unk>", "▁k", "o", "i", "ra"];
const arpaIn = (folder, name = "lm.arpa") => parseArpa(read(join(folder, name)));

describe("a build on a tokenizer's own pieces", () => {
  it("has them all as its units and no others, also after adapt", async () => {
    const { folder } = await built({ ...options, marker: "spm" });
    const adapted = file();
    await adapt(folder, stream("Wagner talossa on talossa talossa\n"), adapted, { weight: 0.1 });
    for (const build of [folder, adapted]) {
      expect(arpaIn(build).units.toSorted()).toEqual(PIECES.toSorted());
      expect((await loadSegmenter(build)).tokens("talossa [z] zΩΩ").join(" ")).toBe(
        "▁talo ssa ▁ [ z ] ▁ z ΩΩ",
      );
    }
  });

  it("writes a profile's words in the capitals of the pieces, and refuses verbatim text that they do not fit", async () => {
    const capitals = { marker: "spm", segmenter: modelOf(NORMAL.map((piece) => piece.toUpperCase())) };
    expect((await loadSegmenter((await built(capitals)).folder)).tokens("Talossa.")).toEqual([
      "▁TALO",
      "SSA",
    ]);
    await expect(built({ ...capitals, lang: undefined })).rejects.toThrow("no pieces of this tokenizer");
  });
});

describe("--target nemo", () => {
  const characterOf = (piece) => String.fromCharCode(100 + PIECES.indexOf(piece));

  it("has every id, with the same probabilities, and <unk> only as a unigram", async () => {
    const { folder } = await built({ ...options, target: "nemo" });
    const { units, ngrams, scoreSentence } = arpaIn(folder, "nemo.arpa");
    expect(units.toSorted()).toEqual(["</s>", "<s>", "<unk>", ...PIECES.map(characterOf)]);
    expect([...ngrams.keys()].filter((gram) => gram.includes("<unk>"))).toEqual(["<unk>"]);
    expect(scoreSentence(SENTENCE.map(characterOf))).toBeCloseTo(arpaIn(folder).scoreSentence(SENTENCE), 5);
    expect((await check(folder)).problems).toEqual([]);
    expect((await check(join(folder, "lm.arpa"), { target: "nemo" })).problems).toMatchObject([
      { kind: "not-an-id" },
    ]);
  });

  it.each([
    [[], ["<pad>"], true],
    [["<pad>"], ["<blank>"], false],
    [["[noise]"], ["<pad>", "<extra>", "<blank>"], true],
  ])("keeps the pieces %j and leaves out the added %j", async (own, added, special) => {
    const pieces = ["<unk>", ...own, ...NORMAL];
    const tokenizer = {
      added_tokens: added.map((content, at) => ({ id: pieces.length + at, content, special })),
      pre_tokenizer: { type: "Metaspace", replacement: "▁" },
      model: { type: "Unigram", unk_id: 0, vocab: pieces.map((piece) => [piece, -1]) },
    };
    const { folder } = await built({
      ...options,
      target: "nemo",
      segmenter: file.with(JSON.stringify(tokenizer)),
    });
    const ids = pieces.map((_, id) => String.fromCharCode(100 + id));
    expect(arpaIn(folder, "nemo.arpa").units.toSorted()).toEqual(["</s>", "<s>", "<unk>", ...ids]);
    expect((await check(folder)).problems).toEqual([]);
    expect(nextCommands(folder)).toContain('{"strategy": "greedy_batch", "greedy": lm}');
  });

  it("is checked for what NeMo's reader loses or refuses", async () => {
    const arpa = await captured((sink) =>
      estimate(stream(`${PIECES.map(characterOf).join(" ")} <unk>\n`), sink, { order: 2 }),
    );
    const { problems } = await check(stream(`\n${arpa.replaceAll("\x85", "Ā").replaceAll("\xa0", "ā")}`), {
      target: "nemo",
    });
    expect(problems.map(({ kind }) => kind)).toEqual(["preamble", "lost-id", "unknown-in-ngram"]);
  });
});

it("--target icefall numbers its FST by the pieces, and has #0 after them", async () => {
  const { folder, lines } = await built({ ...options, target: "icefall", size: 700 });
  expect(lines("tokens.txt")).toEqual([...PIECES, "#0"].map((piece, id) => `${piece} ${id}`));
  const known = SENTENCE.filter((piece) => piece !== "<unk>");
  const { score } = parseGrammar(read(join(folder, "3gram.fst.txt")), PIECES.length);
  expect(score(known.map((piece) => PIECES.indexOf(piece)))).toBeCloseTo(
    arpaIn(folder).scoreSentence(known),
    4,
  );
  expect(arpaIn(folder).units).not.toContain("<blk>");
  expect(nextCommands(folder)).toContain(`--tokens-ngram 3 --backoff-id ${PIECES.length}`);
  expect(nextCommands(folder)).toMatch(/=modified_beam_search --lm=.*\n.*=3gram.fst .*--lodr-scale=-/);
  expect((await check(folder)).problems).toEqual([]);
});
