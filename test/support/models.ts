import fc from "fast-check";

const UNITS = ["a", "b", "c", "ä", "pitkäsana"];
const logarithm = (least, most) =>
  fc.integer({ min: least, max: most }).map((thousandths) => thousandths / 1000);

/** Any ARPA text that has a meaning: unsorted, unnormalized, and with prefixes and suffixes missing. */
export const anyArpa = fc
  .record({
    order: fc.integer({ min: 1, max: 5 }),
    hasUnknown: fc.boolean(),
    grams: fc.array(
      fc.tuple(
        fc.boolean(),
        fc.array(fc.constantFrom(...UNITS, "<unk>"), { minLength: 1, maxLength: 4 }),
        fc.boolean(),
      ),
      { maxLength: 60, size: "max" },
    ),
    numbers: fc.infiniteStream(
      fc.tuple(logarithm(-3000, -1500), fc.oneof(fc.constant(0), logarithm(-900, 300)), fc.nat()),
    ),
  })
  .map(({ order, hasUnknown, grams, numbers }) => {
    const all = new Set([...UNITS, "<s>", "</s>", ...(hasUnknown ? ["<unk>"] : [])]);
    for (const [starts, tokens, ends] of grams)
      if (hasUnknown || !tokens.includes("<unk>"))
        all.add([starts ? "<s>" : [], tokens, ends ? "</s>" : []].flat().join(" "));
    const sections = Array.from({ length: order }, (_, at) =>
      [...all]
        .filter((gram) => gram.split(" ").length === at + 1)
        .map((gram) => [gram, ...numbers.next().value])
        .sort((a, b) => a[3] - b[3])
        .map(([gram, logProb, backoff]) => `${logProb}\t${gram}${at + 1 < order ? `\t${backoff}` : ""}\n`),
    );
    const header = sections.map((lines, at) => `ngram ${at + 1}=${lines.length}\n`).join("");
    return `\\data\\\n${header}${sections.map((lines, at) => `\n\\${at + 1}-grams:\n${lines.join("")}`).join("")}\n\\end\\\n`;
  });

export const anySentences = fc.array(
  fc.array(fc.constantFrom(...UNITS, ...UNITS, "outo"), { maxLength: 9 }),
  { minLength: 1, maxLength: 12 },
);
