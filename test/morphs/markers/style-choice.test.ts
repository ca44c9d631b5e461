import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { join, joinWords } from "../../../src/index.js";
import { Marking } from "../../../src/morphs/markers/mark.js";
import { MARKERS } from "../../../src/morphs/markers/styles.js";
import { captured, stream } from "../../support/files.js";

async function joined(chunks, options = {}) {
  const notes = [];
  const text = await captured((sink) =>
    join(stream(...[chunks].flat()), sink, { ...options, onNote: (note) => notes.push(note) }),
  );
  return { text, notes: notes.join("\n") };
}

function marked(sentence, marker) {
  const marking = new Marking(marker);
  const tokens = [...marking.opening];
  for (const word of sentence.split(" ")) marking.markWord(word.split("·"), tokens);
  return tokens.join(" ");
}

describe("join without a marker", () => {
  it.each(MARKERS)("tells the %s style, however the input is cut", async (marker) => {
    const sentences = ["se on c++", "talo·ssa on 19·90 kala·a", "ja", "auto·lla·kin +358"];
    const bytes = Buffer.from(sentences.map((text) => `${marked(text, marker)}\n`).join(""));
    const expected = { text: `${sentences.join("\n").replaceAll("·", "")}\n`, notes: "" };
    const property = fc.asyncProperty(fc.array(fc.nat(bytes.length)), async (cuts) => {
      const chunks = [0, ...cuts.sort((a, b) => a - b)].map((start, at) => bytes.subarray(start, cuts[at]));
      expect(await joined(chunks)).toEqual(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
    expect(joinWords(marked("talo·ssa on", marker).split(" "))).toEqual(["talossa", "on"]);
  });

  it.each([
    ["talo ssa\n<w> on <w>\n", "talossa\non\n", /^$/],
    ["talo\non\n", "talo\non\n", /^$/],
    ["talo on\n", "talo on\n", /'marker'/],
    ["c++ ja c# 18+ +\nsoita +358\n", "c++ ja c# 18+ +\nsoita +358\n", /taken for a word/],
    ["talo+ ssa\nauto@@ lla\n", "talo+ ssa\nautolla\n", /several styles/],
    ["talo+ +ssa\nauto@@ lla\n", "talossa\nauto@@ lla\n", /look like 'marker' bpe/],
    [`${"on ".repeat(30)}google+ on\n`, `${"on ".repeat(30)}googleon\n`, /Few tokens/],
    ["u 1 0.1 0.2 talo+\n", "u 1 0.1 0.2 talo\n", /'format' ctm/],
  ])("joins %j", async (tokens, text, note) => {
    expect(await joined(tokens)).toEqual({ text, notes: expect.stringMatching(note) });
  });

  it("still finds marks that come late", async () => {
    const words = "se on\n".repeat(8000);
    expect(await joined(`${words}talo+ +ssa\n`)).toEqual({ text: `${words}talossa\n`, notes: "" });
    expect((await joined(`${words}<w> talo ssa <w>\n`)).notes).toMatch(/first lines have no marks/);
  });

  it("writes a line before the next one comes, once the style is plain", async () => {
    let hasWritten;
    const written = new Promise((resolve) => (hasWritten = resolve));
    async function* live() {
      yield "talo+ +ssa\n";
      yield `${await written}`;
    }
    const text = await captured((sink) => {
      const write = sink.write.bind(sink);
      sink.write = (chunk, done) => (hasWritten(chunk), write(chunk, done));
      return join(live(), sink);
    });
    expect(text).toBe("talossa\ntalossa\n");
  });
});

describe("join with a marker", () => {
  it.each([
    ["w", "talo+ +ssa on", /look like 'marker' both/],
    ["left", "talo+ +ssa on", /look like 'marker' both/],
    ["bpe", "▁talo ssa", /look like 'marker' spm/],
    ["spm", "talo on", /No token has the mark/],
    ["both", "talo on", /^$/],
    ["w", "<w> c++ a@@ ▁b <w>", /^$/],
  ])("%s notes %s", async (marker, tokens, note) => {
    expect((await joined(tokens, { marker })).notes).toMatch(note);
  });

  it.each([
    ["spm", "▁ <0xF0> <0x9F> <0x98> <0x80> ▁ <0x51> t", "😀 Qt"],
    ["both", "p+ +<0xC3>+ +<0xA4>+ +in", "päin"],
    ["spm", "▁a <0xE2> <0x82> b <0x0A> c", "a\ufffdb c"],
    ["spm", "▁<0x41> ▁se▁on ko%E2%96%81", "<0x41> se onko▁"],
    ["both", "on ++UH++ talo+ ++BREATH++ +ssa", "on ++UH++ talossa ++BREATH++"],
    ["w", "<w> [NOISE] talo [SPEECH] ssa <w> [NASA] n", "[NOISE] talossa [SPEECH] [NASA]n"],
    ["spm", "▁on <SPOKEN_NOISE> ▁talo", "on <SPOKEN_NOISE> talo"],
  ])("%s joins %s", (marker, tokens, words) => {
    expect(joinWords(tokens.split(" "), { marker }).join(" ")).toBe(words);
  });

  it.each(MARKERS)("joins a line of many slices in the %s style", async (marker) => {
    const sentence = Array.from({ length: 6000 }, (_, at) => `pitkä·nlainen·kin·${at}·s`).join(" ");
    const { text } = await joined(`u0\nu+1 ${marked(sentence, marker)}\nu2\n`, { format: "kaldi" });
    expect(text === `u0\nu+1 ${sentence.replaceAll("·", "")}\nu2\n`).toBe(true);
  });
});
