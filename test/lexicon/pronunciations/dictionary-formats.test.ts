import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { build, check, lexicon } from "../../../src/index.js";
import { Dictionary } from "../../../src/lexicon/pronunciations/dictionary.js";
import {
  lexiconLines,
  readLexicon,
  weightedLexiconLines,
} from "../../../src/lexicon/pronunciations/files.js";
import { readPhones } from "../../../src/lexicon/pronunciations/phones.js";
import { Marking } from "../../../src/morphs/markers/mark.js";
import { MARKERS } from "../../../src/morphs/markers/styles.js";
import { loadProfile } from "../../../src/text/normalize/profile-file.js";
import { damagedFiles, resultOrClearError } from "../../support/damaged-lists.js";
import { captured, linesIn, read, scratch, stream } from "../../support/files.js";

const file = scratch();
const RUNS = 150;

async function entriesOf(text, options = {}, lines = lexiconLines) {
  const notes = [];
  const onNote = (note) => notes.push(note.message);
  const entries = await readLexicon(stream(text), { ofWords: true, onNote, ...options });
  return [[...lines(entries)].join(", "), notes.join("\n")];
}

const arpaOf = (units) =>
  `\\data\\\nngram 1=${units.length}\n\n\\1-grams:\n${units.map((unit) => `-1\t${unit}\n`).join("")}\n\\end\\\n`;
const pronounced = async (units, options) =>
  linesIn(await captured((sink) => lexicon(stream(arpaOf(units)), sink, { marker: "both", ...options })));

const CLEAR = {
  plain: "dog d ɒ g\nfish f ɪ ʃ\n",
  "a colon after each word": "dog: d ɒ g\nfish: f ɪ ʃ\n",
  "Kaldi's probabilities": "dog 1.0 d ɒ g\nfish 1 f ɪ ʃ\n",
  "probabilities of 1": "dog 1 d ɒ g\nfish 1 f ɪ ʃ\n",
  "a probability on one line": "dog d ɒ g\nfish 5e-01 f ɪ ʃ\n",
  "MFA's columns": "dog\t0.99\t0.1\t1\t1.02\td ɒ g\nfish\t1\t0\t1\t1\tf ɪ ʃ\n",
  "Kaldi's silence columns": "dog 1 0.2 1.1 1 d ɒ g\nfish 0.5 0.3 1 1 f ɪ ʃ\n",
  "a space and a tab": "dog 0.5\td ɒ g\nfish 1.0\tf ɪ ʃ\n",
  "numbers last": "dog\td ɒ g\t12\nfish\tf ɪ ʃ\t0.5\n",
  "comment lines": ";;; A to Z\n# Pets\n#\n#no space\ndog d ɒ g\n# cat k æ t\n// end\nfish f ɪ ʃ\n",
  "comments after entries": "dog d ɒ g # Pet, 2nd\nfish f ɪ ʃ #food\n",
  "comments with separators": "dog d ɒ g ;; a pet\nfish f ɪ ʃ # a, b; c\n",
  "comments after tabs": "# A list\ndog\td ɒ g\t# a pet\nfish\tf ɪ ʃ\t# as food\n",
  "a header": "Word\tPronunciation\ndog\td ɒ g\nfish\tf ɪ ʃ\n",
  "a header between spaces": "word phones\ndog d ɒ g\nfish f ɪ ʃ\n",
  "named columns": "id,ipa,pos,word\n1,d ɒ g,noun,dog\n2,f ɪ ʃ,noun,fish\n",
  CSV: "dog,d ɒ g\r\nfish,f ɪ ʃ\r\n,\r\n",
  "quoted CSV": '"dog";"0,5";"d ɒ g"\n"fish";"1";"f ɪ ʃ"\n',
  "quoted TSV": '"dog"\t"d ɒ g"\n"fish"\t"f ɪ ʃ"\n',
  "a cell for each phone": "word,phones,,,\ndog,d,ɒ,g,\nfish,f,ɪ,ʃ,\n",
  "a tab after each phone": "dog\td\tɒ\tg\nfish\tf\tɪ\tʃ\n",
  ids: "1\tdog\td ɒ g\n2\tfish\tf ɪ ʃ\n",
  slashes: "dog\t/d ɒ g/\nfish\t/f ɪ ʃ/\n",
  HTK: "dog [dog] d ɒ g\nfish [] f ɪ ʃ\n",
  AaltoASR: "<s>(1.0)\ndog(1.0) d ɒ g\nfish(0.5) f ɪ ʃ\n",
};
const NOTED = {
  "a title": ["Animal words, second edition\n\ndog d ɒ g\nfish f ɪ ʃ\n", /:1: .*title/],
  "a title over CSV": ["Animals,\ndog,d ɒ g\nfish,f ɪ ʃ\n", /:1: .*title/],
  "a title over tabs": ["My list\ndog\td ɒ g\nfish\tf ɪ ʃ\n", /:1: .*title/],
  "an unknown header": ["slovo\tvýslovnost\ndog\td ɒ g\nfish\tf ɪ ʃ\n", /:1: .*header/],
  ranks: ["dog\t0\td ɒ g\nfish\t0\tf ɪ ʃ\n", /rank/],
  "a column of tags": ["dog\tnoun\td ɒ g\nfish\tnoun\tf ɪ ʃ\n", /column 3/],
  "phones first": ["d ɒ g\tdog\nf ɪ ʃ\tfish\n", /phones before/],
  "ipa-dict": ["dog\t/ˈdɒg/\nfish\t/ˈfɪʃ/\n", /IPA without spaces/],
  "bare IPA": ["dog dɒg\nfish fɪʃ\n", /IPA without spaces/],
};

