import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { tag } from "../../../pipelines/tag.js";
import { trainTagger } from "../../../pipelines/train-tagger.js";
import { sharedLength } from "../../../src/morphs/tagger/edits.js";
import { splitWords } from "../../../src/morphs/tagger/running-text.js";
import { captured, cli, fixture, read, scratch, stream } from "../../support/files.js";

const file = scratch();
const TREEBANK = fixture("tagger-v1/treebank.tsv");
const MODEL = fixture("tagger-v1/tagger.json");
const GOLD = read(TREEBANK);
const tagged = (text, options = {}, model = MODEL) =>
  captured((sink) => tag(model, stream(text), sink, options));
const trained = (treebank, options = {}) => captured((sink) => trainTagger(stream(treebank), sink, options));
const eachWord = (text, rewrite) => text.replace(/^.+$/gm, (line) => rewrite(...line.split("\t")));

const KISSA = "Kissa\tkissa\tNOUN|Case=Nom|Number=Sing\n";
const ASUU = "asuu\tasua\tVERB|Person=3|Tense=Pres\n";
const STOP = ".\t.\tPUNCT\n";

describe("a tagger of version 1", () => {
  it("keeps tagging the same", async () => {
    expect(await tagged(read(fixture("tagger-v1/probe.txt")))).toBe(read(fixture("tagger-v1/probe.tsv")));
  });

  it.each([
    ["cut off", (text) => text.slice(0, 5000), /not valid JSON.*train-tagger/],
    ["edited", (text) => text.replace('"talo"', '"tali"'), /checksum\. The file is damaged/],
    ["short of a key", (text) => text.replace('"order": 2,', ""), /The file is damaged/],
    ["from a later release", (text) => text.replace('"version": 1', '"version": 2'), /Upgrade morphlm/],
    ["of another kind", () => "[]", /this is not a tagger/],
  ])("is refused when %s", async (_, damage, message) => {
    await expect(tagged("talo\n", {}, file.with(damage(read(MODEL))))).rejects.toThrow(message);
  });
});

