import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as browser from "../../../../src/browser.js";
import {
  check,
  convert,
  estimate,
  lexicon,
  loadModel,
  perplexity,
  prune,
  rescore,
  score,
} from "../../../../src/index.js";
import { asText } from "../../../support/corpora.js";
import { captured, fixture, scratch, stream } from "../../../support/files.js";
import { anyArpa, anySentences } from "../../../support/models.js";

const file = scratch();
const arpa = fixture("kenlm/lm.arpa");
const TEXT = "talo ssa on yö\noutoa <unk> talo on pitkä\n";
const scores = (lm, text, options = {}) =>
  captured((sink) => score(lm, stream(text), sink, { perToken: true, ...options }));

/** As `build_binary -v` would have saved it. */
function withoutWords(path) {
  const bytes = readFileSync(path).fill(0, 100, 101);
  return bytes.subarray(0, bytes.lastIndexOf("<unk>\0"));
}

describe.each(["probing", "trie"])("a %s file without its words", (to) => {
  const lm = fixture(`kenlm/wordless.${to}`);

  it("scores text as the ARPA file does", async () => {
    expect(await scores(lm, TEXT)).toBe(await scores(arpa, TEXT));
    expect(await perplexity(lm, stream(TEXT))).toEqual(await perplexity(arpa, stream(TEXT)));
    for (const model of [await loadModel(lm), await browser.loadModel(readFileSync(lm))])
      expect(model.scoreTokens(TEXT)).toEqual((await loadModel(arpa)).scoreTokens(TEXT));
    const lists = stream("u ||| on talo ||| ||| -1\nu ||| talo on iso ||| ||| -2\n");
    expect(await captured((sink) => rescore(lm, lists, sink, { lmWeight: 1 }))).toBe("u talo on iso\n");
  });

  it("scores any text as the same file with its words does", async () => {
    await fc.assert(
      fc.asyncProperty(anyArpa, anySentences, async (model, sentences) => {
        await convert(stream(model), file(`any.${to}`));
        const [whole, text] = [file(`any.${to}`), asText(sentences)];
        expect(await scores(stream(withoutWords(whole)), text)).toBe(await scores(whole, text));
      }),
      { numRuns: 40 },
    );
  });

  it("counts words by the marks of the tokens that it knows", async () => {
    const text = "talo+ +ssa on\nyö+ +ssä\n";
    await estimate(stream(text), file("marked.arpa"), { order: 2 });
    await convert(file("marked.arpa"), file(`marked.${to}`));
    expect((await perplexity(stream(withoutWords(file(`marked.${to}`))), stream(text))).words).toBe(3);
  });

  it("is refused by what needs its units", async () => {
    const remedy = "build_binary without -v";
    await expect(captured((sink) => lexicon(lm, sink))).rejects.toThrow(remedy);
    await expect(browser.loadDecoder(readFileSync(lm), { labels: ["<pad>", "|", "a"] })).rejects.toThrow(
      remedy,
    );
    for (const call of [
      () => convert(lm, file("out.arpa")),
      () => prune(lm, file("out.arpa"), { size: 30 }),
      () => check(lm),
    ])
      await expect(call()).rejects.toThrow("Give the ARPA file");
  });
});