describe("reading a lexicon", () => {
  it.each(Object.entries(CLEAR))("reads %s", async (_, text) => {
    expect(await entriesOf(text)).toEqual(["dog d ɒ g, fish f ɪ ʃ", ""]);
  });

  it.each(Object.entries(NOTED))("reads %s, and says how", async (_, [text, note]) => {
    expect(await entriesOf(text)).toEqual(["dog d ɒ g, fish f ɪ ʃ", expect.stringMatching(note)]);
  });

  it.each([
    ["a\t/ˈeɪ/, /ə/\nchew\t/ˈt͡ʃʰuː/\n", {}, "a e ɪ, a ə, chew t͡ʃʰ uː", /IPA/],
    ["day\t/deɪ/\n", { inventory: ["d", "eɪ"] }, "day d eɪ", /acoustic model/],
    ["ma m a 1\nö 2\nöl 2 l\n", {}, "ma m a 1, ö 2, öl 2 l", /^$/],
    ["dog 12 7 9\nan 1 4\n", {}, "dog 12 7 9, an 1 4", /^$/],
    ["dog 25 d ɒ g\n", {}, "dog 25 d ɒ g", /number as its first phone/],
    ["#SIGN  S AY N\n;;; SIGNS\nSINE  S AY N\n", {}, "#SIGN S AY N, SINE S AY N", /^$/],
    ["nana n a # n a\n", {}, "nana n a # n a", /"#" as a phone/],
    ["ox\tɒ k s, ɑ k s\n", { ofWords: false }, "ox ɒ k s, ɑ k s", /punctuation/],
    ["pizza pitsa\n", {}, "pizza pitsa", /one phone/],
  ])("reads %j", async (text, options, entries, note) => {
    expect(await entriesOf(text, options)).toEqual([entries, expect.stringMatching(note)]);
  });

  it.each([
    ["Sequitur's ranks", "cat\t0\t0.8\tk ae t\ncat\t1\t0.2\tk aa t\n", "cat 0.800 k ae t, cat 0.200 k aa t"],
    ["Phonetisaurus's costs", "cat\t8.5\tk ae t\ncat\t9.5\tk aa t\n", "cat 1.000 k ae t, cat 0.368 k aa t"],
    ["Kaldi's align_lexicon", "cat cat k_B ae_I t_E\na a ah_S\n", "cat 1.000 k ae t, a 1.000 ah"],
    [
      "a boundary mark before a rare phone",
      "bird b # 3 d\ncat k a t\n",
      "bird 1.000 b # 3 d, cat 1.000 k a t",
    ],
  ])("reads %s", async (_, text, lines) => {
    expect((await entriesOf(text, {}, weightedLexiconLines))[0]).toBe(lines);
  });

  it.each([
    "hot dog\th ɒ t d ɒ g\nhot\th ɒ t\n",
    "hot dog,h ɒ t d ɒ g\nhot,h ɒ t\n",
    "hot dog h ɒ t d ɒ g\nhot h ɒ t\n",
    "hot a\th ɒ t ə\nhot h ɒ t\n",
    "hot dog h ɒ t d ɒ g\nhot h ɒ t\n",
  ])("gives no word the phones of a phrase: %j", async (text) => {
    const { words } = await Dictionary.read(file.with(text), await loadProfile({ lang: "en" }));
    expect([...lexiconLines(words)]).toEqual(["hot h ɒ t"]);
  });

  it("keeps probabilities, and turns counts into them", async () => {
    const [entries] = await entriesOf(
      "a\t0.5\t0.1\t2\t2\tx y\nb\t40\tx y\nb\t10\ty y\n",
      {},
      weightedLexiconLines,
    );
    expect(entries).toBe("a 0.500 x y, b 1.000 x y, b 0.250 y y");
  });

  it.each([
    ["dog d ɒ g\nfish\n", /:2: .*no phones/],
    ["dog d ɒ g\nfish # later\n", /:2: .*no phones/],
    ["dog -0.7 d ɒ g\n", /:1: .*probability/],
    ["dog\tn/a\td ɒ g\nfish\t0.5\tf ɪ ʃ\n", /:1: .*several cells/],
    ["dog d 0.5 ɒ g\n", /among the phones/],
    ["dog\t/dQg/\nfish\t/fIS/\n", /SAMPA/],
    ['<?xml version="1.0"?>\n<lexicon/>\n', /XML/],
    [arpaOf(["dog"]), /ARPA/],
  ])("refuses %j", async (text, message) => {
    await expect(entriesOf(text)).rejects.toThrow(message);
  });

  it("reads back any lexicon that spells its units", async () => {
    const morph = fc.oneof(
      fc.string({ unit: fc.constantFrom(...'#;,"/[]().0125ab'), minLength: 1, maxLength: 5 }),
      fc.constantFrom(";;;", "#", "word", "0.5", "a(1.0)", "//", "e\u0301"),
    );
    const units = fc.uniqueArray(fc.tuple(morph, fc.boolean(), fc.boolean()), {
      minLength: 1,
      selector: ([text]) => text,
    });
    const layout = fc.constantFrom("plain", "weighted", "tabbed");
    await fc.assert(
      fc.asyncProperty(units, fc.constantFrom(...MARKERS), layout, async (morphs, marker, layout) => {
        const written = new Map(
          morphs.map(([text, starts, ends]) => [
            new Marking(marker).mark(text, starts, ends),
            [{ phones: text.match(/.\p{M}*/gu), probability: layout === "weighted" ? 0.25 : 1 }],
          ]),
        );
        const lines = [...(layout === "weighted" ? weightedLexiconLines : lexiconLines)(written)];
        const text = lines.map((line) => (layout === "tabbed" ? line.replace(" ", "\t") : line)).join("\n");
        expect(await readLexicon(stream(text))).toEqual(written);
      }),
      { seed: 1, numRuns: RUNS },
    );
  });

  it.each([undefined, "pocketsphinx", "kaldi", "flashlight"])(
    "reads back a verbatim build for %s",
    async (target) => {
      const folder = file();
      await build(stream('# ;;; 1 10 a#b #a , "a" 0.5 /a/ e\u0301 a,b\n'), folder, {
        verbatim: true,
        target,
        order: 2,
      });
      const lines = linesIn(read(`${folder}/lexicon.txt`)).map((line) => line.replace("\t", " "));
      expect([...lexiconLines(await readLexicon(`${folder}/lexicon.txt`))]).toEqual(lines);
      expect((await check(folder)).problems).toEqual([]);
    },
  );
});

