import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readVocabulary } from "../../pipelines/steps/vocabulary-file.js";
import { build, estimate, loadSegmenter, train } from "../../src/index.js";
import { readTerms } from "../../src/lm/prefix/terms-file.js";
import { MARKERS } from "../../src/morphs/markers/styles.js";
import { readProtection } from "../../src/morphs/segmenters/training/protection-file.js";
import { readWordCounts, wordListLines } from "../../src/morphs/segmenters/training/word-list.js";
import { Normalizer } from "../../src/text/normalize/normalize.js";
import { loadProfile } from "../../src/text/normalize/profile-file.js";
import { readTable } from "../../src/text/tables/read-table.js";
import { damagedFiles, resultOrClearError } from "../support/damaged-lists.js";
import { read, scratch, stream } from "../support/files.js";

const file = scratch();
const RUNS = 150;

async function noting(job) {
  const notes = [];
  return [await job({ onNote: (note) => notes.push(note.message ?? note) }), notes.join("\n")];
}
const counted = (text, options = {}) =>
  noting(async (control) =>
    wordListLines(await readWordCounts(file("list", text), { ...control, ...options })).join(", "),
  );
const unitsOf = (text) =>
  noting(async (control) => (await readVocabulary(file("list", text), control)).units);
const protection = async (text, options = {}) =>
  readProtection(file("list", text), await Normalizer.of(await loadProfile({ lang: "fi" })), options);

const CLEAR = {
  "count word": "2500 järvi\n40 vene\n",
  "word count, rising": "vene 40\njärvi 2500\n",
  "uniq -c, with the empty line": "      7 \n   2500 järvi\n     40 vene\n",
  tabs: "järvi\t2500\r\nvene\t40\r\n",
  "CSV without a header": "2500,järvi\n40,vene\n",
  "CSV with spaces": "järvi, 2500\nvene, 40\n",
  "quoted CSV": '"Word","Frequency"\n"järvi","2500"\n"vene","40"\n',
  "Excel's separator line": "sep=;\nsana;lkm\njärvi;2 500\nvene;40\n;\n",
  "no-break thousands": "järvi 2\u00a0500\nvene 40\n",
  "Swiss thousands": "järvi\t2'500\nvene\t40\n",
  "zeros after the point": "järvi,2500.0\nvene,40.0\n",
  "thousands and decimals": "järvi;2.500,00\nvene;40,00\n",
  exponents: "järvi\t2.5e+03\nvene\t4e1\n",
  Leipzig: "101\tjärvi\t2500\n102\tvene\t40\n",
  "a rank last": "järvi 2500 1\nvene 40 2\n",
  ordinals: "1. järvi 2500\n2. vene 40\n",
  "pandas's index": ",word,count\n0,järvi,2500\n1,vene,40\n",
  "a share beside the count": "järvi\t98.4%\t2500\nvene\t1.6%\t40\n",
  "named columns": "lemma,pos,range,freq,word\njärvi,N,3,2500,järvi\nvene,N,9,40,vene\n",
  "empty columns": ";järvi;2500;;\n;vene;40;;\n",
  comments: "# by frequency\njärvi 2500\n# rare ones\nvene 40 # a boat\n",
  "a repeated header": "word,count\njärvi,2500\nword,count\nvene,40\n",
  colons: "järvi: 2500\nvene: 40\n",
  "Python's tuples": "('järvi', 2500)\n('vene', 40)\n",
  "tuples from pprint": "[(2500, 'järvi'),\n (40, \"vene\")]\n",
  bars: "järvi|2500\nvene|40\n",
};
const NOTED = {
  "titles over a header": ["Lakes, 2031\nTable 1\n\nword,count\njärvi,2500\nvene,40\n", /:1: .*title/],
  "a title like an entry": ["Table 1\nword count\njärvi 2500\nvene 40\n", /:1: .*title/],
  "a title set off by a gap": ["Lakes 2031\n\njärvi 2500\nvene 40\n", /:1: .*title/],
  "ids in no order": ["7\tjärvi\t2500\n3\tvene\t40\n", /2500 is read as its count/],
  "a title in a cell": ["Sanalista;\n;\njärvi;2500\nvene;40\n", /:1: .*title/],
  "an unknown header": ["slovo\tpočet\njärvi\t2500\nvene\t40\n", /:1: .*header/],
  "comma thousands": ['järvi,"2,500"\nvene,40\n', /count of 2500/],
  "point thousands": ["järvi\t2.500\nvene\t40\n", /count of 2500/],
  "comma thousands between spaces": ["2,500 järvi\n40 vene\n", /count of 2500/],
  "spaces for both": ["järvi 2 500\nvene 40\n", /between thousands/],
  "a column of tags": ["N\tjärvi\t2500\nN\tvene\t40\n", /column 2/],
  "a row for each tag": ["järvi,N,2000\nvene,N,40\njärvi,V,500\n", /column 1/],
  "a sum": ["järvi,2500\nvene,40\nTotal,2540\n", /:3: .*sum/],
  "two counts": ["järvi 2500 12\nvene 40 3\n", /2500 is read as its count/],
};

