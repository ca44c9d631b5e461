import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { adapt, check, loadModel, loadSegmenter } from "../../../src/index.js";
import { builderOf, nextCommands } from "../../support/builds.js";
import { inflectedText } from "../../support/corpora.js";
import { read, scratch, stream } from "../../support/files.js";

const file = scratch();
const built = builderOf(file, file.with(`${inflectedText(100)}linja-auto [noise] дом quiz\n`));
const LETTERS = [..."abcdefghijklmnoprstuvwxyzäö"];
const CAPITALS = LETTERS.map((letter) => letter.toUpperCase());
const idsOf = (tokens) => Object.fromEntries(tokens.map((token, id) => [token, id]));
const vocabulary = (tokens) => file.with(JSON.stringify(idsOf(tokens)));
const kindsIn = async (...args) =>
  (await check(...args)).problems.map(({ kind, severity }) => `${severity} ${kind}`);

describe("the targets for CTC models", () => {
  it("spells flashlight's units in the acoustic model's tokens, with a separator after each word", async () => {
    const tokens = ["<pad>", "|", ..."ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖ"];
    const phones = file(
      "vocab.json",
      JSON.stringify(Object.fromEntries(tokens.map((token, id) => [token, id]))),
    );
    const { folder, lines } = await built({ target: "flashlight", phones });
    const spellings = new Map(lines("lexicon.txt").map((line) => line.split("\t")));
    const spelled = (await loadSegmenter(folder))
      .tokens("talossa linja-auto é")
      .map((token) => spellings.get(token));
    expect(spelled.join("").replaceAll(" ", "")).toBe("TALOSSA|LINJAAUTO|E|");
    expect(lines("tokens.txt")).toEqual(tokens);
  });

  it("gives pyctcdecode words, and says why", async () => {
    const { folder, lines, notes } = await built(
      { target: "pyctcdecode", units: 3 },
      stream("a a a talo talo on on ei\n"),
    );
    expect(lines("unigrams.txt")).toEqual(["a", "on", "talo"]);
    expect((await loadSegmenter(folder)).tokens("talo ei")).toEqual(["talo", "<unk>"]);
    expect(notes.join()).toContain("cannot use morphs");
  });

  it("gives flashlight the six likeliest units of a spelling, and none that the labels cannot spell", async () => {
    const { folder, lines, notes } = await built(
      { target: "flashlight", phones: vocabulary(["[PAD]", "|", ...LETTERS]) },
      stream("s š -s s:s talos quiz\n"),
    );
    const units = lines("lexicon.txt").filter((line) => line.endsWith("\ts |"));
    expect(units).toHaveLength(6);
    expect(units).toEqual(expect.arrayContaining(["s\ts |", "š\ts |"]));
    expect(read(join(folder, "lexicon.txt"))).not.toContain("q");
    expect(notes.join()).toMatch(/cannot spell.*"'q".*takes 6 units/);
    expect(await kindsIn(folder)).toEqual(["warning not-in-lexicon"]);
    const lexicon = file.with(`${read(join(folder, "lexicon.txt"))}q\ts |\n`);
    expect(await kindsIn(folder, { lexicon })).toContain("error too-many-homophones");
  });

  it.each([
    [
      "a nested vocabulary",
      JSON.stringify({ est: { x: 0 }, fin: idsOf(["|", ...LETTERS, "[PAD]"]) }),
      "[PAD]",
      28,
    ],
    ["a <pad> before the <blk>", JSON.stringify(["<pad>", "|", ...LETTERS, "<blk>"]), "<blk>", 29],
    ["a list without a blank", JSON.stringify([" ", ...LETTERS]), "<blank>", 28],
    [
      "fairseq's dictionary",
      ["|", ...CAPITALS].map((letter, at) => `${letter} ${900 - at}\n`).join(""),
      "<blank>",
      0,
    ],
  ])("prints the blank of %s", async (_, labels, blank, column) => {
    const { folder, lines } = await built({ target: "flashlight", phones: file.with(labels) });
    expect(nextCommands(folder)).toContain(`blank_token="${blank}"`);
    expect(lines("tokens.txt").indexOf(blank)).toBe(column);
    expect(lines("tokens.txt")).toContain("|");
    const adapted = file();
    await adapt(folder, stream("talo on\n"), adapted, { weight: 0.1 });
    expect(read(join(adapted, "tokens.txt"))).toBe(read(join(folder, "tokens.txt")));
  });

  it.each([
    ["Omnilingual's <s>", ["<s>", "<pad>", "</s>", "<unk>", " ", ...LETTERS], {}, [0, 1], "<s>"],
    ["a given <pad>", ["<s>", "<pad>", "</s>", " ", ...LETTERS], { blank: "<pad>" }, [1]],
    ["Canary's last column", ["<unk>", "<pad>", "▁", "▁ta", ...LETTERS], {}, [1, 31], "a column after"],
    ["a <blk> after a <pad>", ["<unk>", "<pad>", "▁", "▁ta", ...LETTERS, "<blk>"], {}, [1, 31]],
    ["a <pad> between pieces", ["▁", "<pad>", "▁ta", ...LETTERS], {}, [1], "<pad>"],
  ])("gives pyctcdecode as its blank %s", async (_, tokens, options, silent, guess) => {
    const { lines, notes } = await built({ target: "pyctcdecode", phones: vocabulary(tokens), ...options });
    const { labels } = JSON.parse(lines("alphabet.json"));
    expect(labels.flatMap((label, column) => (label ? [] : column))).toEqual(silent);
    expect(notes.filter((note) => note.includes("blank"))).toEqual(
      guess ? [expect.stringContaining(`taken to be ${guess}`)] : [],
    );
  });

  it.each([undefined, "kenlm", "flashlight"])("names decode after a binary build for %s", async (target) =>
    expect(nextCommands((await built({ target, order: 2, binary: true })).folder)).toContain(
      "morphlm decode .",
    ),
  );

  it("gives a share of unknown tokens that is no more than all of them", async () => {
    const { notes } = await built({ order: 2, vocab: file.with("<w>\non\n") }, stream("on xq zw qz\n"));
    const shares = notes.flatMap((note) => /([\d.]+)% of the (corpus's )?tokens/.exec(note)?.[1] ?? []);
    expect(shares).toHaveLength(2);
    expect(Number(shares[1])).toBeCloseTo(Number(shares[0]), 0);
  });

  it("spells the old units anew when adapt gets other labels", async () => {
    const [capitals, small] = [CAPITALS, LETTERS].map((letters) => vocabulary(["<pad>", "|", ...letters]));
    const [{ folder }, adapted] = [await built({ target: "flashlight", phones: capitals }), file()];
    await adapt(folder, stream("talo on\n"), adapted, { weight: 0.1, phones: small });
    expect((await check(adapted, { phones: small })).ok).toBe(true);
    expect(await kindsIn(folder, { phones: small })).toContain("error other-numbering");
  });

  it("uses a hyphen that is a label, and refuses labels of another script", async () => {
    const { lines } = await built({
      target: "flashlight",
      phones: vocabulary(["<pad>", "|", "-", ...LETTERS]),
    });
    expect(lines("lexicon.txt")).toContain("-a\t- a |");
    for (const target of ["flashlight", "pyctcdecode"])
      await expect(built({ target, phones: vocabulary(["<pad>", "|", "д", "о"]) })).rejects.toThrow(
        "cannot spell most",
      );
  });

  it("writes Hugging Face's folder, with the words in the labels' case", async () => {
    const phones = vocabulary(["[PAD]", "<s>", "[UNK]", "|", ...CAPITALS]);
    const { folder, lines } = await built({ target: "pyctcdecode", phones });
    expect(readdirSync(join(folder, "language_model"))).toEqual(["attrs.json", "lm.bin", "unigrams.txt"]);
    expect(JSON.parse(lines("alphabet.json"))).toEqual({
      labels: ["", "<s>", "⁇", " ", ...CAPITALS],
      is_bpe: false,
    });
    expect(lines("language_model/unigrams.txt")).toEqual(expect.arrayContaining(["TALO", "LINJAAUTO"]));
    const [theirs, ours] = await Promise.all(
      ["language_model/lm.bin", "lm.arpa"].map((name) => loadModel(join(folder, name))),
    );
    expect(theirs.score("TALO LINJAAUTO")).toBeCloseTo(ours.score("talo linja-auto"), 4);
    expect(await kindsIn(folder, { phones })).toEqual([]);
    expect(await kindsIn(join(folder, "lm.arpa"), { target: "pyctcdecode", phones })).toEqual([
      "error unspelled",
    ]);
    const adapted = file();
    await adapt(folder, stream("talo on\n"), adapted, { weight: 0.1 });
    expect(read(join(adapted, "alphabet.json"))).toBe(read(join(folder, "alphabet.json")));
  });
});