describe("a dictionary against a model", () => {
  it.each([
    ["DOG", "dog", { lang: "en" }],
    ["DOG", "DOG", { lang: "en" }],
    ["dog", "DOG", { verbatim: true }],
    ["DOG", "dog", { verbatim: true }],
    ["Dog", "dog", { verbatim: true }],
  ])("gives %s and its morphs the sounds of %s under %o", async (unit, entry, options) => {
    const [start, end] = [`${unit.slice(0, 2)}+`, `+${unit[2]}`];
    const dictionary = file.with(`${entry} D AO G\n`);
    expect(await pronounced([unit], { ...options, dictionary })).toEqual([`${unit} D AO G`]);
    expect(await pronounced([start, end], { ...options, dictionary })).toEqual([`${start} D AO`, `${end} G`]);
  });

  it("takes an exception in another case only if no unit has it as it is", async () => {
    const exceptions = file.with("OX o k s\nUS j u e s\n");
    expect(await pronounced(["ox", "US", "us"], { verbatim: true, exceptions })).toEqual([
      "ox o k s",
      "US j u e s",
      "us u s",
    ]);
  });

  it.each([
    ["dog D AO1 G\ndog(2) D AO2 G\n", "D AO G SIL", "dog D AO G"],
    ["dog D AO1 G\n", "D AO AO1 G", "dog D AO1 G"],
    ["dog d ao1 g\n", "D AO G +NSN+", "dog D AO G"],
    ["dog ˈ d ˈɒ g\n", "d ɒ g", "dog d ɒ g"],
    ["dog _-d+o d-o+g o-g+_\n", "d o g", "dog d o g"],
  ])("fits %j to the phones %s", async (text, phones, line) => {
    const options = { lang: "en", dictionary: file.with(text), phones: file.with(phones) };
    expect(await pronounced(["dog"], options)).toEqual([line]);
  });

  it("does not take SAMPA's S for s", async () => {
    const options = { exceptions: file.with("ash a S\n"), phones: file.with("a\ns\n") };
    await expect(pronounced(["ash"], options)).rejects.toThrow(/lacks "S"/);
  });

  it("reads every file in the command's encoding", async () => {
    const [dictionary, exceptions, phones] = ["sää s ä\n", "yö y ö\n", "s\nä\ny\nö\n"].map((text) =>
      file.with(Buffer.from(text, "latin1")),
    );
    const model = file.with(Buffer.from(arpaOf(["sää", "yö"]), "latin1"));
    const options = { dictionary, exceptions, phones, encoding: "latin1", marker: "both" };
    expect(await captured((sink) => lexicon(model, sink, options))).toBe("sää s ä\nyö y ö\n");
    const { problems } = await check(model, { lexicon: dictionary, phones, encoding: "latin1" });
    expect(problems.filter(({ file }) => file === dictionary).map(({ kind }) => kind)).toEqual([
      "not-in-lexicon",
    ]);
  });
});

