// The commands that have no peer, each run once on an input and once on a tenth of it.
import { copyFileSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { linesOf, morphlm, readText, report, written } from "./measure.js";

const LINES = 200_000;
const HYPOTHESES = 10;

/** Makes the inputs at one size, and lists the calls. Later calls read what earlier ones write. */
function callsAt({ options, path }, tenths) {
  const file = (name) => path(`${tenths} ${name}`);
  const share = (items) => items.filter((_, at) => at % 10 < tenths);
  const lines = share(linesOf(options.corpus).slice(0, LINES));
  const lang = ["--lang", options.lang];
  const [text, build, tokens, lm] = [written(file("text"), lines), file("build"), file("tokens"), file("lm")];
  // Made-up hypotheses: each lacks one word of its reference.
  const sentences = lines.slice(0, lines.length / 10).map((line) => line.match(/\p{L}+/gu) ?? ["a"]);
  const without = (words, place) => words.toSpliced(place % words.length, 1).join(" ");
  const references = written(
    file("ref"),
    sentences.map((words, id) => `u${id} ${words.join(" ")}`),
  );
  const best = written(
    file("hyp"),
    sentences.map((words, id) => `u${id} ${without(words, id)}`),
  );
  const lists = written(
    file("nbest"),
    sentences.flatMap((words, id) =>
      Array.from({ length: HYPOTHESES }, (_, rank) => `${id} ||| ${without(words, rank)} ||| ||| ${-rank}`),
    ),
  );
  const calls = [
    ["build", text, ...lang, "-o", build],
    ["train", text, ...lang, "-o", file("segmenter")],
    ["segment", "-m", build, text, "-o", tokens],
    ["estimate", tokens, "--size", 5 * lines.length, "-o", lm],
    ["lexicon", build, "-o", file("lexicon")],
    ["perplexity", build, text],
    ["convert", build, "--to", "trie", "-o", file("trie")],
    ["mix", join(build, "lm.arpa"), lm, "-o", file("mixed")],
    ["adapt", build, references, "--format", "kaldi", "-o", file("adapted")],
    [
      "compare",
      text,
      ...lang,
      "--units",
      "auto",
      "--dampening",
      "ones",
      "--marker",
      "w",
      "--size",
      5 * lines.length,
      "-o",
      file("compared"),
    ],
    ["export", build, "-o", file("spm.model")],
    ["wer", references, best, "--format", "kaldi"],
    ["rescore", build, lists, "-o", file("rescored")],
    ["combine", lists, lists, "-o", file("combined")],
  ];
  if (options.treebank) {
    const treebank = written(file("treebank"), [
      share(readText(options.treebank).split("\n\n")).join("\n\n"),
    ]);
    calls.push(
      ["train-tagger", treebank, "--passes", 1, "-o", file("tagger")],
      ["tag", "-m", file("tagger"), references, "-o", file("tagged")],
    );
  }
  if (options.logits) {
    mkdirSync(file("logits"));
    for (const name of readdirSync(options.logits).filter((name) => name.endsWith(".npy")))
      for (let copy = 0; copy < tenths; copy++)
        copyFileSync(join(options.logits, name), join(file("logits"), `${copy}-${name}`));
    calls.push(["decode", build, file("logits"), "--labels", options.labels, "-o", file("decoded")]);
  }
  return calls;
}

export const GROWTH_JOBS = {
  growth(bench) {
    const tenth = callsAt(bench, 1);
    callsAt(bench, 10).forEach((call, at) => {
      const [small, large] = [morphlm(tenth[at]), morphlm(call)];
      report(call[0], large, "", undefined, `${(large.seconds / small.seconds).toFixed(1)} times a tenth`);
    });
  },
};
