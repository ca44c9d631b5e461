// The jobs that use a model.
import { spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadDecoder } from "../dist/src/index.js";
import { measure, median, morphlm, onPath, readFloats, readText, report } from "./measure.js";

const PYCTCDECODE = `
import glob, json, sys, time, numpy, pyctcdecode
labels, arpa, folder = sys.argv[1:]
ids = json.load(open(labels))
decoder = pyctcdecode.build_ctcdecoder(sorted(ids, key=ids.get), arpa)
arrays = [numpy.load(name) for name in glob.glob(folder + "/*.npy")]
start = time.time()
for array in arrays: decoder.decode(array)
print(time.time() - start)`;

function fourGram({ once, path, tokens }) {
  return once("4-gram", () =>
    JSON.parse(morphlm(["estimate", tokens(), "--order", 4, "-o", path("4.arpa"), "--json"]).stdout),
  );
}

export const MODEL_JOBS = {
  score(bench) {
    const { path, tokens } = bench;
    fourGram(bench);
    writeFileSync(path("sentence"), readText(tokens()).split("\n", 1)[0]);
    for (const to of ["probing", "trie"]) {
      morphlm(["convert", path("4.arpa"), "--to", to, "-o", path(to)]);
      const io = { input: tokens(), output: path("scores") };
      const peer = onPath("query") && median(() => measure(["query", "-v", "sentence", path(to)], io));
      const one = median(() => morphlm(["score", path(to), path("sentence")]));
      report(
        `score, ${to}`,
        median(() => morphlm(["score", path(to)], io)),
        "query",
        peer,
        `one sentence ${one.seconds.toFixed(2)} s`,
      );
    }
  },

  memory(bench) {
    const { path } = bench;
    const ngrams = fourGram(bench).counts.reduce((total, count) => total + count);
    const [lm, small] = [path("4.arpa"), path("small.arpa")];
    for (const args of [
      ["check", lm],
      ["prune", lm, "--size", Math.ceil(ngrams / 10), "-o", small],
      ["mix", lm, small, "-o", path("mixed.arpa")],
    ]) {
      const ours = morphlm(args);
      report(
        args[0],
        ours,
        "",
        undefined,
        `${((ours.peak * 2 ** 20) / ngrams).toFixed(1)} bytes an n-gram, with Node's own`,
      );
    }
  },

  /** Both with the model and the arrays loaded, on one thread. The arrays must be float32. */
  async decode({ options, path, clean }) {
    const { corpus, lang, logits, labels } = options;
    morphlm(["build", corpus, "--lang", lang, "--size", "5M", "-o", path("decoding")]);
    const decoder = await loadDecoder(path("decoding"), { labels });
    const arrays = readdirSync(logits).map((name) => readFloats(join(logits, name)));
    const start = performance.now();
    for (const array of arrays) decoder.decode(array);
    const ours = { seconds: (performance.now() - start) / 1000 };

    const hasPeer = spawnSync("python3", ["-c", "import kenlm, pyctcdecode"]).status === 0;
    if (hasPeer) morphlm(["estimate", clean(), "--order", 4, "-o", path("words.arpa")]);
    const peer = hasPeer && {
      seconds: Number(measure(["python3", "-c", PYCTCDECODE, labels, path("words.arpa"), logits]).stdout),
    };
    report("decode", ours, "pyctcdecode", peer);
  },
};