describe("--phones", () => {
  it.each([
    "a\n#\n1\n",
    "a # 1\n",
    "# The phones\na\n#\n1\n",
    "phone,id\na,0\n#,1\n1,2\n",
    "a_B 0\na_E 1\n#_S 2\n1_S 3\n",
    "a\tvowel\n#\tpause\n1\ttone\n",
  ])("reads %j", async (text) => {
    expect((await readPhones(file.with(text))).phones).toEqual(["a", "#", "1"]);
  });
});

it("gives a lexicon or one clear error for any bytes", async () => {
  const samples = [...Object.values(CLEAR), ...Object.values(NOTED).map(([text]) => text), "BMDF", '{"a":0}'];
  const isSound = ({ phones, probability }) =>
    phones.length > 0 && phones.every((phone) => /^\S+$/.test(phone)) && probability >= 0 && probability <= 1;
  await fc.assert(
    fc.asyncProperty(
      damagedFiles(samples),
      fc.constantFrom("list", "mdef", "vocab.json"),
      async (content, name) => {
        const path = file(name, content);
        const entries = await resultOrClearError(readLexicon(path, { ofWords: true }));
        expect([...(entries?.values() ?? [])].flat().filter((variant) => !isSound(variant))).toEqual([]);
        await resultOrClearError(readPhones(path));
      },
    ),
    { seed: 2, numRuns: RUNS },
  );
});

describe("a dictionary with its phones first", () => {
  it("is read between tabs, however short", async () => {
    expect(await entriesOf("t a l o\ttalo\no n\ton\n")).toEqual([
      "talo t a l o, on o n",
      expect.stringContaining("phones before its word"),
    ]);
  });

  it.each(["t a l o talo\no n on\n", "HH AW1 S  HOUSE\nB OW1 T  BOAT\n"])(
    "is refused between spaces: %j",
    async (text) => {
      await expect(entriesOf(text)).rejects.toThrow(/:1: .*phones before its word/);
    },
  );

  it.each([
    ["想 x iang\n光 g uang\n", "想 x iang, 光 g uang"],
    ["cat k æ t # pets\n", "cat k æ t"],
  ])("is not seen in %j", async (text, entries) => {
    expect(await entriesOf(text)).toEqual([entries, ""]);
  });
});

it("shows how it read a dictionary in which it finds no word", async () => {
  const reading = Dictionary.read(file.with("talo/N t a l o\n"), await loadProfile({ lang: "fi" }));
  await expect(reading).rejects.toThrow(/its first is read as "talo\/N"/);
});
