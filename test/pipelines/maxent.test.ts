import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { adapt, build, check, perplexity } from "../../src/index.js";
import { inflectedText, markovTokens } from "../support/corpora.js";
import { read, scratch } from "../support/files.js";
import { parseArpa } from "../support/naive.js";

const file = scratch();
const corpus = file.with(inflectedText(400));
const news = (seed) => inflectedText(60, seed).replace(/^(\S+) /gm, "$1 hallitus päätti ");
const [text, dev, test] = [2, 3, 4].map((seed) => file.with(news(seed)));
const old = file();
beforeAll(() => build(corpus, old, { lang: "fi", order: 3, threads: 1 }));

async function adapted(options, folder = file(), given = text, source = old) {
  const notes = [];
  const onNote = (note) => notes.push(note);
  const summary = await adapt(source, given, folder, { maxent: corpus, threads: 1, onNote, ...options });
  return { folder, summary, notes: notes.join("\n"), arpa: read(join(folder, "lm.arpa")) };
}

describe("adapt --maxent", () => {
  it("beats the old model with a sound one, says what memory it needs, and gives the same bytes again", async () => {
    const { folder, summary, notes, arpa } = await adapted({ dev, test });
    expect(summary.test.bitsPerWord).toBeLessThan(0.7 * (await perplexity(old, test)).bitsPerWord);
    expect(summary).toMatchObject({ weight: expect.any(Number), names: 0, variances: { length: 3 } });
    expect(await check(folder)).toMatchObject({ order: 3, problems: [] });
    expect(parseArpa(arpa).worstSum(40)).toBeLessThan(1e-5);
    expect(notes).toMatch(/needs up to \d+ MB/);
    expect(notes).not.toMatch(/manifest/);
    expect((await adapted({ dev })).arpa).toBe(arpa);
  });

  it("knows the corpus by its content, and notes one that the manifest does not record", async () => {
    const maxent = file.with(read(corpus));
    const { folder, arpa } = await adapted({});
    expect((await adapted({ maxent }, folder)).summary).toMatchObject({
      reused: expect.arrayContaining(["model"]),
      variances: { length: 3 },
    });
    writeFileSync(maxent, inflectedText(400, 9));
    const other = await adapted({ maxent }, folder);
    expect(other.arpa).not.toBe(arpa);
    expect(other.notes).toMatch(/not the text that the old build's manifest records/);
  });

  it("makes the model graph-safe and gives added words a chance, even from one line", async () => {
    const options = { graphSafe: true, addWords: file.with("Uutuus\n") };
    const { folder, arpa, notes } = await adapted(options, file(), file.with("hallitus päätti\n"));
    expect(notes).toMatch(/too short to tune/);
    expect(await check(folder, { target: "kaldi" })).toMatchObject({ problems: [] });
    const { units, ngrams, logProb } = parseArpa(arpa);
    const gains = [...ngrams].map(([gram, own]) => {
      const tokens = gram.split(" ");
      const history = ngrams.get(tokens.slice(0, -1).join(" "));
      return history ? history.backoff + logProb(tokens.slice(1, -1), tokens.at(-1)) - own.logProb : 0;
    });
    expect(Math.max(...gains)).toBeLessThan(1e-4);
    const sorted = units.map((unit) => logProb([], unit)).sort((a, b) => a - b);
    expect(logProb([], "uutuus")).toBeGreaterThanOrEqual(sorted[Math.floor(0.45 * sorted.length)]);
  });

  it("refuses --weight, an empty corpus, and an output that would replace the corpus", async () => {
    await expect(adapted({ weight: 0.5 })).rejects.toThrow(/'weight' is for mixing/);
    await expect(adapted({ maxent: file.with("\n") })).rejects.toThrow(/no /);
    const folder = file();
    await adapt(old, text, folder, { threads: 1 });
    await expect(adapted({ maxent: join(folder, "words.txt") }, folder)).rejects.toThrow(/replace/);
  });

  it("refuses too little memory before it reads the corpus", async () => {
    const [large, folder] = [file(), file()];
    const words = file.with(markovTokens(5000, 200));
    await build(words, large, { verbatim: true, method: "words", order: 6, threads: 1 });
    const unreadable = file.with(Buffer.from([0xff, 0x00, 0xc3, 0x28]));
    await expect(adapted({ maxent: unreadable, memory: "128M" }, folder, text, large)).rejects.toThrow(
      /needs 'memory' \d+M/,
    );
    expect(existsSync(join(folder, "lm.arpa"))).toBe(false);
  });
});
