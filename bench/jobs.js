import { rmSync, writeFileSync } from "node:fs";
import { Random } from "../dist/src/base/math/random.js";
import { measure, median, morphlm, onPath, readText, report } from "./measure.js";

function estimate({ path }, tokens, ...flags) {
  return median(() => {
    const result = morphlm(["estimate", tokens, "--order", 6, "-o", path("ours.arpa"), ...flags]);
    rmSync(path("ours.arpa"));
    return result;
  });
}

function lmplz(bench, memory) {
  const { path, once } = bench;
  if (!onPath("lmplz")) return undefined;
  return once(`lmplz ${memory}`, () => {
    const command = ["lmplz", "-o", 6, "-S", memory, "-T", path(""), "--discount_fallback", "--skip_symbols"];
    const result = measure(command, { input: bench.tokens(), output: path("theirs.arpa") });
    rmSync(path("theirs.arpa"));
    return { ...result, name: `lmplz -S ${memory}` };
  });
}

function bestLmplz(bench) {
  const runs = [bench.options.limit, ...bench.options["lmplz-memory"].split(",")].map((memory) =>
    lmplz(bench, memory),
  );
  return runs.sort((a, b) => a.seconds - b.seconds)[0];
}

function build({ options, path }, ...flags) {
  return median(() => {
    const result = morphlm(["build", options.corpus, "--lang", options.lang, "-o", path("build"), ...flags]);
    rmSync(path("build"), { recursive: true });
    return result;
  });
}

