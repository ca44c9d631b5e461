import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { alignWords } from "../../src/evaluate/metrics/align-words.js";
import { wer } from "../../src/index.js";
import { captured, scratch, stream } from "../support/files.js";

const file = scratch();

async function scored(reference, hypothesis, options = {}) {
  const notes = [];
  const score = await wer(stream(reference), stream(hypothesis), {
    ...options,
    onNote: (note) => notes.push(note),
  });
  const errors = score.substitutions + score.deletions + score.insertions;
  return { ...score, errors, notes: notes.join("\n") };
}
const counts = async (...call) => scored(...call).then(({ words, errors }) => [words, errors]);
const ctm = (...rows) => rows.map((row) => `${row}\n`).join("");

describe("unknown words", () => {
  it.each([
    ["et", "kell on 12", "kell on 17", 1],
    ["et", "kell on 12.", "Kell on 12", 0],
    ["fi", "asun Москва", "asun Киев", 1],
    ["fi", "asun Москва", "asun москва", 0],
    ["fi", "sata ₽", "sata ₹", 1],
    ["fi", "asun Москва", "asun <unk>", 1],
    ["fi", "asun <unk>", "asun <UNK>", 1],
    [undefined, "<unk> [unk] on", "<unk> [UNK] on", 2],
  ])("%s: %s against %s", async (lang, reference, hypothesis, errors) => {
    const score = await scored(reference, hypothesis, { lang });
    expect([score.errors, score.letterErrors > 0]).toEqual([errors, errors > 0]);
  });

  it("are one letter that matches none, whatever the flags", async () => {
    for (const options of [{ verbatim: true }, { dropTags: true }, { scliteCosts: true }])
      expect(await scored("punk <unk>", "<unk> <unk>", options)).toMatchObject({
        errors: 2,
        letters: 6,
        letterErrors: 5,
      });
  });
});

describe("signs under a profile", () => {
  it.each([
    ["se on -5 astetta", "se on 5 astetta", [5, 1]],
    ["se on −5.", "se on -5", [4, 0]],
    ["c++", "c#", [1, 1]],
    ["C++, c", "c++ c#", [2, 1]],
    ["- no, -niin", "no niin", [2, 0]],
  ])("%s against %s", async (reference, hypothesis, expected) => {
    for (const lang of ["fi", "en", "et"])
      expect(await counts(reference, hypothesis, { lang })).toEqual(expected);
  });
});

describe("tags", () => {
  it.each([
    ["%hesitation talo (%HESITATION) on %ah,", "talo on"],
    ["talo[noise] <laugh>hei</laugh>", "talo hei"],
    ["talo[door slams]. [a][b], on{breath}nyt", "talo. on nyt"],
    ["c++/c++ 5 %", "c++/c++ 5 %"],
  ])("are dropped from %s", async (reference, hypothesis) => {
    for (const lang of [undefined, "en"])
      expect(await counts(reference, hypothesis, { lang, dropTags: true })).toEqual(
        await counts(hypothesis, hypothesis, { lang }),
      );
  });

  it("are one word each where they stay", async () => {
    expect(await counts("(%hesitation) yes (u)", "yes (u)", { lang: "en", format: "trn" })).toEqual([2, 0]);
    expect(await scored("(%hesitation) yes", "yes", { lang: "en" })).toMatchObject({
      words: 2,
      notes: expect.stringContaining("'dropTags'"),
    });
  });
});

describe("files that are easily misread", () => {
  it("leaves a comment out of a replacement", async () => {
    const replacements = file.with("okei => ok # spelling\nöö\t# filler\nc # => c#\nhash => #\n");
    expect(await scored("okei öö c # hash", "ok c# #", { replacements })).toMatchObject({
      words: 3,
      errors: 0,
      notes: "",
    });
    expect((await scored("a", "a", { replacements: file.with("okei => ok #spelling\n") })).notes).toMatch(
      /:1: .*comment/,
    );
  });

  it("tells one STM segment from Kaldi text, or says that it cannot", async () => {
    expect(await counts("rec A s 0 2 talo on", "rec talo on", { format: "kaldi" })).toEqual([2, 0]);
    expect((await scored("rec left s 0 2 talo", "rec talo", { format: "kaldi" })).notes).toContain(
      "'refFormat' stm",
    );
  });

  it.each([
    ["talo on", {}],
    ["r A s 0.0 2.0 talo", { format: "ctm" }],
  ])("names an empty output for %s", async (reference, options) => {
    expect((await scored(reference, "\n", options)).notes).toContain("has no words");
  });

  it("passes over the comments of an n-best list, and notices columns out of order", async () => {
    const nbest = (list) => scored("0 talo on", list, { format: "nbest" });
    for (const list of ["# id ||| words\n0 ||| talo on ||| lm= -1 ||| -7.2\n", "#comment\n0-1 talo on\n"])
      expect(await nbest(list)).toMatchObject({ errors: 0, notes: "" });
    for (const list of [
      "0 ||| -7.2 ||| talo on",
      "0 ||| lm= -1 ||| talo on ||| -7",
      "-7.2 ||| talo on ||| 0",
    ])
      await expect(nbest(list)).rejects.toThrow(/another order/);
    expect((await nbest("0-1 -7.2 talo on")).notes).toContain("If it is a score");
  });
});

