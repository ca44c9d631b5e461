import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { simulatedLogits } from "../../../examples/emissions.js";
import { Random } from "../../../src/base/math/random.js";
import { build, loadDecoder, loadModel } from "../../../src/index.js";
import { inflectedText } from "../../support/corpora.js";
import { linesIn, scratch, stream } from "../../support/files.js";
import { heard, LETTERS } from "../../support/logits.js";

const file = scratch();
let model, decoder;

beforeAll(async () => {
  await build(stream(inflectedText(800)), file("out"), { lang: "fi", order: 3 });
  model = await loadModel(file("out"));
  decoder = await loadDecoder(model, { labels: LETTERS, lmWeight: 0.1 });
});

describe("a boosted term", () => {
  it.each([
    [["Kela."], "talo k[ea]la auto", "talo kela auto"],
    [["kela auto"], "talo k[ea]la auto", "talo kela auto"],
    [["kela juna", "kelat"], "talo k[ea]la auto", "talo kala auto"],
    [["Gofore"], "talo [gk]oforelle", "talo koforelle"],
    [["Gofore*"], "talo [gk]oforelle", "talo goforelle"],
    [["Gofore*"], "talo [gk]ofore", "talo gofore"],
    [["Citroën"], "[cs]itroen", "citroen"],
    [["BMW:n"], "[bp]mwn", "bmwn"],
    [["Coca-Cola"], "[ck]oca cola", "coca cola"],
    [["Nokia 3"], "no[kg]ia kolme", "nokia kolme"],
    [{ kala: -20 }, "k[ea]la", "kela"],
    [["a b c d e f g h kela"], "a b c d e f g h k[ea]la", "a b c d e f g h kela"],
    [["kela b c d e f g h i"], "k[ea]la b c d e f g h i", "kela b c d e f g h i"],
  ])("of %j makes %j into %j", (boost, said, text) => {
    expect(decoder.decode(heard(said), { boost, boostWeight: 8 }).text).toBe(text);
    expect(decoder.decode(heard(said)).text).toBe(said.replace(/\[.(.)\]/, "$1"));
  });

  it.each([
    ["Helsinki", "[hk]elsingissä"],
    ["Virtanen", "[vp]irtaselle"],
    ["Gofore", "[gk]oforelle"],
  ])("%s is found in its other forms with 'inflect'", (term, said) => {
    const textWith = (inflect) => decoder.decode(heard(said), { boost: [term], inflect }).text;
    expect([textWith(true), textWith(false)]).toEqual(
      ["$1", "$2"].map((one) => said.replace(/\[(.)(.)\]/, one)),
    );
  });

  it("earns its bonus once, however many entries fit it", () => {
    const scoreWith = (boost) => decoder.decode(heard("goforelle"), { boost, boostWeight: 5 }).nbest[0].score;
    expect(scoreWith(["gof*", "Gofore*", "goforelle", "GOFORELLE"]) - scoreWith([])).toBeCloseTo(5, 2);
  });

  it("makes up for a letter that is far behind, and misspells no other word", () => {
    expect(decoder.decode(heard("[gk]ofore", 15), { boost: { gofore: 50 } }).text).toBe("gofore");
    expect(decoder.decode(heard("[kt]elakka", 5), { boost: { kela: 30 } }).text).toBe("telakka");
  });

  it("is read from a file, with a bonus of its own", async () => {
    const textWith = async (list) =>
      (await loadDecoder(model, { labels: LETTERS, boost: file.with(list), lmWeight: 0.1 })).decode(
        heard("k[ea]la auto", 8),
      ).text;
    expect(await textWith("# names\r\nKela auto;20\r\n")).toBe("kela auto");
    expect(await textWith("Kel*\t20\n")).toBe("kela auto");
    expect(await textWith("kela 65\n")).toBe("kala auto");
    await expect(textWith("kela\t5000\n")).rejects.toThrow(":1: the bonus");
  });

  it.each([",", ".", "?", " "])("that is far behind still earns its bonus at %j", async (mark) => {
    const labels = [...LETTERS, ...",.?"];
    const written = await loadDecoder(model, { labels, boost: { gofore: 25 } });
    expect(written.decode(heard(`[gk]o[fv]ore${mark} on`, 7, labels)).text).toBe(`gofore${mark.trim()} on`);
  });

  it.each(["Gofore*,20", "Gofore* 20", "kala,-10", "kala\t5", "1. Gofore"])(
    "written as %j gets a note",
    (entry) => {
      expect(() => decoder.decode(heard("talo"), { boost: [entry], strict: true })).toThrow(
        "with its number",
      );
      expect(decoder.decode(heard("talo"), { boost: ["Nokia 3310", "klo 12:30"], strict: true }).text).toBe(
        "talo",
      );
    },
  );

  it("that the labels cannot spell gets a note", () => {
    const notes = [];
    decoder.decode(heard("talo"), { boost: ["Москва", "talo"], onNote: (message) => notes.push(message) });
    expect(notes).toEqual([expect.stringContaining('1 of the words to boost, such as "Москва"')]);
  });

  it("that is not spoken changes nothing, though it starts like the words that are", () => {
    const sentences = linesIn(inflectedText(12, 5));
    fc.assert(
      fc.property(
        fc.constantFrom(...sentences),
        fc.nat(),
        fc.integer({ min: 1, max: 15 }),
        (sentence, seed, boostWeight) => {
          const random = new Random(seed);
          const values = simulatedLogits(sentence, LETTERS, () => random.next());
          const boost = sentences
            .flatMap((line) => line.split(" "))
            .map((word) => `${word.slice(0, 5)}zzqxw`);
          expect(decoder.decode(values, { boost, boostWeight }).text).toBe(decoder.decode(values).text);
        },
      ),
      { numRuns: 15 },
    );
  });
});
