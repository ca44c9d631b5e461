import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { simulatedLogits } from "../../../examples/emissions.js";
import { Random } from "../../../src/base/math/random.js";
import { build, loadDecoder, loadModel } from "../../../src/index.js";
import { inflectedText } from "../../support/corpora.js";
import { linesIn, scratch, stream } from "../../support/files.js";
import { heard, LETTERS } from "../../support/logits.js";

const file = scratch();
const WIDTH = LETTERS.length;
let model, decoder;

function speech(sentences, seed) {
  const random = new Random(seed);
  return simulatedLogits(linesIn(inflectedText(sentences, seed)).join(" "), LETTERS, () => random.next());
}

beforeAll(async () => {
  await build(stream(inflectedText(800)), file("out"), { lang: "fi", order: 3, binary: true });
  model = await loadModel(file("out"));
  decoder = await loadDecoder(model, { labels: LETTERS });
});

describe("a stream", () => {
  it("gives what decode gives however it is cut, and takes no stable word back", () => {
    const settings = fc.record({
      nbest: fc.constantFrom(1, 4),
      beam: fc.constantFrom(2, 16),
      boost: fc.subarray(["kala*", "talo auto"]),
    });
    fc.assert(
      fc.property(fc.nat(99), fc.array(fc.nat(60), { minLength: 1 }), settings, (seed, sizes, options) => {
        const [values, live, words] = [speech(4, seed + 1), decoder.stream(options), []];
        for (let [at, start, before] = [0, 0, ""]; start < values.length; at++) {
          const size = (sizes[at] ?? 7) * WIDTH;
          const { stable, pending, text, newWords } = live.push(values.subarray(start, (start += size)));
          words.push(...newWords);
          expect(stable.startsWith(before)).toBe(true);
          expect(stable).toBe(words.map(({ word }) => word).join(" "));
          expect(text).toBe(`${stable} ${pending}`.trim());
          before = stable;
        }
        const whole = decoder.decode(values, options);
        expect(live.finish()).toEqual(whole);
        expect(words).toEqual(whole.words.slice(0, words.length));
        expect(whole.words.length - words.length).toBeLessThan(8);
      }),
      { numRuns: 20 },
    );
  });

  it("lists texts whose scores are their own, also where they differ in stable words", () => {
    const said =
      "k[ea]la talo auto juna kirja sauna pallo lintu ranta maito s[ae]na kuva raha talo auto juna kirja";
    const options = { nbest: 4, lmWeight: 0.1, insertionPenalty: 0 };
    const { nbest } = decoder.decode(heard(said, 0.3), options);
    expect(nbest.map(({ text }) => text.match(/k.la|s.na\b/g).join()).sort()).toEqual([
      "kala,sana",
      "kala,sena",
      "kela,sana",
      "kela,sena",
    ]);
    for (const { text, language } of nbest)
      expect(language).toBeCloseTo(decoder.decode(heard(text), options).nbest[0].language, 3);
  });

  it("decides a doubtful word during a pause", () => {
    const live = decoder.stream({ lmWeight: 0 });
    expect(live.push(heard("talo k[ea]la ", 0.1)).stable).toBe("talo");
    expect(live.push(new Float32Array(120 * WIDTH))).toMatchObject({ stable: "talo kala", pending: "" });
  });

  it("is not disturbed by others, with other settings and labels", async () => {
    const other = await loadDecoder(model, { labels: LETTERS.map((label) => label.toUpperCase()) });
    const [values, settings] = [speech(3, 7), [{ beam: 1 }, { beam: 40, lmWeight: 2 }, { boost: ["kela"] }]];
    const streams = settings.map((options, at) => (at ? decoder : other).stream(options));
    for (let start = 0; start < values.length; start += WIDTH)
      for (const live of streams) live.push(values.subarray(start, start + WIDTH));
    expect(streams.map((live) => live.finish())).toEqual(
      settings.map((options) => decoder.decode(values, options)),
    );
  });

  it("is not used again after it took a part of a bad chunk, and takes no other arguments", () => {
    const [live, values] = [decoder.stream(), heard("talo")];
    expect(() => live.finish(values)).toThrow("an argument too many");
    expect(() => live.push(values, { beam: 3 })).toThrow("an argument too many");
    expect(() => live.push(values.with(3 * WIDTH, NaN))).toThrow("NaN");
    expect(() => live.push(values)).toThrow("Start a new one");
  });

  it("refuses a part of a frame, another width, and a chunk after its end", () => {
    const live = decoder.stream();
    expect(() => live.push(new Float32Array(WIDTH + 1))).toThrow("no whole number of frames");
    live.push(heard("talo"));
    expect(() => live.push({ data: new Float32Array(4), dims: [1, 4] })).toThrow("a frame has 4 labels");
    expect(live.finish().text).toBe("talo");
    expect(() => live.push(heard("on"))).toThrow("finished");
  });
});

describe("the options of a call", () => {
  it("give what a decoder that was loaded with them gives, and do not last", async () => {
    const [values, options] = [
      speech(2, 3),
      { lmWeight: 0.1, insertionPenalty: 2, beam: 5, nbest: 3, frameShift: 0.08 },
    ];
    const usual = decoder.decode(values);
    expect(decoder.decode(values, options)).toEqual(
      (await loadDecoder(model, { labels: LETTERS, ...options })).decode(values),
    );
    expect([values].map(decoder.decode)).toEqual([usual]);
  });

  it.each([
    [{ alpha: 1 }, "unknown-option"],
    [{ labels: LETTERS }, "unknown-option"],
    [{ boost: "terms.txt" }, "invalid-option"],
    [{ boost: { kela: 500 } }, "invalid-option"],
    [{ beam: 1e6, strict: true }, "beam-narrowed"],
  ])("refuse %j", (options, code) => {
    expect(() => decoder.decode(heard("talo"), options)).toThrow(expect.objectContaining({ code }));
    expect(() => decoder.stream(options)).toThrow(expect.objectContaining({ code }));
  });
});
