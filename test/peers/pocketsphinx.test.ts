import { beforeAll, describe, expect, it } from "vitest";
import { build, join, normalize, rescore, wer } from "../../src/index.js";
import { captured, linesIn, output, read, scratch } from "../support/files.js";
import { data, text } from "./data.js";
import { decode } from "./speech.js";

const file = scratch();

describe("Estonian speech through PocketSphinx", () => {
  const [model, words] = [file(), file()];
  const phones = data("data/speech/et-acoustic-model");
  let decoded, score;
  beforeAll(async () => {
    await build(text("et-parliament.train"), model, { lang: "et", target: "pocketsphinx", phones });
    decoded = decode("et", phones, model, file());
    await join(decoded.hyp, words, { model, format: "pocketsphinx" });
    score = await wer(decoded.reference, words, {
      format: "pocketsphinx",
      lang: "et",
    });
  });

  it("decodes without a complaint, as well as 60,000 words do, and finds words beyond them", () => {
    expect(decoded.complaints).toEqual([]);
    expect(score.wer).toBeLessThanOrEqual(0.59);
    expect(score.ler).toBeLessThanOrEqual(0.27);
    const vocabulary = new Set(
      linesIn(read(`${model}/words.txt`))
        .slice(0, 60_000)
        .map((line) => line.split(" ")[1]),
    );
    const said = new Set(
      read(decoded.reference)
        .toLowerCase()
        .match(/\p{L}+/gu),
    );
    expect(
      read(words)
        .split(/\s/)
        .filter((word) => said.has(word) && !vocabulary.has(word)),
    ).not.toEqual([]);
  });

  it("scores as sclite does, whose weights may cost an error or two", async () => {
    const clean = await captured((sink) =>
      normalize(decoded.reference, sink, { lang: "et", format: "kaldi", ids: true }),
    );
    const [ref, hyp] = [
      file.with(clean.replace(/^(\S+) (.*)$/gm, "$2 ($1)")),
      file.with(read(words).replace(/ -?\d+\)$/gm, ")")),
    ];
    const report = output("sctk", [
      "sclite",
      "-r",
      ref,
      "trn",
      "-h",
      hyp,
      "trn",
      "-i",
      "rm",
      "-e",
      "utf-8",
      "-o",
      "rsum",
      "stdout",
    ]);
    const [, count, , , , , errors] = /\| Sum\s*\|(.*)/.exec(report)[1].match(/\d+/g).map(Number);
    expect(count).toBe(score.words);
    expect(errors - Math.round(score.wer * score.words)).toBeOneOf([0, 1, 2]);
  });

  it("joins the CTM to the same words, and reranks the n-best lists", async () => {
    const times = file();
    await join(decoded.ctm, times, { model, format: "ctm" });
    expect((await wer(words, times, { format: "ctm" })).wer).toBe(0);
    const second = await rescore(model, decoded.nbest, file(), { ref: decoded.reference, lang: "et" });
    expect(second.utterances).toBe(10);
    expect(second.oracleWer).toBeLessThan(second.wer);
    expect(second.wer).toBeLessThanOrEqual(second.werBefore);
  });
});