describe("word lists", () => {
  it.each(Object.entries(CLEAR))("reads %s", async (_, text) => {
    expect(await counted(text)).toEqual(["2500 järvi, 40 vene", ""]);
    expect((await unitsOf(text.replace(" # a boat", "")))[0].sort()).toEqual(["järvi", "vene"]);
    if (/[\t,;]/.test(text)) expect((await protection(text)).words.sort()).toEqual(["järvi", "vene"]);
  });

  it.each([
    ["Nokia 3310\n", ["Nokia", "3310"], /^$/],
    ["100 vuotta\n7 veljestä\n", ["100", "vuotta", "7", "veljestä"], /^$/],
    ["4:nnen\n5:n\n12:ssa\n", ["4:nnen", "5:n", "12:ssa"], /^$/],
    ["9 vene\n5 suo\n3 joki\n", ["9", "vene", "5", "suo", "3", "joki"], /read whole/],
    ["Nokia\t3310\nSaab\t900\n", ["Nokia", "Saab"], /numbers are left out/],
    ["word count\nvene 3\nsuo 2\n", ["vene", "suo"], /^$/],
  ])("looks for no count among the words of %j", async (text, words, note) => {
    const [list, notes] = await noting((control) => readTable(file("list", text), "words", control));
    expect([list.words.join(" ").split(" "), notes]).toEqual([words, expect.stringMatching(note)]);
  });

  it.each([
    [
      "kela\t\u221220\nkala\n",
      [
        ["kela", -20],
        ["kala", 6],
      ],
    ],
    ["kela\t-20\tnever this\n", [["kela", -20]]],
    ["kela # the agency\n", [["kela", 6]]],
    ["Nokia 3310;2,5\n", [["Nokia 3310", 2.5]]],
    [
      "weight,term\n3,kela\n4,kala\n",
      [
        ["kela", 3],
        ["kala", 4],
      ],
    ],
    [
      "id,word\n1,kela\n2,kala\n",
      [
        ["kela", 6],
        ["kala", 6],
      ],
    ],
    [
      "kela, kala\nsuo, joki\n",
      [
        ["kela", 6],
        ["kala", 6],
        ["suo", 6],
        ["joki", 6],
      ],
    ],
  ])("reads the words to boost in %j", async (text, boosts) => {
    const terms = await readTerms(file("list", text), {});
    expect(terms.map(({ text, bonus = 6 }) => [text, bonus])).toEqual(boosts);
  });

  it.each(Object.entries(NOTED))("reads %s, and says how", async (_, [text, note]) => {
    expect(await counted(text)).toEqual(["2500 järvi, 40 vene", expect.stringMatching(note)]);
  });

  it.each([
    ["vene\njärvi\n", "1 vene, 1 järvi", /^$/],
    ['"vene"\n"järvi"\n', "1 vene, 1 järvi", /^$/],
    ["vene;;\njärvi;;\n", "1 vene, 1 järvi", /^$/],
    ["Word\nvene\njärvi\n", "1 vene, 1 järvi", /header/],
    ["My words\n\nvene\njärvi\n", "1 vene, 1 järvi", /title/],
    ["iso vene\njärvi\nsuo\n", "1 iso vene, 1 järvi, 1 suo", /title/],
    ["<eps> 0\nvene 1\njärvi 2\n#0 3\n<s> 4\n", "1 vene, 1 järvi", /^$/],
    ["1 vene\n2 järvi\n3 suo\n", "1 vene, 1 järvi, 1 suo", /numbered/],
    ["count word\n1 vene\n2 järvi\n3 suo\n", "3 suo, 2 järvi, 1 vene", /^$/],
    ["rank,word\n1,vene\n2,järvi\n", "1 vene, 1 järvi", /^$/],
    ["▁vene\t-2.5\nssä\t-3.1\n", "1 ▁vene, 1 ssä", /score/],
    ["vene\t0.002\njärvi\t0.010\n", "5 järvi, 1 vene", /scaled/],
    ["vene (12)\njärvi (3)\n", "1 vene (12), 1 järvi (3)", /without a count/],
    [
      "vene 5\nsuo\njärvi 3\njoki 2\nmeri 2\nlampi 2\n",
      "5 vene, 3 järvi, 2 joki, 2 meri, 2 lampi, 1 suo",
      /:2: .*no count/,
    ],
    ["iso vene,12\npieni järvi,3\n", "12 iso vene, 3 pieni järvi", /^$/],
    [
      'vene,9\n",",8\n"""",7\n,,6\n1,5,5\nsuo,4\njoki,3\nmeri,2\nlampi,2\nkoski,2\n',
      '9 vene, 8 ,, 7 ", 6 ,, 5 1,5, 4 suo, 3 joki, 2 meri, 2 lampi, 2 koski',
      /^$/,
    ],
    ['1\t"\t90\n2\t#\t80\n3\t2031\t70\n4\tvene\t9\n5\tsuo\t9\n', '90 ", 80 #, 70 2031, 9 vene, 9 suo', /^$/],
    ["# 12\nvene 5\nsuo 3\n", "12 #, 5 vene, 3 suo", /^$/],
    ["word,count\n", "", /no words/],
    ["vene\tN\nsuo\tN\niso\tA\n", "1 vene, 1 suo, 1 iso", /^(?!.*left out)/s],
    ["mer,f,9\nlac,m,4\neau,f,2\n", "9 mer, 4 lac, 2 eau", /^(?!.*left out)/s],
    ["boat,N\nname,N\nword,N\nsea,N\n", "1 boat, 1 name, 1 word, 1 sea", /^(?!.*left out)/s],
    ["name\tN\nboat\tN\nsea\tN\n", "1 boat, 1 sea", /:1: .*header, and left out/],
    ["Lakes;\nlemma;pos\nvene;N\nsuo;N\n", "1 vene, 1 suo", /first of 2 .*left out/],
    ["Lakes, boats\npos,word\nN,vene\nN,suo\n", "1 vene, 1 suo", /first of 2 .*left out/],
    ["vene 5\n2031 3\n", "5 vene, 3 2031", /^$/],
  ])("reads %j", async (text, words, note) => {
    expect(await counted(text)).toEqual([words, expect.stringMatching(note)]);
  });

  it.each([
    ["vene,1,200\nsuo,3\njoki,2\n", /:1: .*quotes/],
    ["suo,3\nvene,1,200\njoki,2\nmeri,2\n", /:2: .*quotes/],
    ['word,count\n"iso\nvene",3\nsuo,2\njoki,2\n', /:2: /],
    ["suo,3\nvene,many\njoki,2\nmeri,2\n", /:2: .*not an entry/],
    ["suo\t3\nvene\t-2\n", /:2: "-2" cannot be a count/],
    ["99999999999999999999 vene\n", /cannot be a count/],
    ["1\tVene on järven rannalla.\n2\tSuo on metsän takana.\n", /:1: .*not an entry/],
    ['{\n "vene": 1,\n "suo": 2\n}\n', /JSON/],
    ["2\nvene/AB\nsuo/C\n", /Hunspell/],
  ])("refuses %j", async (text, message) => {
    await expect(counted(text)).rejects.toThrow(message);
  });

  it("takes the encoding, and recommends the flag only where there is one", async () => {
    const bytes = Buffer.from("järvi 3\n", "latin1");
    expect((await counted(bytes, { encoding: "latin1" }))[0]).toBe("3 järvi");
    expect((await protection(bytes, { encoding: "latin1" })).words).toContain("järvi");
    await expect(counted(bytes)).rejects.toThrow(/'encoding'/);
    await expect(readWordCounts(file.with(bytes))).rejects.toThrow(/Convert the file/);
  });

  it("trains on lists of different forms as on one", async () => {
    const [apart, whole] = [file(), file()];
    const options = { wordList: true, dampening: "none" };
    await train([file("a.csv", "word,count\nvene,4\n"), file.with("3 suo\n2 vene\n")], apart, options);
    await train(stream("6 vene\n3 suo\n"), whole, options);
    expect(read(apart)).toBe(read(whole));
  });

  it("keeps a pattern whole beside any table", async () => {
    expect(await protection("name;note\n/a{1,2} b;/\nOulu*;city\n/x+/;any\n")).toEqual({
      words: [],
      stems: ["oulu"],
      patterns: ["a{1,2} b;", "x+"],
    });
    expect((await protection("Oulu, Kemi, Tornio\n")).words).toEqual(["oulu", "kemi", "tornio"]);
  });
});

