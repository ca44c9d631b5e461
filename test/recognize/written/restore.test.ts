import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { npyOf } from "../../../examples/emissions.js";
import { Random } from "../../../src/base/math/random.js";
import { adapt, build, decode, loadRestorer, prune, restore, wer } from "../../../src/index.js";
import { cuesOf } from "../../../src/recognize/transcripts/cues.js";
import { Normalizer } from "../../../src/text/normalize/normalize.js";
import { loadProfile } from "../../../src/text/normalize/profile-file.js";
import { NumberParser } from "../../../src/text/speech/number-parser.js";
import { captured, fixture, linesIn, read, scratch, stream } from "../../support/files.js";
import { heard, LETTERS } from "../../support/logits.js";

const file = scratch();
const folder = file("out");
const QUICK = { lang: "fi", written: true, order: 2, method: "words", threads: 1 };

/** Model-written sentences, from a small grammar. */
function writtenText(sentences, names = ["Virtanen", "Virtasen veli", "Korhonen", "EU:n edustaja"]) {
  const random = new Random(1);
  const pick = (items) => items[random.below(items.length)];
  const thing = () => pick(["talo", "auto", "kirja", "laiva"]);
  const sentence = () =>
    pick([
      `Hinta on ${11 + random.below(900)} euroa, sanoi ${pick(names)}.`,
      `Onko ${thing()} uusi?`,
      `Tiedän, että ${pick(names)} osti ${pick(["kaksi", "kolme"])} kirjaa.`,
      `Vanha ${thing()} myytiin ${1 + random.below(28)}.${1 + random.below(12)}.${1990 + random.below(30)}.`,
    ]);
  return Array.from({ length: sentences }, () => `${sentence()}\n`).join("");
}
const corpus = file("corpus.txt", writtenText(600));
const [SPOKEN, WRITTEN] = ["hinta on kaksitoista euroa sanoi virtanen", "Hinta on 12 euroa, sanoi Virtanen."];
const restored = (text, options, model = folder) =>
  captured((sink) => restore(model, stream(text), sink, options));
const ctmOf = (text, id = "a") =>
  text
    .split(" ")
    .map((word, at) => `${id} 1 ${(at / 2).toFixed(2)} 0.45 ${word} 0.${9 - (at % 9)}\n`)
    .join("");
const normalizerOf = async (lang) => Normalizer.of(await loadProfile({ lang }), { keepsWords: true });
const readAloud = (normalizer, line) =>
  normalizer
    .phrased(line)
    .split(" ")
    .flatMap((token) => normalizer.tokensOf(token));

let restorer;
beforeAll(async () => {
  await build(corpus, folder, QUICK);
  restorer = await loadRestorer(folder);
});