describe("train-tagger", () => {
  it.each(["beam", "pp", "pw-pp"])(
    "learns its treebank and the endings of unseen words by %s",
    async (learner) => {
      const model = file.with(await trained(GOLD, { learner }));
      expect(await tagged(GOLD, { format: "tsv" }, model)).toBe(GOLD);
      expect(await tagged("Kissa asuu pihalla.\n", {}, model)).toBe(
        `${KISSA}${ASUU}pihalla\tpiha\tNOUN|Case=Ade|Number=Sing\n${STOP}\n`,
      );
    },
  );

  it("learns a single sentence", async () => {
    const sentence = `${KISSA}${ASUU}${STOP}\n`;
    expect(await tagged("Kissa asuu.", {}, file.with(await trained(sentence)))).toBe(sentence);
  });

  it("writes the same bytes from every form of a treebank, and others for another seed", async () => {
    const clean = await trained(GOLD);
    const conllu = await tagged(GOLD, { format: "conllu" });
    for (const variant of [
      gzipSync(GOLD),
      `Lemma\tPOS\tForm\n${GOLD.replace(/^(.*)\t(.*)\t(.*)$/gm, "$2\t$3\t$1")}`,
      `\ufeffword\tlemma\tlabel\n# a comment\n${GOLD.normalize("NFD").trimEnd()}`.replaceAll("\n", "\t\r\n"),
      GOLD.replaceAll(",\t,", '","\t","'),
      conllu.replace(/^2\t/gm, `2-3\tettei${"\t_".repeat(8)}\n1.1\ton\tolla\tAUX${"\t_".repeat(6)}\n$&`),
      conllu.replaceAll("\n\n", "\n"),
    ])
      expect(await trained(variant)).toBe(clean);
    expect(await trained(GOLD, { seed: 2 })).not.toBe(clean);
  });

  it("keeps the best pass on --dev, and reports the score of the stored tagger", async () => {
    const [model, dev] = [file(), file.with(`${KISSA}${ASUU}pihalla\tpiha\tADV\n`)];
    const summary = await trainTagger(TREEBANK, model, { dev });
    expect(summary).toMatchObject({ sentences: 40, passes: 1 });
    expect(summary.dev).toEqual({
      words: 3,
      tags: 2 / 3,
      lemmas: 1,
      unseen: { words: 2, tags: 1 / 2, lemmas: 1 },
    });
    expect((await tag(model, dev, file(), { score: true })).accuracy).toEqual(summary.dev);
  });

  it("follows an analyzer's candidates, and says when they are missing", async () => {
    const model = file.with(
      await trained(eachWord(GOLD, (form, lemma, label) => `${form}\t${lemma}\t${label}\t${lemma}/${label}`)),
    );
    expect(await tagged("Kissa\nsöi\t_\t_\tsyödä/VERB|Person=3|Tense=Past\n", { format: "tsv" }, model)).toBe(
      `${KISSA}söi\tsyödä\tVERB|Person=3|Tense=Past\n\n`,
    );
    const notes = [];
    await tagged("Kissa söi\n", { onNote: (note) => notes.push(note) }, model);
    expect(notes).toEqual([expect.stringContaining("does worse without them")]);
  });

  it("normalizes text by the profile that it stores", async () => {
    const model = file.with(await trained(GOLD, { lang: "fi" }));
    expect(await tagged("KISSA asuu.\n", {}, model)).toBe(`${KISSA.replace("K", "k")}${ASUU}\n`);
    expect(await tagged("Kissa\nasuu\n.\n", { format: "tsv" }, model)).toBe(`${KISSA}${ASUU}.\t.\t_\n\n`);
    const { accuracy } = await tag(model, stream(KISSA + ASUU + STOP), file(), { score: true });
    expect(accuracy).toMatchObject({ words: 2, tags: 1, lemmas: 1 });
  });

  it.each([
    ["", /holds no words/],
    [`${KISSA}asuu\tVERB\n`, /:2: "asuu\\tVERB" is not a word with its lemma and label/],
    ["Kissa asuu talossa.\n", /:1: .* Write word<TAB>lemma<TAB>label/],
    ["Kissa\tkissa\tNOUN\tCase=Nom\n", /:1: "Case=Nom" in the fourth column/],
    ["# text = a\n1\ta\ta\tX\t_\t_\t0\n", /:2: .* not a word of CoNLL-U/],
    [`1\ta${"\t_".repeat(8)}\n`, /:1: "a" has no label/],
    [KISSA.repeat(2001), /empty line after each sentence/],
  ])("refuses a bad treebank (%#)", async (treebank, message) => {
    await expect(trained(treebank)).rejects.toThrow(message);
  });
});

