// The commands off the main path. Each also runs on a tenth of its input, to show how its time grows.
import { rmSync } from "node:fs";
import { MORPHLM, linesOf, measure, median, morphlm, onPath, report, written } from "./measure.js";

const ARCHIVES = { gz: "gzip", bz2: "bzip2", xz: "xz", zst: "zstd" };
const RECORDS = {
  csv: (lines) => ["id,text", ...lines.map((text, id) => `${id},"${text.replaceAll('"', '""')}"`)],
  jsonl: (lines) => lines.map((text, id) => JSON.stringify({ id, text })),
};

/** Every tenth line of a file, and the file. */
function sizesOf({ once, path }, name, file) {
  return [
    once(`${name} tenth`, () =>
      written(
        path(`${name}.tenth`),
        linesOf(file).filter((_, at) => at % 10 === 0),
      ),
    ),
    file,
  ];
}

/** `ours` and `peer` take an input, and give a measurement. */
function compare(job, [tenth, whole], ours, peerName, peer, timed = median) {
  const [small, large] = [tenth, whole].map((input) => timed(() => ours(input)));
  const theirs = peer && onPath(peerName.split(" ")[0]) && timed(() => peer(whole));
  report(job, large, peerName, theirs, `${(large.seconds / small.seconds).toFixed(1)} times a tenth`);
}

const singly = (run) => run();

export const CORNER_JOBS = {
  start({ path }) {
    const node = median(() => measure([process.execPath, "-e", "0"]), 15);
    for (const args of [["--version"], ["join", written(path("line"), ["<w> talo ssa <w>"])]])
      report(
        `start-up, ${args[0]}`,
        median(() => morphlm(args), 15),
        "node",
        node,
      );
  },

  join(bench) {
    const io = { output: bench.path("joined") };
    const ours = (input) => morphlm(["join", input], io);
    compare("join", sizesOf(bench, "tokens", bench.tokens()), ours, "sed", (input) =>
      measure(["sed", "s/ //g; s/<w>/ /g", input], io),
    );
  },

  inputs(bench) {
    const { options, path } = bench;
    const texts = sizesOf(bench, "text", written(path("text"), linesOf(options.corpus).slice(0, 200_000)));
    const command = [...MORPHLM, "normalize", "--lang", options.lang, "-o", path("normalized")];
    const ours = (input) => measure([...command, input]);
    compare("normalize, plain", texts, ours, "");
    for (const [ending, program] of Object.entries(ARCHIVES).filter(([, program]) => onPath(program))) {
      const archives = texts.map(
        (text) => (
          measure([program, "-3", "-c", text], { output: `${text}.${ending}` }),
          `${text}.${ending}`
        ),
      );
      compare(`normalize, ${program}`, archives, ours, `${program} -dc in a pipe`, (input) =>
        measure(["sh", "-c", `${program} -dc "$0" | "$@"`, input, ...command]),
      );
    }
    for (const [ending, recordsOf] of Object.entries(RECORDS))
      compare(
        `normalize, ${ending}`,
        texts.map((text) => written(`${text}.${ending}`, recordsOf(linesOf(text)))),
        ours,
        "",
      );
  },

  arpa(bench) {
    const { path } = bench;
    const [tenth, whole] = [path("tenth.arpa"), path("whole.arpa")];
    const { counts } = JSON.parse(
      morphlm(["estimate", bench.tokens(), "--order", 4, "-o", whole, "--json"]).stdout,
    );
    const tenthOf = (lm) =>
      Math.floor(counts.reduce((total, count) => total + count) / (lm === whole ? 10 : 100));
    const prune = (lm) =>
      morphlm([
        "prune",
        lm,
        "--size",
        Math.max(tenthOf(lm), counts[0]),
        "-o",
        lm === whole ? tenth : path("least.arpa"),
      ]);
    prune(whole);
    const io = { input: written(path("line"), linesOf(bench.tokens()).slice(0, 1)) };
    compare(
      "loading ARPA",
      [tenth, whole],
      (lm) => morphlm(["score", lm], io),
      "query",
      (lm) => measure(["query", lm], io),
    );
    const binary = (lm) => measure(["build_binary", lm, path("theirs.bin")]);
    compare("check", [tenth, whole], (lm) => morphlm(["check", lm]), "build_binary", binary);
    compare("prune", [tenth, whole], prune, "build_binary", binary, singly);
  },

  evaluate(bench) {
    // The model's own splits stand in for gold.
    const words = written(
      bench.path("gold words"),
      linesOf(bench.wordList()).map((line) => line.split(" ")[1]),
    );
    const gold = morphlm(["segment", "-m", bench.segmenter(), "--marker", "w", words])
      .stdout.trimEnd()
      .split("\n")
      .map((line) => line.split(" ").filter((token) => token !== "<w>"))
      .map((morphs) => `${morphs.join("")}\t${morphs.join(" ")}`);
    compare(
      "evaluate",
      sizesOf(bench, "gold", written(bench.path("gold"), gold)),
      (input) => morphlm(["evaluate", "-m", bench.segmenter(), input]),
      "",
    );
  },

  segmenters(bench) {
    const { options, path } = bench;
    for (const segmenter of options.segmenters.split(",")) {
      const ours = (input) => {
        rmSync(path("other"), { recursive: true, force: true });
        return morphlm(["build", input, "--segmenter", segmenter, "-o", path("other")]);
      };
      compare(
        `build --segmenter ${segmenter}`,
        sizesOf(bench, "corpus", options.corpus),
        ours,
        "",
        undefined,
        singly,
      );
    }
  },
};
