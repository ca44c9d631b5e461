import fc from "fast-check";
import { expect, it } from "vitest";
import { readArpa } from "../../../../src/lm/formats/arpa/index.js";
import { stream } from "../../../support/files.js";

const UNITS = ["a", "aa", "aaa", "ab", "aaaab", "aaaaa", "ä"];

it("reads each line's own units, however much of its start is like the line before", async () => {
  const units = fc.array(fc.constantFrom(...UNITS), { minLength: 4, maxLength: 4 });
  const line = fc.tuple(units, fc.constantFrom(" ", " ", "\t", "  "), fc.constantFrom("-1", "-0.25"));
  await fc.assert(
    fc.asyncProperty(fc.array(line, { minLength: 30, maxLength: 90 }), async (drawn) => {
      const lines = drawn.sort();
      const text = [
        `\\data\\\nngram 1=${UNITS.length}\nngram 2=0\nngram 3=0\nngram 4=${lines.length}\n\\1-grams:`,
        ...UNITS.map((unit) => `-1\t${unit}`),
        "\\4-grams:",
        ...lines.map(([tokens, space, logProb]) => `${logProb}\t${tokens.join(space)}`),
        "\\end\\\n",
      ].join("\n");
      const found = [];
      for await (const batch of (await readArpa(stream(text))).ngrams)
        found.push(...batch.map(({ tokens }) => tokens));
      expect(found.slice(UNITS.length)).toEqual(lines.map(([tokens]) => tokens));
    }),
    { numRuns: 50 },
  );
});
