import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { Random } from "../../src/base/math/random.js";
import { build, convert, join as joinOutput, rescore, segment, wer } from "../../src/index.js";
import { inflectedText } from "../support/corpora.js";
import { captured, linesIn, output, read, scratch, stream } from "../support/files.js";

const file = scratch();
const folderOf = (program) =>
  process.env.PATH.split(delimiter).find((folder) => existsSync(join(folder, program)));
// A recipe's path.sh puts both on PATH.
const utils = folderOf("gmm-init-mono") && folderOf("validate_lang.pl");

const FRAMES_PER_LETTER = 6;
const PAUSE = 12;

/** Simulated features: each letter, and silence, is a point of its own with noise around it. */
function featuresOf(sentence, random) {
  const frames = (letter, count) => {
    const own = new Random(letter.charCodeAt(0));
    const point = Array.from({ length: 8 }, () => 6 * own.next());
    return Array.from({ length: count }, () =>
      point.map((value) => (value + random.next()).toFixed(3)).join(" "),
    );
  };
  return [...` ${sentence} `]
    .flatMap((letter) => frames(letter, letter === " " ? PAUSE : FRAMES_PER_LETTER))
    .join("\n");
}

describe.runIf(utils).each(["both", "w"])("Kaldi with --marker %s", (marker) => {
  const recipe = file();
  const shell = (script) =>
    output("bash", ["-eo", "pipefail", "-c", script], { cwd: recipe, env: { ...process.env, LC_ALL: "C" } });

  function writeData(name, sentences) {
    const [folder, random] = [join(recipe, name), new Random(1)];
    const write = (name, lineOf) =>
      writeFileSync(
        join(folder, name),
        sentences.map((sentence, at) => `u${1000 + at} ${lineOf(sentence)}\n`).join(""),
      );
    mkdirSync(folder);
    write("text", String);
    write("utt2spk", () => "u");
    write("feats.txt", (sentence) => `[\n${featuresOf(sentence, random)} ]`);
    shell(`copy-feats ark:${name}/feats.txt ark,scp:${folder}/feats.ark,${name}/feats.scp
      utils/utt2spk_to_spk2utt.pl ${name}/utt2spk >${name}/spk2utt
      steps/compute_cmvn_stats.sh ${name}`);
    return join(folder, "text");
  }

  it("validates the lang folder, trains from it, and gives every word its time", async () => {
    mkdirSync(recipe);
    for (const name of ["utils", "steps"]) symlinkSync(join(dirname(utils), name), join(recipe, name));
    writeFileSync(join(recipe, "path.sh"), "");
    const out = join(recipe, "out");
    await build(stream(inflectedText(2000)), out, { target: "kaldi", marker, size: 3000 });
    await convert(out, join(out, "lang/G.fst"));
    const training = writeData("train", ["", ...linesIn(inflectedText(100, 2))]);
    writeFileSync(training, await captured((sink) => segment(out, training, sink, { format: "kaldi" })));
    const reference = writeData("test", linesIn(inflectedText(10, 3)));
    shell(`utils/validate_lang.pl out/lang
      steps/train_mono.sh --nj 1 --num-iters 16 --totgauss 200 train out/lang mono
      utils/mkgraph.sh out/lang mono mono/graph
      steps/decode.sh --nj 1 --skip-scoring true mono/graph test mono/decode
      steps/get_ctm.sh --min-lmwt 10 --max-lmwt 10 test mono/graph mono/decode`);
    expect(read(join(recipe, "mono/decode/scoring/log/get_ctm.10.log"))).toContain(
      "aligned 10 lattices; 0 had errors",
    );

    const words = file();
    await joinOutput(join(recipe, "mono/decode/score_10/test.ctm"), words, { model: out, format: "ctm" });
    const best = shell(`gunzip -c mono/decode/lat.1.gz | lattice-best-path --lm-scale=10 ark:- ark,t:- |
      utils/int2sym.pl -f 2- out/lang/words.txt`);
    const bestWords = await captured((sink) =>
      joinOutput(stream(best), sink, { model: out, format: "kaldi" }),
    );
    expect((await wer(stream(bestWords), words, { format: "ctm" })).wer).toBe(0);
    expect((await wer(reference, words, { format: "ctm" })).wer).toBeLessThan(0.3);
    const [, , start, duration, word] = linesIn(read(words))[0].split(" ");
    expect(Math.abs(100 * start - PAUSE)).toBeLessThan(5);
    expect(Math.abs(100 * duration - FRAMES_PER_LETTER * word.length)).toBeLessThan(8);

    const [lattices, table] = [join(recipe, "lattices"), join(out, "lang/words.txt")];
    shell("gunzip -c mono/decode/lat.1.gz | lattice-copy ark:- ark,t:lattices");
    const again = await captured((sink) =>
      rescore(out, lattices, sink, { words: table, firstPass: out, lmWeight: 10 }),
    );
    await joinOutput(lattices, join(recipe, "joined"), {
      model: out,
      words: table,
      wordsOut: join(recipe, "table"),
    });
    const joined = shell("lattice-best-path --lm-scale=10 ark:joined ark,t:- | utils/int2sym.pl -f 2- table");
    for (const text of [again, joined])
      expect((await wer(stream(bestWords), stream(text), { format: "kaldi" })).wer).toBe(0);
  });
});
