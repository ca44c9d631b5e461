import { mkdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { estimate, rescore } from "../../../src/index.js";
import { captured, fixture, read, scratch, stream } from "../../support/files.js";
import { parseArpa } from "../../support/naive.js";

const file = scratch();
const lm = file();
beforeAll(() => estimate(stream(`${"talo+ +ssa on\n".repeat(30)}talo on\nauto\n`), lm, { order: 3 }));

describe("rescore", () => {
  it("switches to another hypothesis at the weight and penalty that the scores imply", async () => {
    const { scoreSentence } = parseArpa(read(lm));
    const margin = Math.LN10 * (scoreSentence(["talo+", "+ssa", "on"]) - scoreSentence(["auto"]));
    const best = (options) =>
      captured((sink) =>
        rescore(
          lm,
          stream("u ||| auto ||| am= -5 ||| 0\nu ||| talo+ +ssa on ||| am= -15 ||| -99\n"),
          sink,
          options,
        ),
      );
    expect(await best({ lmWeight: 9.9 / margin })).toBe("u auto\n");
    expect(await best({ lmWeight: 10.1 / margin })).toBe("u talossa on\n");
    expect(await best({ lmWeight: 10.1 / margin, insertionPenalty: 0.2 })).toBe("u auto\n");
  });

  it("notes references with punctuation, and a weight at the edge of its search", async () => {
    const notesOn = async (loss, reference, options) => {
      const notes = [];
      const list = stream(`u ||| talo on ||| am= 0 ||| 0\nu ||| talo on talo on ||| am= ${-loss} ||| 0\n`);
      const ref = file.with(`u ${reference}\n`);
      await rescore(lm, list, file(), { ref, lmWeight: 1, onNote: (note) => notes.push(note), ...options });
      return notes.join("\n");
    };
    expect(await notesOn(0, "Talo on.")).toMatch(/punctuation.*'lang'/);
    expect(await notesOn(0, "Talo on.", { lang: "fi" })).toBe("");
    const { scoreSentence } = parseArpa(read(lm));
    const gain = Math.LN10 * (scoreSentence(["talo", "on", "talo", "on"]) - scoreSentence(["talo", "on"]));
    expect(await notesOn(gain + 36, "talo on talo on")).toMatch(/'insertionPenalty' -20 is the furthest/);
    expect(await notesOn(gain + 3, "talo on talo on")).toBe("");
  });

  describe("with a folder of rnnlmrescore.sh", () => {
    const folder = (files) => {
      const path = file();
      mkdirSync(path);
      const all = {
        words: ["3", "4 5 6"],
        words_text: ["auto", "talo+ +ssa on"],
        ali: ["1 1", "2 2"],
        ...files,
      };
      for (const [name, rows] of Object.entries(all))
        if (rows) writeFileSync(`${path}/${name}`, rows.map((row, at) => `u-${at + 1} ${row}\n`).join(""));
      return path;
    };
    const best = (files, options) => captured((sink) => rescore(lm, folder(files), sink, options));

    it("keeps the graph's own costs, and has a weight for Kaldi's scale", async () => {
      const { scoreSentence } = parseArpa(read(lm));
      const margin = Math.LN10 * (scoreSentence(["talo+", "+ssa", "on"]) - scoreSentence(["auto"]));
      const costs = (loss) => ({ acwt: [0, loss], "lmwt.withlm": [90, 0], "lmwt.nolm": [0, 1] });
      expect(await best(costs(15 * (margin - 1) - 0.1))).toBe("u talossa on\n");
      expect(await best(costs(15 * (margin - 1) + 0.1))).toBe("u auto\n");
    });

    it("refuses numbered words, and says when there are no acoustic scores", async () => {
      await expect(best({ words_text: undefined })).rejects.toThrow(/int2sym/);
      const notes = [];
      await best({}, { onNote: (note) => notes.push(note) });
      expect(notes.join()).toContain("no acoustic scores");
    });
  });

  it("tunes on references, and says what is to blame where Kaldi's costs allow", async () => {
    mkdirSync(file("kaldi"));
    const rows = [
      ["mended-1", "talo on", 10],
      ["mended-2", "talo+ +ssa on", 11],
      ["search-1", "auto", 50],
      ["search-ref", "talo+ +ssa on", 10],
      ["acoustic-1", "auto", 0],
      ["acoustic-2", "talo+ +ssa on", 9000],
      ["language-1", "talo+ +ssa on", 10.01],
      ["language-2", "talo on", 10],
      ["both-1", "talo+ +ssa on", 5],
      ["both-2", "talo on", 10],
    ];
    file("kaldi/text", rows.map(([id, text]) => `${id} ${text}\n`).join(""));
    file("kaldi/ac_cost", rows.map(([id, , cost]) => `${id} ${cost}\n`).join(""));
    const ref = file.with(
      "mended talossa on\nsearch Talossa on\nacoustic talossa on\nlanguage talo on\nboth talo on\n",
    );
    const summary = await rescore(lm, file("kaldi"), file(), { ref, lmWeight: 2, insertionPenalty: 0 });
    expect(summary).toMatchObject({ changed: 1, werBefore: 0.7, wer: 0.6, oracleWer: 0.2 });
    expect(summary.blame).toEqual({
      search: "search",
      acoustic: "acoustic",
      language: "language",
      both: "both",
    });
    expect((await rescore(lm, file("kaldi"), file(), { ref })).wer).toBeLessThanOrEqual(0.6);
  });

  it("counts errors as wer does, in any encoding", async () => {
    const latin = (name, text) => file(name, Buffer.from(text, "latin1"));
    mkdirSync(file("latin"));
    latin("latin/text", "ä-2 talo 5 <unk>\nä-1 talo 9 <unk>\n");
    latin("latin/ac_cost", "ä-1 1\nä-2 2\n");
    const ref = latin("ref", "{ maja / talo } (öö) 5 [noise] <unk> (ä)\n");
    const options = { ref, lang: "et", encoding: "latin1", dropTags: true, lmWeight: 0 };
    expect(await rescore(lm, file("latin"), file(), options)).toMatchObject({
      werBefore: 2 / 4,
      oracleWer: 1 / 4,
    });
  });

  it.each([
    "u ||| a ||| ||| -1\nu ||| b ||| ||| -7,25\n",
    "u ||| a ||| ||| -1\nu ||| b\n",
    "u ||| a ||| am= -1 ||| -1\nu ||| b ||| am= -1,5 ||| -2\n",
    "u ||| a ||| am= -1 ||| -1\nu ||| b ||| ||| -2\n",
  ])("refuses scores that it could misread (%#)", async (lists) => {
    await expect(rescore(lm, stream(lists), file(), { lmWeight: 1 })).rejects.toThrow(/:2: /);
  });

  it("takes the id of a compressed PocketSphinx list from its name", async () => {
    const lists = [file("001.hyp.gz", gzipSync("auto -100\n")), file("002.hyp.gz", gzipSync(""))];
    expect(await captured((sink) => rescore(lm, lists, sink))).toBe("001 auto\n002\n");
  });

  it("refuses an id that may be two utterances, and pools lists that name theirs", async () => {
    const inFolder = (text) => {
      const folder = file();
      mkdirSync(folder);
      writeFileSync(`${folder}/001.hyp`, text);
      return folder;
    };
    const moses = (id) => ["auto", "talo+ +ssa on"].map((text) => file.with(`${id} ||| ${text} ||| ||| 0\n`));
    for (const lists of [["auto -1\n", "on -2\n"].map(inFolder), ["auto -1\n", ""].map(inFolder), moses(0)])
      await expect(rescore(lm, lists, file())).rejects.toThrow(/the id "0(01)?" is also in /);

    const notes = [];
    const best = (lists) =>
      captured((sink) => rescore(lm, lists, sink, { onNote: (note) => notes.push(note) }));
    expect(await best([moses(0)[0], file.with("0 ||| on ||| ref= 1 ||| 0\n")])).toBe("0 auto\n");
    expect(notes.join()).not.toContain("taken for one");
    expect(await best(moses("u"))).toBe("u talossa on\n");
    expect(notes.join()).toContain("taken for one");
  });

  it("segments the words anew for a build folder", async () => {
    const lists = stream("0 ||| ssatalo ||| ||| 0\n0 ||| ta@@ lossa ||| ||| -1\n");
    expect(await captured((sink) => rescore(fixture("build-v1"), lists, sink, { lmWeight: 5 }))).toBe(
      "0 talossa\n",
    );
  });
});