const ODD = [
  ",",
  '"',
  "#",
  "1",
  "2",
  ";",
  ";;;",
  "1,5",
  "a,1",
  '"a"',
  "word",
  "count",
  "#0",
  "total",
  "|",
  "sep=,",
];

describe("what morphlm wrote", () => {
  it("reads any words.txt back exactly", async () => {
    const rows = fc.array(fc.tuple(fc.constantFrom(...ODD, "vene"), fc.integer({ min: 1, max: 5 })));
    await fc.assert(
      fc.asyncProperty(rows, async (entries) => {
        entries.sort((a, b) => b[1] - a[1]);
        const list = { words: entries.map(([word]) => word), counts: entries.map(([, count]) => count) };
        expect(await readWordCounts(file("own", wordListLines(list).join("\n")))).toEqual(list);
      }),
      { seed: 1, numRuns: RUNS },
    );
  });

  it("reads the listed units of a verbatim segmenter back exactly, under every marker", async () => {
    const model = file();
    await train(stream(`${ODD.join(" ")}\n`), model, { verbatim: true });
    for (const marker of MARKERS) {
      const units = (await loadSegmenter(model, { marker })).units();
      expect(await unitsOf(`${units.join("\n")}\n`)).toEqual([units, ""]);
    }
  });
});

