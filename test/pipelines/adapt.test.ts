import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { growthCurve, unknownRateCurve } from "../../src/base/math/spectrum.js";
import { adapt, build, check, compare, loadSegmenter, perplexity } from "../../src/index.js";
import { inflectedText } from "../support/corpora.js";
import { read, scratch, stream } from "../support/files.js";
import { parseArpa } from "../support/naive.js";

const file = scratch();
const corpus = file.with(inflectedText(1500));
const news = (seed) =>
  inflectedText(150, seed)
    .replaceAll("talo", "vero")
    .replace(/^(\S+) /gm, "$1 hallitus päätti ");
const text = file.with(`${news(2)}${"kala Commonwealthissa ja Saunala\n".repeat(2)}`);
const test = file.with(news(3));
const old = file();
const contents = (folder) => readdirSync(folder).map((name) => read(join(folder, name)));
beforeAll(() => build(corpus, old, { lang: "fi", target: "pocketsphinx" }));

describe("adapt", () => {
  it("beats the old model on the new domain, keeps its marker and target, and leaves it untouched", async () => {
    const [before, folder] = [contents(old), file()];
    const summary = await adapt(old, text, folder, { test, addWords: file.with("Uutuus\n") });
    expect(contents(old)).toEqual(before);
    expect(summary.test.bitsPerWord).toBeLessThan(0.6 * (await perplexity(old, test)).bitsPerWord);
    expect(summary.weight).toBeGreaterThan(0.5);
    expect(parseArpa(read(join(folder, "lm.arpa"))).worstSum(40)).toBeLessThan(1e-4);
    expect(await check(folder)).toMatchObject({ order: 3, problems: [] });
    expect(read(join(folder, "lexicon.txt"))).toContain("\nuutuus u u t u u s\n");
    await expect(adapt(old, text, join(old, "inside"))).rejects.toThrow(/never/);
  });

  it("says when the new text gets no weight", async () => {
    const [dev, notes] = [file.with(inflectedText(200)), []];
    const foreign = file.with("hallitus päätti\n".repeat(50));
    await adapt(old, foreign, file(), { dev, onNote: (note) => notes.push(note) });
    expect(notes.join("\n")).toContain("almost no weight");
  });

  it("blames --dev, and not the text, when no weight can be fitted on it", async () => {
    const [dev, notes] = [file.with("Борис пришёл\n"), []];
    const { weight } = await adapt(old, text, file(), { dev, onNote: (note) => notes.push(note) });
    expect(weight).toBe(0.1);
    expect(notes.join("\n")).toContain(`${dev}: neither model knows`);
  });

  it("keeps the stems of foreign names whole, pronounces them by the dictionary, and takes an edited list back", async () => {
    const [first, second] = [file(), file()];
    const dictionary = file.with("common K A M A N\nwealth W E L TH\nwell W E L\n");
    await adapt(old, text, first, { dictionary });
    expect(read(join(first, "names.txt"))).toBe("commonwealth*\n");
    expect((await loadSegmenter(first)).tokens("Commonwealthssa")).toEqual(["commonwealth+", "+ssa"]);
    expect(read(join(first, "lexicon.txt"))).toContain("\ncommonwealth K A M A N W E L TH\n");
    await adapt(old, text, second, { names: file.with("saunala*\n") });
    expect((await loadSegmenter(second)).morphs("saunalassa commonwealth").map(([stem]) => stem)).toEqual([
      "saunala",
      "c",
    ]);
  });
});

describe("compare", () => {
  it("ranks by held-out bits per word with unknown words apart, and its config builds the winner", async () => {
    const folder = file();
    const { candidates } = await compare(corpus, folder, {
      method: "baseline,words",
      units: "auto,20",
      dampening: "ones",
      marker: "w,both",
      size: 1500,
      sample: 1000,
    });
    const fair = candidates.filter(({ unknownWords }) => unknownWords === 0);
    expect(candidates.slice(0, fair.length)).toEqual(fair.toSorted((a, b) => a.bitsPerWord - b.bitsPerWord));
    expect(candidates.at(-1).name).toMatch(/^words/);
    expect(fair.map(({ ngrams }) => ngrams)).toEqual(fair.map(() => 1500));
    const built = file();
    await build(corpus, built, { config: join(folder, "config.json") });
    expect(JSON.parse(read(join(built, "manifest.json"))).settings).toMatchObject(
      JSON.parse(JSON.stringify(candidates[0].config)),
    );
  });
});

describe("the report", () => {
  it("keeps corpus text as text", async () => {
    const folder = file();
    await build(stream("<script>alert(1)</script> \"'&<img>\n"), folder, {
      verbatim: true,
      method: "hybrid",
    });
    const [body] = read(join(folder, "report.html")).split("<script>");
    expect(body).toContain("&#60;script&#62;alert(1)&#60;/script&#62;");
    expect(body).toContain("</pre>");
  });

  it("draws growth and unknown words from the counts of counts", () => {
    // One word seen 6 times, two twice, and ten once.
    const spectrum = new Map([
      [6, 1],
      [2, 2],
      [1, 10],
    ]);
    expect(
      growthCurve(spectrum)
        .slice(-9)
        .filter((_, at) => at % 8 === 0),
    ).toEqual([
      [0.1, Math.round(1 - 0.9 ** 6 + 2 * 0.19 + 1)],
      [1, 13],
    ]);
    expect([unknownRateCurve(spectrum)[0], unknownRateCurve(spectrum).at(-1)]).toEqual([
      [1, 0.7],
      [13, 0.5],
    ]);
  });
});
