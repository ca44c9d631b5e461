import { existsSync, readdirSync } from "node:fs";
import { join as pathOf } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  build,
  estimate,
  lexicon,
  loadSegmenter,
  normalize,
  perplexity,
  segment,
  train,
} from "../../src/index.js";
import { MARKERS } from "../../src/morphs/markers/styles.js";
import { inflectedText } from "../support/corpora.js";
import { ROOT, captured, fixture, linesIn, read, scratch, stream } from "../support/files.js";
import { parseArpa } from "../support/naive.js";

const file = scratch();
const corpus = file("corpus.txt", `${inflectedText(400)}Linja-auto, 12 [noise] дом!\n`);

describe("build", () => {
  it.each(MARKERS)("knows every token of any word of known letters, in the %s style", async (marker) => {
    const out = file();
    await build(corpus, out, { lang: "fi", marker, order: 3, prune: "1" });
    const model = parseArpa(read(pathOf(out, "lm.arpa")));
    const pronounced = new Set(
      linesIn(read(pathOf(out, "lexicon.txt"))).map((line) => /^(\S+) \S/.exec(line)[1]),
    );
    expect([...pronounced]).toEqual(model.units.filter((unit) => unit !== "<s>" && unit !== "</s>"));
    expect(model.worstSum()).toBeLessThan(1e-5);
    const { tokens } = await loadSegmenter(out);
    fc.assert(
      fc.property(
        fc.string({ unit: fc.constantFrom("talo", "ssa", "kin", "auto", ..."aqzäšA-:' ") }),
        (text) => {
          expect(tokens(text).filter((token) => !pronounced.has(token) || token === "<unk>")).toEqual([]);
        },
      ),
    );
  });

  it("gives the same files as the stages chained", async () => {
    const out = file();
    const [clean, model, tokens, lm] = [file(), file(), file(), file()];
    await build(corpus, out, { lang: "fi", marker: "both", order: 4 });
    await normalize(corpus, clean, { lang: "fi" });
    await train(clean, model, { lang: "fi" });
    await segment(model, clean, tokens, { marker: "both" });
    const vocab = file.with((await loadSegmenter(model, { marker: "both" })).units().join("\n"));
    await estimate(tokens, lm, { order: 4, vocab });
    expect(read(model)).toBe(read(pathOf(out, "segmenter.json")));
    expect(read(lm)).toBe(read(pathOf(out, "lm.arpa")));
    expect(await captured((sink) => lexicon(lm, sink, { lang: "fi" }))).toBe(
      read(pathOf(out, "lexicon.txt")),
    );
    expect(await perplexity(out, corpus)).toEqual(await perplexity(lm, tokens));
  });

  it("reads a pipe, and records settings, checksums and changes", async () => {
    const out = file();
    const summary = await build(stream("Abc, abc\n"), out, { lang: "fi", test: file.with("abc cab\n") });
    expect(readdirSync(out).sort()).toEqual([...summary.files].sort());
    expect(summary.test).toMatchObject({ words: 2, oov: 0 });
    expect(JSON.parse(read(pathOf(out, "manifest.json")))).toMatchObject({
      version: 1,
      settings: { lang: "fi", marker: "w", method: "baseline" },
      inputs: [{ bytes: 9, sha256: "327b99e5cefa8b8057ded72fe7450aa80829ab8b9afceee26b4321751210f45c" }],
      stages: {
        segmenter: { summary: { corpus: { words: 2, changes: { lowercased: 1, punctuationRemoved: 1 } } } },
      },
    });
  });

  it("uses a given segmenter, and adds the corpus's letters to it", async () => {
    const [model, out] = [file(), file()];
    await train(corpus, model);
    await build(stream("talossa ωω\n"), out, { segmenter: model });
    expect((await perplexity(out, stream("koulusta ω\n"))).oov).toBe(0);
  });

  it("takes settings from a config, under the flags", async () => {
    file("exceptions.txt", "talo X\n");
    const config = file(
      "config.json",
      JSON.stringify({ version: 1, order: 2, marker: "left", exceptions: "exceptions.txt" }),
    );
    const out = file();
    expect((await build(corpus, out, { config, order: 3 })).model.order).toBe(3);
    expect(read(pathOf(out, "lexicon.txt"))).toContain("\n+talo X\n");
    await expect(build(corpus, file(), { config: file("typo.json", '{"ordre": 3}') })).rejects.toThrow(
      /typo.json: .*ordre/,
    );
    await expect(build(corpus, file(), { config: file("cut.json", '{\n"order": 3,\n}') })).rejects.toThrow(
      /cut.json:3: /,
    );
  });

  it.each([
    fixture("config-v1.json"),
    ...readdirSync(pathOf(ROOT, "configs/presets")).map((name) => name.replace(".json", "")),
  ])("builds with the config %s", async (config) => {
    const out = file();
    await build(corpus, out, { config });
    expect(parseArpa(read(pathOf(out, "lm.arpa"))).worstSum(30)).toBeLessThan(1e-4);
  });

  it("leaves no folder when the corpus has no words", async () => {
    await expect(build(stream("... !\n"), file("none/out"))).rejects.toThrow(/empty/);
    expect(existsSync(file("none"))).toBe(false);
  });

  it("opens a folder of version 1", async () => {
    const score = await perplexity(fixture("build-v1"), stream("Koulussa talo.\n"));
    const logProb = parseArpa(read(fixture("build-v1/lm.arpa"))).scoreSentence(
      "<w> koulu ssa <w> talo <w>".split(" "),
    );
    expect(Math.log10(score.wordPerplexity)).toBeCloseTo(-logProb / 2, 5);
  });
});