describe("--vocab", () => {
  it.each([
    [',\n"\n#\n1\n', [",", '"', "#", "1"]],
    [',\n"\n#\n', [",", '"', "#"]],
    ["vene\nsuo\na,b\nc,d\n", ["vene", "suo", "a,b", "c,d"]],
    ["a b 1 #\n", ["a", "b", "1", "#"]],
    ['<unk>\t0\n▁ve\t-0\n","\t-1\n#\t-2\n1\t-3\n"\t-4.5\n', ["<unk>", "▁ve", '","', "#", "1", '"']],
    ["<eps> 0\n# 1\n, 2\n7 3\n#0 4\n", ["#", ",", "7"]],
    ["<eps> 0\n10 1\n20 2\n30 3\n", ["10", "20", "30"]],
  ])("reads %j", async (text, units) => {
    expect(await unitsOf(text)).toEqual([units, ""]);
  });

  it("is refused if it matches nothing, and noted if it matches little", async () => {
    const text = file.with("vene on suon takana\n");
    await expect(estimate(text, file(), { vocab: file.with("VENE\nON\n") })).rejects.toThrow(
      /'vocab' lists none/,
    );
    const notesWith = async (list) =>
      (await noting((control) => estimate(text, file(), { ...control, vocab: file.with(list) })))[1];
    expect(await notesWith("vene\n")).toMatch(/'vocab' .* 75.00% of the tokens/);
    expect(await notesWith("vene\non\nsuon\n")).not.toMatch(/'vocab'/);
    const [, notes] = await noting((control) =>
      build(text, file(), { ...control, marker: "w", vocab: file.with("VENE\n") }),
    );
    expect(notes).toMatch(/With 'vocab'/);
  });
});

