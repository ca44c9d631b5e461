import { existsSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MorphlmError, check, estimate, mix, perplexity, prune } from "../../../src/index.js";
import { asText, markovTokens, smallCorpus } from "../../support/corpora.js";
import { captured, read, scratch, stream } from "../../support/files.js";
import { distance, parseArpa } from "../../support/naive.js";

const file = scratch();
const arpaOf = (text, order) => captured((sink) => estimate(stream(text), sink, { order }));
const anyModel = fc.tuple(smallCorpus, fc.integer({ min: 1, max: 4 }));
const split = (gram) => [gram.split(" ").slice(0, -1), gram.split(" ").at(-1)];

describe("prune", () => {
  it("lands on the size, keeps the probabilities and prefixes, and sums to one", async () => {
    await fc.assert(
      fc.asyncProperty(anyModel, fc.integer({ min: 11, max: 200 }), async ([sentences, order], size) => {
        const arpa = await arpaOf(asText(sentences), order);
        const [before, after] = [
          parseArpa(arpa),
          parseArpa(await captured((sink) => prune(stream(arpa), sink, { size }))),
        ];
        expect(after.ngrams.size).toBe(Math.min(size, before.ngrams.size));
        expect(after.worstSum()).toBeLessThan(1e-5);
        for (const [gram, { logProb }] of after.ngrams) {
          expect(logProb).toBeCloseTo(before.ngrams.get(gram).logProb, 5);
          if (gram.includes(" ")) expect(after.ngrams.has(split(gram)[0].join(" "))).toBe(true);
        }
      }),
      { numRuns: 50 },
    );
  });

  it("drops the n-grams whose removal raises perplexity by less than the threshold", async () => {
    const arpa = await arpaOf(markovTokens(150, 15), 3);
    const model = parseArpa(arpa);
    const kept = parseArpa(await captured((sink) => prune(stream(arpa), sink, { threshold: 2e-4 }))).ngrams;
    const units = model.units.filter((unit) => unit !== "<s>");
    const trigrams = [...model.ngrams.keys()].filter((gram) => gram.split(" ").length === 3);
    const expected = trigrams.filter((gram) => {
      const [history, last] = split(gram);
      const p = (unit, from = 0) => 10 ** model.logProb(history.slice(from), unit);
      const backsOff = (unit) => unit === last || !model.ngrams.has([...history, unit].join(" "));
      const mass = (from) => units.filter(backsOff).reduce((sum, unit) => sum + p(unit, from), 0);
      const divergence = units
        .filter(backsOff)
        .reduce((sum, unit) => sum + p(unit) * Math.log(p(unit) / ((mass(0) / mass(1)) * p(unit, 1))), 0);
      const marginal =
        model.logProb([], history[0].replace("<s>", "</s>")) + model.logProb([history[0]], history[1]);
      return Math.expm1(10 ** marginal * divergence) >= 2e-4;
    });
    expect(expected.length).toBeGreaterThan(20);
    expect(trigrams.filter((gram) => kept.has(gram))).toEqual(expected);
  });
});

describe("mix", () => {
  it("gives every n-gram of models of any orders and vocabularies its mixed probability, and sums to one", async () => {
    await fc.assert(
      fc.asyncProperty(anyModel, anyModel, fc.integer({ min: 1, max: 9 }), async (first, second, tenths) => {
        const arpas = [
          await arpaOf(asText(first[0]), first[1]),
          await arpaOf(asText(second[0]).replaceAll("a", "x"), second[1]),
        ];
        const weights = [tenths / 10, 1 - tenths / 10];
        const models = arpas.map(parseArpa);
        const mixed = parseArpa(
          await captured((sink) =>
            mix(
              arpas.map((arpa) => stream(arpa)),
              sink,
              { weights },
            ),
          ),
        );
        expect(new Set(mixed.ngrams.keys())).toEqual(
          new Set(models.flatMap(({ ngrams }) => [...ngrams.keys()])),
        );
        expect(mixed.worstSum()).toBeLessThan(1e-5);
        for (const [gram, { logProb }] of mixed.ngrams) {
          const [history, unit] = split(gram);
          const shares = models.map((model, at) =>
            model.ngrams.has(unit) ? weights[at] * 10 ** model.logProb(history, unit) : 0,
          );
          expect(logProb).toBeCloseTo(Math.log10(shares[0] + shares[1]), 4);
        }
      }),
      { numRuns: 50 },
    );
  });

  it("fits the weights to the share of each domain in the dev text", async () => {
    const other = (seed) => markovTokens(100, 30, seed).replaceAll("t", "u");
    const lms = [file.with(await arpaOf(markovTokens(900, 30), 1)), file.with(await arpaOf(other(1), 1))];
    const { weights } = await mix(lms, file(), { dev: file.with(markovTokens(300, 30, 2) + other(2)) });
    expect(weights[0]).toBeCloseTo(0.75, 1);
  });

  it("refuses a dev text that no model knows, and notes one that they hardly know", async () => {
    const lms = [file.with(await arpaOf("a b\n", 2)), file.with(await arpaOf("b c c\n", 2))];
    const notesOn = async (text) => {
      const notes = [];
      await mix(lms, file(), { dev: file.with(text), onNote: (note) => notes.push(note) });
      return notes;
    };
    await expect(notesOn("talo ssa\n<unk>\n")).rejects.toThrow("no model knows any");
    expect(await notesOn("talo ssa on a\n")).toEqual([expect.stringContaining("only 1 of its 4 tokens")]);
    expect(await notesOn("talo ssa a c\n")).toEqual([]);
  });

  it("adds listed units", async () => {
    const mixed = file();
    await mix([stream(await arpaOf(markovTokens(90, 30), 3))], mixed, { addUnits: file.with("uusi\nt1\n") });
    expect((await perplexity(mixed, stream("t1 uusi\n"))).oov).toBe(0);
    expect(parseArpa(read(mixed)).worstSum()).toBeLessThan(1e-5);
  });
});

