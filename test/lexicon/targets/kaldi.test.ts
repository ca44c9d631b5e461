import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { build, check, convert, segment } from "../../../src/index.js";
import { builderOf } from "../../support/builds.js";
import { inflectedText } from "../../support/corpora.js";
import { captured, read, scratch, stream } from "../../support/files.js";

const file = scratch();
const corpus = file.with(`${inflectedText(100)}[noise]\n`);
const built = builderOf(file, corpus);
const LETTERS = [..."abcdefghijklmnopqrstuvwxyz"];

describe("the Kaldi target", () => {
  it("numbers Kaldi's phones as the acoustic model does, and removes its files when the target changes", async () => {
    const table = (await built({ target: "kaldi" }))
      .lines("lang/phones.txt")
      .filter((line) => !line.startsWith("#"));
    const theirs = table.map(
      (line, at) => `${line.split(" ")[0].replace("SIL", "sil")} ${at && table.length - at}`,
    );
    const { folder, lines } = await built({ target: "kaldi", phones: file.with(theirs.join("\n")) });
    expect(lines("lang/phones.txt").slice(0, theirs.length + 1)).toEqual([...theirs, `#0 ${theirs.length}`]);
    expect(lines("dict/optional_silence.txt")).toEqual(["sil"]);
    const phones = file.with(theirs.join("\n"));
    expect((await check(folder, { phones })).problems).toEqual([]);
    expect((await built({ target: "kaldi" }, corpus, folder)).notes.join()).toContain(
      "was fitted to 'phones'",
    );
    expect((await check(folder, { phones })).problems).toMatchObject([{ kind: "other-numbering" }]);
    await build(corpus, folder, { lang: "fi" });
    expect(existsSync(join(folder, "lang/words.txt"))).toBe(false);
  });

  it("aligns morphs by the lexicon, and only whole words by their phones' positions", async () => {
    const { folder, lines } = await built({ target: "kaldi", marker: "w" });
    expect(existsSync(join(folder, "lang/phones/word_boundary.int"))).toBe(false);
    expect(lines("lang/phones/align_lexicon.txt")).toEqual(
      expect.arrayContaining(["<eps> <eps> SIL", "<w> <w>", "a a a_B", "a a a_I", "a a a_E", "a a a_S"]),
    );
    const transcripts = await captured((sink) =>
      segment(folder, stream("u1\n\nu2 a\n"), sink, { format: "kaldi" }),
    );
    expect(transcripts.split("\n").filter(Boolean)).toEqual(["u1 <w>", "u2 <w> a <w>"]);
    expect(
      (await built({ target: "kaldi", method: "words" })).lines("lang/phones/word_boundary.txt"),
    ).toContain("a_B begin");
  });

  it("numbers a grammar by the lang folder that it goes into, and tells of another marker", async () => {
    const { folder } = await built({ target: "kaldi", marker: "w" });
    const [beside, apart] = [join(folder, "lang/G.fst.txt"), file("G.fst.txt")];
    await convert(join(folder, "lm.arpa"), beside);
    await convert(folder, apart);
    expect(read(beside)).toBe(read(apart));
    expect((await built({ target: "kaldi", segmenter: folder })).notes.join()).toContain("give 'marker' w");
  });

  it("moves a grammar aside when the model changes, and not otherwise", async () => {
    const { folder } = await built({ target: "kaldi" });
    await convert(folder, join(folder, "lang/G.fst"));
    expect((await built({ target: "kaldi" }, corpus, folder)).notes.join()).not.toContain("G.fst");
    const { notes } = await built({ target: "kaldi", order: 8 }, corpus, folder);
    expect(notes.join()).toContain("G.fst was made from another model");
    expect(notes.join()).not.toContain("KenLM");
    expect(existsSync(join(folder, "lang/G.fst"))).toBe(false);
  });
});

describe("an acoustic model's phones", () => {
  const tableOf = (symbols) => ["<eps>", ...symbols].map((symbol, id) => `${symbol} ${id}\n`).join("");
  const placed = (phone) => ["B", "E", "I", "S"].map((place) => `${phone}_${place}`);
  const sounds = async (phones) => {
    const { lines, notes } = await built({ target: "kaldi", lang: undefined, phones });
    const unknown = lines("lexicon.txt").find((line) => line.startsWith("<unk>"));
    return { silence: lines("dict/silence_phones.txt"), unknown, notes, lines };
  };

  it("are silence where the table has them without a position", async () => {
    const silences = ["sil", "nsn", "gbg"].flatMap((phone) => [phone, ...placed(phone)]);
    const { silence, unknown, notes } = await sounds(
      file.with(tableOf([...silences, ...LETTERS.flatMap(placed)])),
    );
    expect([silence, unknown]).toEqual([["sil", "nsn", "gbg"], "<unk> gbg"]);
    expect(notes.join()).toContain('"sil" is taken for silence and "gbg" for <unk>');
  });

  it("come from the lists of a lang folder, also without positions", async () => {
    const folder = file();
    mkdirSync(join(folder, "phones"), { recursive: true });
    const files = {
      "phones.txt": tableOf(["hum", "pau", "junk", ...LETTERS]),
      "oov.txt": "[OOV]\n",
      "phones/silence.csl": "1:2:3\n",
      "phones/optional_silence.csl": "2\n",
      "phones/align_lexicon.txt": "<eps> <eps> pau\n[OOV] [OOV] junk\n",
    };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    const { silence, unknown, notes, lines } = await sounds(folder);
    expect([silence, unknown]).toEqual([["pau", "hum", "junk"], "<unk> junk"]);
    expect(notes.join()).not.toContain("taken for silence");
    expect(lines("lang/phones/align_lexicon.txt")).toContain("+a+ +a+ a");
  });
});