it("gives a list or one clear error for any bytes", async () => {
  const samples = [...Object.values(CLEAR), ...Object.values(NOTED).map(([text]) => text)];
  await fc.assert(
    fc.asyncProperty(damagedFiles(samples), async (content) => {
      const list = await resultOrClearError(readWordCounts(file("fuzz", content), {}));
      expect(list?.counts.filter((count) => !Number.isSafeInteger(count) || count < 0) ?? []).toEqual([]);
      expect(list?.words.filter((word) => !word) ?? []).toEqual([]);
      const vocabulary = await resultOrClearError(readVocabulary(file("fuzz"), {}));
      expect(vocabulary?.units.filter((unit) => !/^\S+$/.test(unit)) ?? []).toEqual([]);
      await resultOrClearError(protection(content));
    }),
    { seed: 2, numRuns: RUNS },
  );
});

describe("a list that is no table of words", () => {
  it("may be one line of entries", async () => {
    expect(await counted("talo,kissa,koira,yö,päivä\n")).toEqual([
      "1 talo, 1 kissa, 1 koira, 1 yö, 1 päivä",
      expect.stringContaining("commas"),
    ]);
  });

  it.each([
    ["count\n1200\n35\n", /no column of words/],
    ["id,freq\n1,1200\n2,35\n", /no column of words/],
    ["[('talo', 120), ('on', 500)]\n", /Python/],
    ["Counter({'on': 500, 'talo': 120})\n", /Python/],
  ])("is refused: %j", async (text, message) => {
    await expect(counted(text)).rejects.toThrow(message);
  });
});

it.each([
  ["words", "word,comment\nNokia,big firm\nSaab\näiti\nkissa\n"],
  ["words", "word\tcomment\nNokia\tbig firm\nSaab\näiti\nkissa\n"],
  ["counts", "word;count\nNokia;5\nSaab\näiti\nkissa\n"],
])("follows the header of %s whose other cells are mostly missing", async (columns, text) => {
  expect((await readTable(stream(text), columns)).words).toEqual(["Nokia", "Saab", "äiti", "kissa"]);
});

describe("a list to protect", () => {
  const protectionOf = async (text, options = {}) =>
    readProtection(file.with(text), await Normalizer.of(await loadProfile("fi")), options);

  it("loses Markdown's fence, with a note", async () => {
    const notes = [];
    const { words } = await protectionOf("```csv\nword,kind\nnokia,name\nkela,name\n```\n", {
      onNote: ({ code }) => notes.push(code),
    });
    expect([words, notes[0]]).toEqual([["nokia", "kela"], "lines-skipped"]);
  });

  it("may repeat a group, but not backtrack without end", async () => {
    expect((await protectionOf("/([a-z]+-)+[a-z]+/\n")).patterns).toHaveLength(1);
    await expect(protectionOf("talo\n/(a+)+b/\n")).rejects.toThrow(/:2: .*too long/);
  });
});
