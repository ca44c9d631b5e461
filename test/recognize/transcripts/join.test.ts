import { mkdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { join, joinWords } from "../../../src/index.js";
import { captured, fixture, scratch, stream } from "../../support/files.js";

const file = scratch();
const joined = (source, options) => captured((sink) => join(source, sink, { marker: "both", ...options }));

describe("join", () => {
  it.each([
    ["trn", "talo+ +ssa on (spk-1)\n(spk-2)\n", "talossa on (spk-1)\n(spk-2)\n"],
    [
      "pocketsphinx",
      "<s> talo+(2) +ssa <sil> on(3) </s> (u1 -1504)\n(null) (u2 0)\n",
      "talossa on (u1 -1504)\n(u2 0)\n",
    ],
    [
      "nbest",
      "0 ||| talo+ +ssa ||| LM0= -3.5 TM= 1 2 ||| -7.25\n",
      "0 ||| talossa ||| LM0= -3.5 TM= 1 2 ||| -7.25\n",
    ],
    ["nbest", "# a+ +b\nu-1 a+ +b\n", "# a+ +b\nu-1 ab\n"],
    ["nbest", "a-b-1 talo+ +ssa\na-b-2\n", "a-b-1 talossa\na-b-2\n"],
    ["nbest", "talo+ +ssa -4818\ntalo -4820\n", "talossa -4818\ntalo -4820\n"],
    ["trn", ";; a+ +b\ntalo+ +ssa(u(1))\n", ";; a+ +b\ntalossa (u(1))\n"],
    ["text", "cat+ +s#2 s%232 bug#12 6(1)\n", "cats s#2 bug#12 6(1)\n"],
    ["kaldi", "u\tcats#2 <sil> 6(1)\n", "u\tcats 6(1)\n"],
    ["text", "H-0\t-0.8\ttalo+ +ssa on\t\tta+\t+lo\n", "H-0\t-0.8\ttalossa on\t\ttalo\n"],
  ])("keeps the other fields of %s (%#)", async (format, text, expected) => {
    expect(await joined(stream(text), { format })).toBe(expected);
  });

  it.each(["talo￭ ssa on ￭.", "talo ##ssa on ##.", "talo ssa</w> on .</w>"])(
    "detects the style of %s",
    async (tokens) => {
      expect(await joined(stream(tokens.replace("##.", "##2")), { marker: undefined })).toMatch(
        /^talossa on[.2]\n$/,
      );
    },
  );

  it("leaves a cell of scores as it is, where unmarked tokens would run together", async () => {
    expect(await joined(stream("P-0\t-0.1 -0.2\t▁talo ssa\n"), { marker: "spm" })).toBe(
      "P-0\t-0.1 -0.2\ttalossa\n",
    );
  });

  it.each([
    ["spm", "utt1 ▁talo ▁on\nutt2 ssa ▁on\n", true],
    ["left", "utt1 talo +ssa\nutt2 +ssa on\n", true],
    ["spm", "utt1 ▁talo ssa\nutt2 ▁on\n", false],
    ["spm", "▁19 05 ▁oli\n▁20 24 ▁on\n", false],
    ["bpe", "19@@ 05 oli\n20@@ 24 on\n", false],
  ])("says when an id became a part of a word (%s, %#)", async (marker, text, isNoted) => {
    const notes = [];
    await joined(stream(text), { marker, onNote: (note) => notes.push(note) });
    expect(notes.join().includes("'format' kaldi")).toBe(isNoted);
  });

  it("names the utterances of a folder of PocketSphinx lists", async () => {
    mkdirSync(file("lists"));
    file("lists/u1.hyp", "talo+ +ssa -10\n");
    file("lists/u2.hyp", "on -20\n");
    expect(await joined(file("lists"), { format: "nbest" })).toBe(
      "u1 ||| talossa ||| ||| -1.024\nu2 ||| on ||| ||| -2.048\n",
    );
  });

  it("gives a CTM word the span of its morphs and their lowest confidence, within an utterance and channel", async () => {
    const rows = [
      ";; note",
      "u1 A 0.10 0.20 talo+ 0.9",
      "u1 B 0.15 0.1 on 1.0",
      "u1 A 0.30 0.05 <sil> 0.1",
      "u1 A 0.35 0.25 +ssa 0.75",
      "u1 A 1 0.5 auto+ 0.5",
      "u2 A 0.000 0.125 +lla",
    ];
    expect(
      await joined(stream(rows.slice(0, 3).join("\n"), `\n${rows.slice(3).join("\n")}`), { format: "ctm" }),
    ).toBe(
      ";; note\nu1 A 0.10 0.50 talossa 0.75\nu1 B 0.15 0.10 on 1.0\nu1 A 1 0.5 auto 0.5\nu2 A 0.000 0.125 lla\n",
    );
  });

  it("joins CTM rows in order of time, and keeps further columns", async () => {
    const rows =
      "u 1 0.3 2e-2 +ssa 0.5 lex b\nv 1 0.0 0.1 on NA\nu 1 0.2 0.1 ++UH++ 0.1\nu 1 0.1 0.1 talo+ 0.9 lex a\n";
    expect(await joined(stream(rows), { format: "ctm", marker: undefined })).toBe(
      "v 1 0.0 0.1 on NA\nu 1 0.2 0.1 ++UH++ 0.1\nu 1 0.1 0.22 talossa 0.5 lex a\n",
    );
  });

  it("says when an utterance's CTM rows are too far apart to join", async () => {
    const notes = [];
    const rows = `u 1 0 1 talo+\n${";;\n".repeat(20_000)}v 1 0 1 on\nu 1 1 1 +ssa\n`;
    await joined(stream(rows), { format: "ctm", onNote: (note) => notes.push(note) });
    expect(notes).toEqual([expect.stringMatching(/:20003: .*sort -s/)]);
  });

  it("drops fragments on request, and takes the marker from a build", async () => {
    expect(await joined(stream("+ssa talo s t+ +k o 12 дом\n"), { dropFragments: true })).toBe(
      "talo o 12 дом\n",
    );
    expect(await joined(stream("<w> a b <w>\n"), { marker: undefined, model: fixture("build-v1") })).toBe(
      "ab\n",
    );
  });

  it.each([
    ["trn", "a (u1)\nb c\n"],
    ["ctm", "u 1 0 1 a\nu 1 x 1 a\n"],
    ["nbest", "0 ||| a\nb\n"],
  ])("names a line that is not %s", async (format, text) => {
    await expect(joined(stream(text), { format })).rejects.toThrow(/:2: /);
  });
});

it("joins the later lines of a long text as it does each alone", () => {
  const piece = fc.constantFrom(
    "<w>",
    "<w>",
    " ",
    " ",
    " ",
    " ",
    "a",
    "ä",
    "я",
    "-",
    "<",
    "<unk>",
    "\u00a0",
    "s(2)",
    "ᄒ",
    "ᅡ",
  );
  const lines = fc.array(
    fc.array(piece, { maxLength: 9 }).map((pieces) => pieces.join("")),
    { minLength: 1, size: "medium" },
  );
  return fc.assert(
    fc.asyncProperty(lines, async (later) => {
      const wanted = later.map((line) => joinWords(line.split(/\s+/).filter(Boolean), { marker: "w" }));
      let summary;
      const text = await captured(async (sink) => {
        summary = await join(stream("<w> a b <w>\n".repeat(30), `${later.join("\n")}\n`), sink);
      });
      expect(text).toBe("ab\n".repeat(30) + wanted.map((words) => `${words.join(" ")}\n`).join(""));
      expect(summary).toMatchObject({ lines: 30 + later.length, words: 30 + wanted.flat().length });
    }),
    { numRuns: 200 },
  );
});

it.each([
  ["se on ta@@\tthe house\n", "se on ta\tthe house\n"],
  ["ta@@\t-0.5\n", "ta\t-0.5\n"],
  ["ta@@\tlo\n", "talo\n"],
])("joins no word of %j with another column", async (tokens, words) => {
  expect(await joined(stream(tokens), { marker: "bpe" })).toBe(words);
});

it("keeps the tabs of a CTM", async () => {
  const rows = stream("u\t1\t0.1\t0.5\ttalo+\t0.9\nu\t1\t0.6\t0.2\t+ssa\t0.8\n");
  expect(await joined(rows, { format: "ctm" })).toBe("u\t1\t0.1\t0.7\ttalossa\t0.8\n");
});