describe("NIST's notation", () => {
  it.each([
    ["a (b) c", "a c", [3, 0]],
    ["a (b) c", "a x c", [3, 1]],
    ["a c", "a (b) c", [3, 0]],
    ["a { b / @ } c", "a c", [2, 0]],
    ["a { b / @ } c", "a x c", [2, 1]],
    ["a {b/{ d / e f}} c", "a e f c", [4, 0]],
    ["a { (b) / d } c", "a c", [3, 0]],
    ["a b", "a { x / b }", [2, 0]],
    ["ja/tai @ {naurua}", "ja/tai", [2, 1]],
  ])("%s against %s", async (reference, hypothesis, expected) => {
    const texts = [`;; c\n** d\n${reference} (u)\n`, `${hypothesis}(U)\n`];
    expect(await counts(...texts, { format: "trn" })).toEqual(expected);
  });

  it("survives a profile, and counts the letters of what was said", async () => {
    const score = await scored("{ Kyllä, / Joo! } (21) { - / no } (u)", "joo (u)", {
      format: "trn",
      lang: "fi",
    });
    expect(score).toMatchObject({ errors: 0, letters: 3, letterErrors: 0, costs: "sclite" });
  });

  it("finds the cheapest reading, as trying each does", () => {
    const word = fc.constantFrom("a", "b", "c");
    const { items } = fc.letrec((tie) => ({
      items: fc.array(tie("item"), { maxLength: 3 }),
      item: fc.oneof(
        { maxDepth: 2 },
        word,
        fc.record({ alternatives: fc.array(tie("items"), { minLength: 1, maxLength: 2 }) }),
      ),
    }));
    const readings = ([first, ...rest]) =>
      first === undefined
        ? [[]]
        : (first.alternatives?.flatMap(readings) ?? [[first]]).flatMap((head) =>
            readings(rest).map((tail) => [...head, ...tail]),
          );
    const cheapest = (a, b) => {
      let row = [0, ...b.map((_, j) => 3 * j + 3)];
      for (const own of a) {
        const next = [row[0] + 3];
        b.forEach((other, j) =>
          next.push(Math.min(row[j] + (own === other ? 0 : 4), row[j + 1] + 3, next[j] + 3)),
        );
        row = next;
      }
      return row.at(-1);
    };
    const property = fc.property(items, items, (reference, hypothesis) => {
      fc.pre(readings(reference).length * readings(hypothesis).length < 500);
      const costs = readings(reference).flatMap((a) => readings(hypothesis).map((b) => cheapest(a, b)));
      const cost = alignWords(reference, hypothesis, "sclite").reduce(
        (sum, { edit }) => sum + { C: 0, S: 4, D: 3, I: 3 }[edit],
        0,
      );
      expect(cost).toBe(Math.min(...costs));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("leaves other references their fewest errors, unless asked", async () => {
    const texts = ["a b c d e (u)", "d e x y z (u)"];
    expect(await scored(...texts, { format: "trn" })).toMatchObject({ errors: 5, costs: "equal" });
    expect(await scored(...texts, { format: "trn", scliteCosts: true })).toMatchObject({ errors: 6 });
  });

  it("compares systems that took different alternatives by their own rates", async () => {
    const options = { format: "trn", versus: stream("x b c d (u)") };
    expect((await scored("a { e / b c d } (u)", "x e (u)", options)).versus.difference).toBe(1 / 4 - 1 / 2);
  });

  it.each(["a { b / c", "a b }", "{ a / }", "{".repeat(40)])("refuses %s with its line", async (text) => {
    await expect(scored(`a (u)\n${text} (v)\n`, "a (u)", { format: "trn" })).rejects.toThrow(/:2: /);
  });
});

describe("times", () => {
  const stm = ctm(
    ";; LABEL",
    "r A 7 5.0 6.0 <o, f0> kolme",
    "r A 7 1.0 2.0 <o,f0,male> yksi kaksi",
    "r A gap 3.0 4.0 IGNORE_TIME_SEGMENT_IN_SCORING",
    "r B 8 1.0 2.0 <unk> neljä",
    "r B 8 2.0 3.0",
  );
  const heard = [
    "r 1 5.1 0.2 kolme",
    "r 1 1.5 0.9 kaksi",
    "r 1 1.0 0.2 yksi",
    "r 1 3.2 0.2 melua",
    "r 2 1.5 0.2 neljä",
  ];

  it("give each word to a segment of its channel", async () => {
    const text = await captured((alignments) =>
      wer(stream(stm), stream(ctm(...heard, "r 2 9 1 viisi")), { format: "ctm", alignments }),
    );
    expect(text.match(/^r .*/gm)).toEqual([
      "r A 1-2: 0 of 2 wrong",
      "r A 5-6: 0 of 1 wrong",
      "r B 1-2: 1 of 2 wrong",
      "r B 2-3: 1 of 0 wrong",
    ]);
  });

  it.each([
    ["an STM of whole seconds", "r 1 s 0 2 yksi", "r 1 0 1 yksi", [1, 0]],
    ["Kaldi text of digits", "r 1 2 3 4 5", "r 1 0.0 0.1 1", [5, 4]],
    ["a CTM of digits", "r 1 0.1 0.4 0 0.9", "r 1 0.0 0.1 0", [1, 0]],
    [
      "a word in the wrong segment",
      "r 1 s 0.0 1 a b\nr 1 s 1 2 c",
      "r 1 0 .2 a\nr 1 1 .2 b\nr 1 1.5 .2 c",
      [3, 2],
    ],
    ["a lone channel of another name", "r 1 0.0 1 a", "r 0 0.0 1 a", [1, 0]],
    [
      "a CTM in any order",
      "r 1 2.0 1 b\nq 1 0 1 c\nr 1 1e-1 1 a",
      "r 1 0 1 a\nr 1 10 1 b\nq 1 0 1 c",
      [3, 0],
    ],
    [
      "a CTM's alternatives",
      "r 1 * * <ALT_BEGIN>\nr 1 0.0 1 a\nr 1 * * <ALT>\nr 1 0 1 b\nr 1 * * <ALT_END>\nr 1 2 1 (c)",
      "r 1 0 1 b",
      [2, 0],
    ],
  ])("are read from %s", async (_, reference, hypothesis, expected) => {
    expect(await counts(reference, hypothesis, { format: "ctm" })).toEqual(expected);
  });

  it.each([
    ["r 1 s 0.0 1 a\nr 1 s 3 2 b\nr 1 s 3 4 c", "r 1 0 1 a", /:2: .*not an STM segment/],
    ["r 1 s 0,0 1,5 a", "r 1 0 1 a", /:1: .*such as 1.25/],
    ["r a", "r 1 0x1 1 a", /:1: .*not a CTM row/],
    ["r a", "r 1 * * <ALT_BEGIN>\nr 1 0 1 a", /:1: .*no <ALT_END>/],
    ["r A 0.0 1 a", "r B 0.0 1 a", /no id is in the reference/],
  ])("are refused in %j or %j", async (reference, hypothesis, message) => {
    await expect(scored(reference, hypothesis, { format: "ctm" })).rejects.toThrow(message);
  });
});

describe("notes", () => {
  it.each([
    ["u1 a\nu2 b", "u1 a\nu2 b", {}, /'format' kaldi/],
    ["u1 a\nu2 b", "a\nb", {}, /'format' kaldi/],
    ["eka a\ntoka b", "toka b\neka a", {}, /'format' kaldi/],
    ["a (s-1)", "a (s-1)", {}, /'format' trn/],
    ["r 1 0.1 0.2 a", "r 1 0.1 0.2 a", {}, /'format' ctm/],
    ["a b (s-1)\nc (s-2)", "a b (s-1)\nc (s-2)", { format: "kaldi" }, /'format' trn/],
    ["se on\non se", "se on\non se", { format: "kaldi" }, /'format' text/],
    ["u { a / b }", "u a", { format: "kaldi" }, /braces/],
    ["(no niin) a (u)", "a (u)", { format: "trn" }, /parentheses/],
    ["talossa", "talo+ +ssa", {}, /join --marker both/],
    ["talo", "[noise] talo", {}, /'dropTags'/],
    ["r a b", "r A 0 1 a\nr B 1 1 b", { format: "ctm" }, /merged by time/],
    ["r new york", "r A 0 1 new york", { format: "ctm" }, /:1: "york"/],
    ["u1 a\nu2 b", "u1 a\nu2 b", { format: "text" }, /^$/],
    ["se on 5\n3 kalaa", "se on 5\n3 kalaa", {}, /^$/],
    ["u1 no (öö)", "u1 no (öö)", { format: "kaldi" }, /^$/],
  ])("for %j and %j", async (reference, hypothesis, options, note) => {
    expect((await scored(reference, hypothesis, options)).notes).toMatch(note);
  });
});

describe("flags", () => {
  it.each([undefined, "fi"])("leave out tags (%s)", async (lang) => {
    const texts = ["[Noise], talo [ovi käy] on {BREATH} <laugh>", "++UH++ talo !SIL on"];
    expect(await counts(...texts, { dropTags: true, lang })).toEqual([2, 0]);
  });

  it("score letters without spaces", async () => {
    const texts = ["linja auto on", "linjaauto om"];
    expect(await scored(...texts, { spaces: false })).toMatchObject({
      letters: 11,
      letterErrors: 1,
      errors: 3,
    });
  });

  it.each([
    [
      "# c\nOkei => ok\nno niin => noniin\nno => nå\nöö =>\n",
      "okei no niin öö no",
      "OK noniin nå",
      {},
      [3, 0],
    ],
    ['from\tto\r\n"linja auto"\tbussi\t\r\nöö\t\r\n', "linja auto öö", "bussi", {}, [1, 0]],
    ["a => b\nb => c", "a", "b", {}, [1, 1]],
    ["ala => yla", "kala", "kyla", {}, [1, 1]],
    ["c++ => cee plus plus\nviisi => viis", "C++, c 5", "cee plus plus c viis", { lang: "fi" }, [5, 0]],
    [
      ';; GLM\n* name "x"\n[SE\'S] => [{ SE ON / SEN }] / [ ] __ [ ] ;; c',
      "se's se's",
      "sen se on",
      {},
      [3, 0],
    ],
    ["<unk> =>", "a", "a <unk>", {}, [1, 0]],
  ])("apply %j", async (rules, reference, hypothesis, options, expected) => {
    expect(await counts(reference, hypothesis, { ...options, replacements: file.with(rules) })).toEqual(
      expected,
    );
  });

  it.each(["b,c", "=> c", "b => c => d", "b\tc\td", "A => c", "b => c / x __ y"])(
    "refuse the rule %j",
    async (rule) => {
      await expect(scored("a", "a", { replacements: file.with(`a => b\n${rule}\n`) })).rejects.toThrow(
        /:2: /,
      );
    },
  );

  it("refuse replacements whose columns are swapped", async () => {
    await expect(scored("a", "a", { replacements: file.with("new\told\nb\ta\n") })).rejects.toThrow(
      /:1: .*Swap/,
    );
  });

  it("give --encoding to every file", async () => {
    const latin = (text) => file.with(Buffer.from(text, "latin1"));
    const [replacements, train, versus] = ["yö => ilta", "sää ilta", "sää"].map(latin);
    const score = await wer(latin("sää yö"), latin("sää ilta"), {
      encoding: "latin1",
      replacements,
      vocabSize: 1,
      train,
      versus,
    });
    expect([score.wer, score.versus.wer, score.groups.map(({ words }) => words)]).toEqual([0, 0.5, [1, 1]]);
  });
});

describe("long work", () => {
  it("scores a long recording, and refuses one over the limit", async () => {
    const words = Array.from({ length: 3000 }, (_, at) => `pitkäsana${at % 700}`);
    const score = await scored(`x ${words.join(" ")} y`, `z ${words.join(" ")} z`);
    expect([score.errors, score.letterErrors]).toEqual([2, 2]);
    await expect(scored("a ".repeat(15_001), "a")).rejects.toThrow(/limit of 15000 words/);
  });

  it("stops at a signal that comes while it scores", async () => {
    const stop = new AbortController();
    const onProgress = ({ stage }) => stage === "scoring" && setImmediate(() => stop.abort());
    await expect(
      scored("a\n".repeat(3000), "a\n".repeat(3000), { signal: stop.signal, onProgress }),
    ).rejects.toThrow(/abort/);
  });
});
