import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { normalize } from "../../src/index.js";
import { Normalizer } from "../../src/text/normalize/normalize.js";
import { loadProfile } from "../../src/text/normalize/profile-file.js";
import { Spelling } from "../../src/text/normalize/spelling.js";
import { captured, scratch, stream } from "../support/files.js";

const file = scratch();
const clean = async (text, options) =>
  (await captured((sink) => normalize(stream(text), sink, options))).trimEnd();

describe("normalize", () => {
  it.each([
    ["tr", "İSTANBUL'DA IŞIK", "istanbul'da ışık"],
    ["tr", "I\u0307ZMI\u0307R %5 1990’da 1.250", "izmir yüzde beş bin dokuz yüz doksanda bin iki yüz elli"],
    ["fi", "EU:n linja-auto, vaa'an vaa’an", "eu:n linja-auto vaa'an vaa'an"],
    ["fi", "A\u0308iti ta\u00adlos\u00adsa--nyt", "äiti talossa nyt"],
    [
      "fi",
      "2300 § 3,5 % 5-6, 007 mp3",
      "kaksituhattakolmesataa pykälä kolme pilkku viisi prosenttia viisi viiva kuusi nolla nolla seitsemän mp kolme",
    ],
    ["fi", "2000000 1001000", "kaksi miljoonaa yksi miljoona tuhat"],
    ["fi", "sana слово ¥ Señor", "sana <unk> <unk> senor"],
    ["fi", "<UNK> [noise] [kuva] <naurua> <s>", "<unk> [noise] kuva <naurua>"],
    ["et", "Õun 12 §", "õun kaksteist paragrahv"],
    ["hu", "ŐSZ 21", "ősz huszonegy"],
    ["en", "'Don't' pay 1,200 for twenty-one", "don't pay one thousand two hundred for twenty one"],
    [undefined, "Constructor __proto__ 3,5 слово", "constructor proto 3,5 слово"],
    [undefined, "a\u00a0b\u3000c\u2009d\ve\u2028f\u200bg", "a b c d e f g"],
    [undefined, "ශ්\u200dරී हिन्दी 𐐀𐐁", "ශ්\u200dරී हिन्दी 𐐨𐐩"],
    ["cs", "ŽLUŤOUČKÝ", "žluťoučký"],
  ])("%s: %s", async (lang, raw, expected) => {
    expect(await clean(raw, { lang })).toBe(expected);
  });

  it("changes only white space with --verbatim", async () => {
    expect(await clean(" A\u0308iti,\u00a0 __proto__ c++ <s>", { verbatim: true })).toBe(
      "A\u0308iti, __proto__ c++ <s>",
    );
  });

  it.each(["fi", "et", "tr", "hu", "en", undefined])("leaves clean %s text as it is", async (lang) => {
    const normalizer = await Normalizer.of(await loadProfile({ lang }));
    const unit = fc.oneof(
      fc.constantFrom(..."aIİäŞ019-':.,’[]<>%ß\u0301\u200d"),
      fc.string({ unit: "grapheme", maxLength: 1 }),
    );
    fc.assert(
      fc.property(fc.string({ unit }), (text) => {
        const words = normalizer.tokensOf(text);
        expect(words.flatMap((word) => normalizer.tokensOf(word))).toEqual(words);
      }),
      { numRuns: 3000 },
    );
  });

  it("counts what it changed", async () => {
    const { changes, words } = await normalize(stream("Talo, talo 5 дом § Talo,\n"), file(), { lang: "fi" });
    expect(words).toBe(6);
    expect(changes).toMatchObject({
      lowercased: 2,
      punctuationRemoved: 2,
      numbersSpelled: 1,
      symbolsSpelled: 1,
      unknownLetters: 1,
    });
  });

  it("takes a profile file, and names what is wrong in one", async () => {
    const profile = { version: 1, name: "abc", alphabet: "abc", casing: "keep" };
    expect(await clean("Abc abd", { lang: file("abc.json", JSON.stringify(profile)) })).toBe("Abc <unk>");
    await expect(
      clean("a", { lang: file("bad.json", JSON.stringify({ ...profile, casing: 1 })) }),
    ).rejects.toThrow(/bad.json: "casing"/);
    await expect(clean("a", { lang: "finnish" })).rejects.toMatchObject({ kind: "usage" });
  });
});

describe("letters", () => {
  it.each([
    ["hu", "asszony hagyd", ["a", "ssz", "o", "ny", " ", "h", "a", "gy", "d"]],
    ["fi", "eu:n-a", ["e", "u", ":n", "-a"]],
    [undefined, "a-e\u0301𐐨", ["a", "-", "e\u0301", "𐐨"]],
    [undefined, "ශ්\u200dරීकि", ["ශ්\u200dරී", "कि"]],
  ])("%s: %s", async (lang, word, letters) => {
    expect(new Spelling(await loadProfile({ lang })).letters(word)).toEqual(letters);
  });
});