/** Each job runs morphlm and its peer one after the other, and prints rows of the table. */
export const JOBS = {
  train({ path, wordList }) {
    const ours = median(() =>
      morphlm(["train", "--word-list", "--verbatim", wordList(), "-o", path("list.json"), "--json"]),
    );
    const peer = onPath("morfessor") && measure(["morfessor", "--traindata-list", "-r", 1, "-t", wordList()]);
    const excess =
      peer && JSON.parse(ours.stdout).cost / Number(/Final cost: ([\d.]+)/.exec(peer.stderr)[1]) - 1;
    report(
      "train",
      ours,
      "morfessor",
      peer,
      peer ? `cost ${(100 * excess).toFixed(2)}% over the peer's` : "",
    );
  },

  segment({ path, clean, segmenter }) {
    const pieces = JSON.parse(readText(segmenter())).inventory.length;
    const hasPeer = onPath("spm_train");
    const sample = "--input_sentence_size=100000";
    if (hasPeer)
      measure([
        "spm_train",
        `--input=${clean()}`,
        `--model_prefix=${path("spm")}`,
        `--vocab_size=${pieces}`,
        sample,
      ]);
    const peer = ["spm_encode", `--model=${path("spm.model")}`];
    const ours = ["segment", "-m", segmenter()];
    const pipes = { input: clean(), output: path("segmented") };
    const fresh = (run) => median(() => (rmSync(pipes.output, { force: true }), run()));
    report(
      "segment, standard input",
      fresh(() => morphlm(ours, pipes)),
      "spm_encode",
      hasPeer && fresh(() => measure(peer, pipes)),
    );
    report(
      "segment, named files",
      fresh(() => morphlm([...ours, clean(), "-o", pipes.output])),
      "spm_encode",
      hasPeer && fresh(() => measure([...peer, `--output=${pipes.output}`, clean()])),
    );
  },

  estimate(bench) {
    const peer = bestLmplz(bench);
    report(
      "estimate",
      bench.once("estimate", () => estimate(bench, bench.tokens())),
      peer?.name ?? "lmplz",
      peer,
    );
  },

  limit(bench) {
    const { limit } = bench.options;
    report(
      `estimate --memory ${limit}`,
      estimate(bench, bench.tokens(), "--memory", limit),
      `lmplz -S ${limit}`,
      lmplz(bench, limit),
    );
    report(
      `build --memory ${limit}`,
      build(bench, "--memory", limit),
      `lmplz -S ${limit}`,
      lmplz(bench, limit),
    );
  },

  build(bench) {
    const peer = bestLmplz(bench);
    report("build", build(bench), peer?.name ?? "lmplz", peer);
  },

  grow({ options, path, tokens }) {
    const bits = (lm) =>
      JSON.parse(morphlm(["perplexity", lm, options.test, "--json"]).stdout).bitsPerWord.toFixed(3);
    const withSymbols = (file, name) => (
      measure(["sed", "s|.*|<s> & </s>|", file], { output: path(name) }),
      path(name)
    );
    const [scale, fallbackSize] = [0.02, 2_000_000];
    const flags = [
      "-3",
      "-C",
      "-Z",
      "-a",
      "-D",
      scale,
      "-E",
      2 * scale,
      "-o",
      withSymbols(options.dev, "dev"),
    ];
    const peer =
      onPath("varigram_kn") &&
      measure(["varigram_kn", ...flags, withSymbols(tokens(), "train"), path("theirs.arpa")]);
    const counts = peer
      ? readText(path("theirs.arpa"))
          .slice(0, 2000)
          .match(/(?<=ngram \d+=)\d+/g)
      : [fallbackSize];
    const size = counts.reduce((total, count) => total + Number(count), 0);
    const ours = median(() =>
      morphlm(["estimate", tokens(), "--size", size, "--dev", options.dev, "-o", path("grown.arpa")]),
    );
    const remark = `${bits(path("grown.arpa"))} bits per word${peer ? ` against ${bits(path("theirs.arpa"))}` : ""}`;
    report(`estimate --size ${size}`, ours, "varigram_kn", peer, remark);
  },

  combine({ path }) {
    // Lists of 500 variations on a sentence of 40 words.
    const random = new Random(1);
    const sentences = 10;
    const hypothesis = () =>
      Array.from({ length: 40 }, (_, at) => `w${random.next() < 0.1 ? random.below(500) : at}`).join(" ");
    const lists = ["a", "b"].map((name) => {
      const lines = Array.from(
        { length: 500 * sentences },
        (_, at) => `${Math.floor(at / 500)} ||| ${hypothesis()} ||| ||| ${-(at % 500) / 100}\n`,
      );
      return (writeFileSync(path(name), lines.join("")), path(name));
    });
    for (const metric of ["bleu", "wer"]) {
      const ours = morphlm(["combine", ...lists, "--metric", metric]);
      report(
        `combine --metric ${metric}`,
        ours,
        "",
        undefined,
        `${(ours.seconds / sentences).toFixed(2)} s a sentence`,
      );
    }
  },

  scaling(bench) {
    const tenth = bench.path("tenth");
    measure(["awk", "NR % 10 == 0", bench.tokens()], { output: tenth });
    const everyTenth = estimate(bench, tenth);
    const all = bench.once("estimate", () => estimate(bench, bench.tokens()));
    report(
      "estimate, every tenth line",
      everyTenth,
      "",
      undefined,
      `all lines take ${(all.seconds / everyTenth.seconds).toFixed(1)} times as long`,
    );
  },
};

/** The files that the jobs share, each made when it is first needed. */
export function workbench(options, path) {
  const made = new Map();
  const once = (name, make) => made.get(name) ?? made.set(name, make()).get(name);
  const fileFrom = (name, args) => () =>
    options[name] ?? once(name, () => (morphlm([...args(), "-o", path(name)]), path(name)));
  const clean = fileFrom("clean", () => ["normalize", options.corpus, "--lang", options.lang]);
  const segmenter = fileFrom("segmenter", () => ["train", clean(), "--lang", options.lang]);
  const tokens = fileFrom("tokens", () => ["segment", "-m", segmenter(), clean()]);
  const wordList = () =>
    once("words", () => {
      const counts = new Map();
      for (const [word] of readText(clean()).matchAll(/\S+/g)) counts.set(word, (counts.get(word) ?? 0) + 1);
      const rows = [...counts].sort((a, b) => b[1] - a[1]).slice(0, 100_000);
      writeFileSync(path("words"), rows.map(([word, count]) => `${count} ${word}\n`).join(""));
      return path("words");
    });
  return { options, path, once, clean, segmenter, tokens, wordList: () => options.words ?? wordList() };
}