const GOOD = await arpaOf("a b c\na b\nc a b c\nb\n", 3);
const kindsIn = async (text, options) =>
  (await check(stream(text), options)).problems.map(({ kind }) => kind);

describe("check", () => {
  it("finds nothing in what estimate writes", async () => {
    expect(await check(stream(GOOD), { target: "kenlm" })).toEqual({
      order: 3,
      counts: parseArpa(GOOD).declared,
      problems: [],
      ok: true,
    });
  });

  it.each([
    ["header-count", GOOD.replace("1=6", "1=7")],
    ["no-end", GOOD.replace("\\end\\", "")],
    ["after-end", `${GOOD}more\n`],
    ["preamble", `Hello\n${GOOD}`],
    ["spaces", GOOD.replaceAll("\t", " ")],
    ["capital-unknown", GOOD.replace("<unk>", "<UNK>")],
    ["bad-backoff", GOOD.replace(/\ta\t.*/, "\ta\tnan")],
    ["top-order-backoff", GOOD.replace("\ta b c\n", "\ta b c\t-1\n")],
    ["sum", GOOD.replace(/\ta b\t.*/, "\ta b\t-2")],
    ["empty-order", GOOD.replace("\n\n", "\nngram 4=0\n\n")],
  ])("finds %s, and --fix gives the sound file back", async (kind, text) => {
    const mended = file();
    const { problems, ok } = await check(stream(text), { fix: mended });
    expect([problems, ok]).toEqual([[expect.objectContaining({ kind, fix: expect.any(String) })], true]);
    expect(distance(parseArpa(read(mended)).ngrams, parseArpa(GOOD).ngrams)).toBeLessThan(1e-5);
    expect(await kindsIn(read(mended), { target: "kenlm" })).toEqual([]);
  });

  it("names a missing prefix by its line, and adds it", async () => {
    const text = GOOD.replace(/.*\tc a\t.*\n/, "");
    const mended = file();
    const { problems } = await check(stream(text), { fix: mended });
    const line = text.split("\n").findIndex((row) => row.endsWith("\tc a b")) + 1;
    expect(problems).toContainEqual(expect.objectContaining({ kind: "missing-prefix", line }));
    expect(await kindsIn(read(mended))).toEqual([]);
  });

  it("writes no copy of a file that is cut off", async () => {
    const mended = file();
    await expect(check(stream(GOOD.slice(0, -50)), { fix: mended })).rejects.toThrow(/cut off/);
    expect(existsSync(mended)).toBe(false);
  });

  it("knows the limits of a target, and checks a lexicon and its phones", async () => {
    expect(await kindsIn(await arpaOf("a b c d e f", 6), { target: "pocketsphinx" })).toEqual([
      "order-too-high",
    ]);
    expect(await kindsIn(await arpaOf("a #0", 2), { target: "kaldi" })).toEqual(["reserved-unit"]);
    const options = { lexicon: file.with("a A\nb Q\nd A\n<UNK> SPN\n"), phones: file.with("A\nB\n") };
    expect(await kindsIn(GOOD, options)).toEqual([
      "not-in-lexicon",
      "unknown-spellings",
      "unknown-phone",
      "not-in-model",
    ]);
  });

  it("gives a sound copy or a clear error for any damage", async () => {
    const piece = fc.oneof(
      fc.uint8Array({ maxLength: 2 }),
      fc.constantFrom("\n", "\t", " ", "-", "9", "inf", "<s>", "</s>", "\\2-grams:\n", "e9"),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(fc.nat(GOOD.length), fc.nat(30), piece), { maxLength: 4 }),
        async (edits) => {
          const bytes = edits.reduce(
            (text, [at, cut, insert]) =>
              Buffer.concat([text.subarray(0, at), Buffer.from(insert), text.subarray(at + cut)]),
            Buffer.from(GOOD),
          );
          for (const job of [
            (fix) => check(stream(bytes), { fix }),
            (sink) => prune(stream(bytes), sink, { size: 14 }),
            (sink) => mix([stream(bytes), stream(GOOD)], sink),
          ]) {
            const result = await captured(job).catch((error) => error);
            if (result instanceof MorphlmError) continue;
            expect(result).toEqual(expect.not.stringMatching(/NaN|Inf/));
            expect(parseArpa(result).worstSum()).toBeLessThan(1e-4);
          }
        },
      ),
      { numRuns: 600 },
    );
  });
});
