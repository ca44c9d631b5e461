import { describe, expect, it } from "vitest";
import { Random } from "../../src/base/math/random.js";
import { normalize } from "../../src/index.js";
import { captured, linesIn, output, read, stream } from "../support/files.js";
import { data, text } from "./data.js";

const spoken = (lines, lang) =>
  captured((sink) => normalize(stream(`${lines.join("\n")}\n`), sink, { lang }));

it.each(Object.entries({ fi: 0.9, et: 0.9, tr: 0.9, "fi-agreement": 0.78, en: 0.7, hu: 0.8 }))(
  "reads the cases of %s rightly",
  async (name, least) => {
    const cases = data("data/spoken", `${name}.tsv`);
    const input = await spoken(
      linesIn(read(cases)).map((line) => line.split("\t")[0]),
      name.slice(0, 2),
    );
    expect(
      JSON.parse(output("node", [data("tools/spoken.mjs"), cases], { input })).share,
    ).toBeGreaterThanOrEqual(least);
  },
);

it("leaves hardly an <unk> in the records of the Estonian parliament", async () => {
  const lines = linesIn(await captured((sink) => normalize(text("et-parliament.dev"), sink, { lang: "et" })));
  expect(lines.filter((line) => line.includes("<unk>")).length / lines.length).toBeLessThan(0.002);
});

describe("ICU", () => {
  const random = new Random(1);
  const NUMBERS = Array.from({ length: 1000 }, (_, at) =>
    at < 200 ? at : random.below(10 ** (3 + (at % 10))),
  );
  const SCRIPT = `import icu, sys
rules = icu.RuleBasedNumberFormat(icu.URBNFRuleSetTag.SPELLOUT, icu.Locale(sys.argv[1]))
rules.setDefaultRuleSet("%spellout-" + sys.argv[2])
for line in sys.stdin: print(rules.format(icu.Formattable(float(line))))`;
  /** These are read as years. */
  const YEARS = { en: [1000, 2099], et: [1980, 2039] };
  const bare = (text) => linesIn(text.toLowerCase().replace(/[^\p{L}\p{M}\n]/gu, ""));
  // Debian's Python has the module.
  const theirs = (lang, set, numbers) =>
    bare(output("/usr/bin/python3", ["-c", SCRIPT, lang, set], { input: numbers.join("\n") }));

  it.each(["fi", "et", "tr", "hu", "en", "de", "sw", "fr", "es", "ru", "pl", "sv", "hi", "ja"])(
    "spells as we do in %s",
    async (lang) => {
      const [first, last] = YEARS[lang] ?? [];
      const numbers = NUMBERS.filter((number) => !(number >= first && number <= last));
      expect(bare(await spoken(numbers, lang))).toEqual(theirs(lang, "numbering", numbers));
    },
  );

  const ENDINGS = {
    genitive: "n",
    partitive: "a",
    essive: "na",
    translative: "ksi",
    inessive: "ssa",
    elative: "sta",
    illative: "een",
    adessive: "lla",
    ablative: "lta",
    allative: "lle",
  };
  it.each(Object.entries(ENDINGS))("spells the Finnish %s as we do", async (name, ending) => {
    expect(
      bare(
        await spoken(
          NUMBERS.map((number) => `${number}:${ending}`),
          "fi",
        ),
      ),
    ).toEqual(theirs("fi", `cardinal-${name}`, NUMBERS));
  });
});
