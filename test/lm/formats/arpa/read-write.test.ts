import { existsSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { writeLog } from "../../../../src/lm/formats/arpa/format.js";
import { MorphlmError, readArpa, writeArpa } from "../../../../src/lm/formats/arpa/index.js";
import { captured, scratch, stream } from "../../../support/files.js";

const file = scratch();
const ARPA =
  "\\data\\\nngram 1=3\nngram 2=1\n\n\\1-grams:\n-99\t<s>\t-0.5\n-0.3\t</s>\t0\n-0.25\tä\t0\n\n\\2-grams:\n-0.1\t<s> ä\n\n\\end\\\n";

async function ngramsOf(content) {
  const all = [];
  for await (const batch of (await readArpa(stream(content))).ngrams) all.push(...batch);
  return all;
}
const rewritten = (text) => captured(async (sink) => writeArpa(sink, await readArpa(stream(text))));

describe("morphlm/arpa", () => {
  it("reads n-grams", async () => {
    expect((await ngramsOf(ARPA)).slice(2)).toEqual([
      { tokens: ["ä"], logProb: -0.25, backoff: 0 },
      { tokens: ["<s>", "ä"], logProb: -0.1 },
    ]);
  });

  it.each([
    ["itself", ARPA],
    ["a preamble", `Made by a tool.\n\\1-grams: is explained here\n${ARPA}`],
    ["CRLF", ARPA.replaceAll("\n", "\r\n")],
    ["spaces", ARPA.replaceAll("\t", "  ").replace("1=", " 1=   ")],
    ["no back-offs", ARPA.replaceAll("\t0\n", "\n")],
    ["-inf and exponents", ARPA.replace("-99", "-inf").replace("-0.25", "-2.5E-1")],
    ["no blank lines", ARPA.replaceAll("\n\n", "\n")],
  ])("writes the same file from %s", async (_, text) => {
    expect(await rewritten(text)).toBe(ARPA);
  });

  it("reads <UNK> and an empty order", async () => {
    const text = ARPA.replaceAll("ä", "<UNK>").replace("2=1\n", "2=1\nngram 3=0\n");
    expect((await ngramsOf(text)).at(-1).tokens).toEqual(["<s>", "<UNK>"]);
  });

  it.each([
    [
      ARPA.replace("1=3", "1=99999999999999"),
      /:2: the header declares 99999999999999 1-grams, and there are 3/,
    ],
    [ARPA.replace("-0.3", "nan"), /:7: "nan" is no log probability/],
    [ARPA.replace("<s> ä", "<s> x"), /:11: "x" is not among the unigrams/],
    [ARPA.replace("\\end\\\n", ""), /ends without \\end\\/],
    [`iARPA\n${ARPA}`, /:1: .*compile-lm/],
    ["just text\n", /not an ARPA file/],
  ])("names a fault with its line (%#)", async (text, message) => {
    await expect(ngramsOf(text)).rejects.toThrow(message);
  });

  it("gives n-grams or a clear error for any bytes", async () => {
    const piece = fc.oneof(
      fc.uint8Array({ maxLength: 4 }),
      fc.constantFrom("\n", "\t", "\\", "-", "9", "\\2-grams:\n", "\\data\\\n", "\\end\\\n"),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(fc.nat(ARPA.length), fc.nat(12), piece), { maxLength: 4 }),
        async (edits) => {
          const bytes = edits.reduce(
            (text, [at, cut, insert]) =>
              Buffer.concat([text.subarray(0, at), Buffer.from(insert), text.subarray(at + cut)]),
            Buffer.from(ARPA),
          );
          const result = await ngramsOf(bytes).catch((error) => error);
          if (!(result instanceof MorphlmError))
            expect(result.every(({ logProb }) => logProb < Infinity)).toBe(true);
        },
      ),
      { numRuns: 2000 },
    );
  });

  it("writes no file if the counts or a token are wrong", async () => {
    const path = file();
    await expect(
      writeArpa(path, { counts: [2], ngrams: [[{ tokens: ["a"], logProb: -1 }]] }),
    ).rejects.toThrow(/count of 2/);
    await expect(
      writeArpa(path, { counts: [1], ngrams: [[{ tokens: ["a\nb"], logProb: -1 }]] }),
    ).rejects.toThrow(/white space/);
    expect(existsSync(path)).toBe(false);
  });

  it("writes every logarithm down to -99 in nine bytes and seven digits", () => {
    const near = fc.double({ min: -10.00001, max: -9.99999, noNaN: true });
    fc.assert(
      fc.property(
        fc.oneof(
          near,
          fc.integer({ min: -99e7, max: 0 }).map((value) => value / 1e7),
        ),
        (value) => {
          const bytes = Buffer.alloc(16);
          expect(writeLog(new DataView(bytes.buffer), 0, value)).toBe(9);
          expect(Math.abs(Number(bytes.toString("latin1", 0, 9)) - value)).toBeLessThanOrEqual(
            value > -9.9 ? 5.1e-7 : 5.1e-6,
          );
        },
      ),
      { numRuns: 3000 },
    );
  });
});