describe("restore", () => {
  it.each([
    [SPOKEN, WRITTEN],
    [SPOKEN.toUpperCase(), WRITTEN],
    [
      "onko talo uusi tiedän että eu:n edustaja osti kaksi kirjaa",
      "Onko talo uusi? Tiedän, että EU:n edustaja osti kaksi kirjaa.",
    ],
    ["tiedän että virtaselle osti kolme kirjaa", "Tiedän, että Virtaselle osti kolme kirjaa."],
    ["vanha auto myytiin viides toukokuuta kaksituhattayksi", "Vanha auto myytiin 5.5.2001."],
    ["hinta on kaksitoista pilkku viisi euroa", "Hinta on 12,5 euroa."],
    ["hinta on kolmessakymmenessä", "Hinta on 30:ssä."],
    ["[NOISE] onko <unk> uusi <sil>", "[NOISE] Onko <unk> uusi? <sil>"],
    ["Hinta on McDonald's; sanoi virtanen!", "Hinta on McDonald's; sanoi Virtanen!"],
    // Digits would make a wrong number of these.
    ["hinta on kaksituhatta viisitoista euroa", "Hinta on kaksituhatta viisitoista euroa."],
    ["hinta on kaksitoista viisikymmentä euroa", "Hinta on kaksitoista viisikymmentä euroa."],
  ])("writes %j", (spoken, written) => expect(restorer.restore(spoken)).toBe(written));

  it.each([
    "kaksikymmentä kolmas kesäkuuta kaksituhattakaksikymmentä",
    "hinta on viisi viiva kymmenentuhatta euroa",
    "hinta on kaksi kolme miljoonaa euroa",
    "hinta on pilkku viisikymmentä euroa",
    "hinta on pari tuhatta euroa",
  ])("makes no wrong number of %j", (spoken) =>
    expect(restorer.restore(spoken)).not.toMatch(/\b\d{1,2}\b|000/),
  );

  it("joins no number over a pause or a change of speaker", async () => {
    const ctm = (start, speaker) =>
      `a 1 0 1 kaksitoista 1 A\na 1 1 1 pilkku 1 A\na 1 ${start} 1 viisi 1 ${speaker}\n`;
    const texts = [ctm(2, "A"), ctm(3, "A"), ctm(2, "B")].map((text) => restored(text, { to: "text" }));
    expect((await Promise.all(texts)).map((text) => text.includes("12,5"))).toEqual([true, false, false]);
  });

  it("gives text that is read aloud as the same words", async () => {
    const normalizer = await normalizerOf("fi");
    const phrase = fc.oneof(
      fc.constantFrom(
        ..."hinta on euroa pilkku viiva ja pykälän toukokuuta kello mm n v ii kuusikko prosenttia".split(" "),
      ),
      fc
        .tuple(
          fc.oneof(fc.nat(40), fc.nat(3000), fc.nat(1e7)),
          fc.constantFrom("", ".", ":ssa", ":n", "-vuotias", " %", ",5"),
        )
        .map(([number, ending]) => `${number}${ending}`),
    );
    fc.assert(
      fc.property(fc.array(phrase, { maxLength: 60, size: "max" }), (phrases) => {
        const words = readAloud(normalizer, phrases.join(" "));
        expect(readAloud(normalizer, restorer.restore(words.join(" ")))).toEqual(words);
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  it("leaves numbers as words, and gives terms their capitals", async () => {
    const options = { digits: false, boost: ["iKirja*", "Uusi Laiva", "Talo"] };
    expect(
      await restored("hinta on kaksitoista euroa sanoi ikirjan uusi laiva\nonko talous uusi\n", options),
    ).toBe("Hinta on kaksitoista euroa, sanoi iKirjan Uusi Laiva.\nOnko talous uusi?\n");
  });

  it("keeps ids, empty lines and the columns of a CTM", async () => {
    expect(await restored(`utt_1 ${SPOKEN}\n\nutt_2\n`)).toBe(`utt_1 ${WRITTEN}\n\nutt_2\n`);
    expect(await restored(`${SPOKEN} (utt_1)\n`)).toBe(`${WRITTEN} (utt_1)\n`);
    expect(linesIn(await restored(`;; note\n${ctmOf("hinta on kaksitoista pilkku viisi euroa")}`))).toEqual([
      ";; note",
      "a 1 0.00 0.45 Hinta 0.9",
      "a 1 0.50 0.45 on 0.8",
      "a 1 1.00 1.45 12,5 0.5",
      "a 1 2.50 0.45 euroa. 0.4",
    ]);
  });

  it("ends a sentence at a long pause", () => {
    const textWith = (pause) =>
      restorer
        .restoreWords(
          ["laiva", "auto", "talo"].map((word, at) => ({
            word,
            start: at * (1 + pause),
            end: at * (1 + pause) + 1,
          })),
        )
        .map(({ word }) => word);
    expect([textWith(0), textWith(2)].map((words) => /[.?]$/.test(words[1]))).toEqual([false, true]);
  });

  it("writes JSON and subtitles, in which the text stays text", async () => {
    const [{ text, words }] = JSON.parse(await restored(ctmOf(SPOKEN), { to: "json" }));
    expect([text, words[2]]).toEqual([WRITTEN, { word: "12", start: 1, end: 1.45, confidence: 0.7 }]);
    expect(await restored(ctmOf(SPOKEN), { to: "srt" })).toBe(
      `1\n00:00:00,000 --> 00:00:02,950\n${WRITTEN}\n\n`,
    );
    for (const to of ["srt", "vtt"]) {
      const hostile = "<i>talo</i> {\\an8}auto a-->b &amp;";
      const subtitles = file.with(await restored(ctmOf(hostile), { to }));
      expect((await wer(stream(hostile), subtitles, { lang: "fi" })).wer).toBe(0);
    }
  });

  it.each([
    [`${SPOKEN}\n`, { to: "srt" }, /need the times/],
    [ctmOf("talo") + ctmOf("auto", "b"), { to: "vtt" }, /one recording/],
    ["q4_1 talo\nauto on\n", {}, /:2: the first line starts with an id/],
    ['{"text": "talo"}\n', {}, /not a recognizer's words/],
    ["1\n00:00:00,000 --> 00:00:01,000\ntalo\n", {}, /these are subtitles/],
    ["talo+ +ssa\n", { strict: true }, /marked morph/],
  ])("refuses %j", (text, options, message) => expect(restored(text, options)).rejects.toThrow(message));

  it("does the same inside decode", async () => {
    const logits = heard(SPOKEN);
    mkdirSync(file("logits"));
    writeFileSync(file("logits/u.npy"), npyOf(logits, [logits.length / LETTERS.length, LETTERS.length]));
    const decoded = (options) =>
      captured((sink) => decode(folder, file("logits"), sink, { labels: LETTERS, ...options }));
    expect(await decoded({ written: true })).toBe(`u ${WRITTEN}\n`);
    expect(await decoded({ written: true, format: "vtt" })).toBe(
      await restored(await decoded({ format: "ctm" }), { to: "vtt" }),
    );
    await expect(
      decode(folder, file("logits"), file("u.srt"), { labels: LETTERS, nbest: 2 }),
    ).rejects.toThrow(/subtitles/);
    expect(JSON.parse(await decoded({ format: "json" }))).toMatchObject([{ id: "u", text: SPOKEN }]);
  });
});

describe("the stored written form", () => {
  it("is the same on two threads, and is kept by prune", async () => {
    await build(corpus, file("two"), { ...QUICK, threads: 2 });
    await prune(file("two"), file("pruned"), { threshold: 1e-5 });
    expect(read(file("pruned/written.json")) === read(join(folder, "written.json"))).toBe(true);
  });

  it("learns new names in adapt, and keeps the old", async () => {
    await adapt(folder, stream(writtenText(100, ["GoFore"])), file("adapted"), { threads: 1 });
    expect(await restored(`tiedän että gofore osti kaksi kirjaa ${SPOKEN}\n`, {}, file("adapted"))).toBe(
      `Tiedän, että GoFore osti kaksi kirjaa. ${WRITTEN}\n`,
    );
  });

  it("needs punctuation to learn from, and a build that has learned", async () => {
    await expect(build(stream(`${SPOKEN}\n`), file(), QUICK)).rejects.toThrow(/no punctuation/);
    await expect(restored("talo\n", {}, fixture("build-v1"))).rejects.toThrow(/--written/);
  });

  it("opens in version 1, unless it is damaged", async () => {
    const [spoken, written] = ["spoken", "written"].map((name) => read(fixture(`written-v1/${name}.txt`)));
    expect(await restored(spoken, {}, fixture("written-v1"))).toBe(written);
    cpSync(fixture("written-v1"), file("damaged"), { recursive: true });
    file("damaged/written.json", read(fixture("written-v1/written.json")).replace('"?"', '"!"'));
    await expect(restored(spoken, {}, file("damaged"))).rejects.toThrow(/damaged/);
  });
});

it.each(["fi", "et", "tr", "hu", "en", "de", "ru"])(
  "reads the numbers of %s back to their values",
  async (lang) => {
    const normalizer = await normalizerOf(lang);
    const parser = new NumberParser(normalizer.numberRules);
    fc.assert(
      fc.property(fc.oneof(fc.nat(130), fc.nat(3000), fc.nat(999_999_999)), (value) => {
        const words = readAloud(normalizer, String(value));
        expect(parser.parse(words, 0)).toMatchObject({ value, length: words.length, tail: "" });
      }),
      { seed: 1, numRuns: 40 },
    );
  },
);

it("takes no letter of the next word for a changed stem", async () => {
  const parser = new NumberParser((await normalizerOf("fi")).numberRules);
  expect(parser.parse(["kaksi", "kolme"], 0)).toMatchObject({ value: 2, length: 1, tail: "" });
});

it("breaks subtitles within their limits, and loses no word", () => {
  const word = fc.record({
    word: fc.stringMatching(/^[a-z]{1,14}[,.]?$/),
    pause: fc.oneof(fc.constant(0), fc.nat(2000)),
    length: fc.integer({ min: 20, max: 1500 }),
  });
  fc.assert(
    fc.property(fc.array(word, { maxLength: 80, size: "max" }), (spoken) => {
      let time = 0;
      const words = spoken.map(({ word, pause, length }) => ({
        word,
        start: (time += pause) / 1000,
        end: (time += length) / 1000,
      }));
      const cues = cuesOf(words);
      expect(cues.flatMap(({ lines }) => lines).join(" ")).toBe(words.map(({ word }) => word).join(" "));
      cues.forEach(({ start, end, lines }, at) => {
        expect(lines.length <= 2 && lines.every(({ length }) => length <= 42)).toBe(true);
        expect(start < end && end <= start + 7.001 && end <= (cues[at + 1]?.start ?? end)).toBe(true);
      });
    }),
    { seed: 1, numRuns: 50 },
  );
});