describe("tag", () => {
  it.each(["text", "tsv", "conllu", "factors"])("leaks no answers of its input as %s", async (format) => {
    const wrong = eachWord(GOLD, (form) => `${form}\tLEAK\tLEAK`);
    const bare = await tagged(
      eachWord(GOLD, (form) => `${form}\t_\t_`),
      { format },
    );
    expect(await tagged(wrong, { format })).toBe(bare);
    expect(await tagged(wrong, { format, score: true })).toBe(bare);
    const conllu = ["1", "1.1"].map((id) => `${id}\tKissa${"\tLEAK".repeat(4)}\t0\troot\t_\t_\n`).join("");
    expect(await tagged(conllu, { format })).toMatch(/^(?!.*LEAK).*kissa/s);
  });

  it("writes running text as CoNLL-U, and keeps the rest of a CoNLL-U file", async () => {
    const conllu = `# sent_id = 1
# text = Kissa asuu.
1\tKissa\tkissa\tNOUN\t_\tCase=Nom|Number=Sing\t_\t_\t_\t_
2\tasuu\tasua\tVERB\t_\tPerson=3|Tense=Pres\t_\t_\t_\tSpaceAfter=No
3\t.\t.\tPUNCT\t_\t_\t_\t_\t_\t_

`;
    expect(await tagged("\nKissa asuu.\n", { format: "conllu" })).toBe(conllu);
    const parsed = conllu
      .replace("Sing\t_\t_", "Sing\t2\tnsubj")
      .replace("2\tasuu", `2-3\tasuu.${"\t_".repeat(8)}\n$&`);
    expect(await tagged(parsed.replace("kissa\tNOUN", "x\tX"), { format: "conllu" })).toBe(parsed);
  });

  it("writes three factors for each word, and a line for each line", async () => {
    const [first, empty, signs] = (await tagged("Kissa\n\na|b & [ < it's \"\n", { format: "factors" })).split(
      "\n",
    );
    expect([first, empty]).toEqual(["Kissa|kissa|NOUN&#124;Case=Nom&#124;Number=Sing", ""]);
    const tokens = signs.split(" ").map((token) => token.split("|"));
    expect(tokens.map(([form]) => form)).toEqual([
      "a&#124;b",
      "&amp;",
      "&#91;",
      "&lt;",
      "it&apos;s",
      "&quot;",
    ]);
    expect(tokens.map(({ length }) => length)).toEqual([3, 3, 3, 3, 3, 3]);
  });

  it("splits sentences when asked, but not after the treebank's abbreviations", async () => {
    const text = "Kissa asuu esim. Turussa. Koira istuu.\n";
    expect(await tag(MODEL, stream(text), file())).toEqual({ sentences: 1, words: 8 });
    expect(await tag(MODEL, stream(text), file(), { splitSentences: true })).toEqual({
      sentences: 2,
      words: 8,
    });
  });

  it("takes a very long line, and words that objects have", async () => {
    expect(await tagged(`${"Kissa asuu. ".repeat(700)}\n`)).toBe(`${(KISSA + ASUU + STOP).repeat(700)}\n`);
    expect(await tagged("__proto__\nconstructor\n#\n", { format: "tsv" })).toMatch(
      /^__proto__\t.*\nconstructor\t.*\n#\t/,
    );
  });

  it("refuses running text where it needs one word a line, or a treebank", async () => {
    await expect(tagged("Kissa asuu.\n", { format: "tsv" })).rejects.toThrow(/:1: .* is more than one word/);
    await expect(tagged("Kissa\n", { score: true })).rejects.toThrow(/:1: .* with its lemma and label/);
  });

  it("tells columns whose first word has a space", async () => {
    expect(await tag(MODEL, stream(`New York\tNew York\tPROPN\n${ASUU}`), file())).toMatchObject({
      words: 2,
    });
  });

  it.each([
    ["<w> talo ssa <w>\n", "morphs"],
    [`A title\n${KISSA}`, "columns"],
    ["1 Kissa kissa NOUN _ _ 0 root _ _\n", "columns"],
    ['{"text": "talo"}\n', "JSON"],
    ["utt1 kissa asuu\nutt2 talossa on\n", "lines with utterance ids"],
  ])("says that %j looks like %s", async (text, kind) => {
    const notes = [];
    await tagged(text, { onNote: (note) => notes.push(note) });
    expect(notes).toEqual([expect.stringContaining(`looks like ${kind}.`)]);
  });

  it("asks for an output that was left out", async () => {
    await expect(tag(MODEL, stream("talo\n"))).rejects.toMatchObject({ kind: "usage" });
  });

  it("runs from the command line", () => {
    const model = file("tagger.json.gz");
    const training = cli([
      "train-tagger",
      TREEBANK,
      "-o",
      model,
      "--no-sub-labels",
      "--order",
      "1",
      "--json",
    ]);
    expect(JSON.parse(training.stdout)).toMatchObject({ sentences: 40 });
    const { stdout, stderr } = cli(["tag", "-m", model, "--score"], KISSA + ASUU);
    expect(stdout).toBe(`${KISSA}${ASUU}\n`);
    expect(stderr).toContain("100.00% of tags, 100.00% of lemmas, 2 words");
  });
});

describe("words", () => {
  it.each([
    ['"Hei", sanoi EU:n (linja-auto)...', '" Hei " , sanoi EU:n ( linja-auto ) ...'],
    ["esim. 3. päivä, 2,5 %:n ja vuonna 1999.", "esim. 3. päivä , 2,5 %:n ja vuonna 1999 ."],
    ["J. Aho: kuorma- ja -auto :) [noise] ?!", "J. Aho : kuorma- ja -auto :) [noise] ? !"],
  ])("of %s", (text, words) => {
    const found = splitWords(text, (form) => ["esim.", ":)"].includes(form));
    expect(found.map(({ form }) => form).join(" ")).toBe(words);
  });

  it("share whole code points with their lemmas", () => {
    expect([sharedLength("käden", "käsi"), sharedLength("𐐨𐐩", "𐐨𐐪")]).toEqual([2, 2]);
  });
});
