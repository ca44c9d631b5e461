import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fixture } from "./package.js";

const corpus = fixture("texts/corpus.txt");
const news = fixture("texts/news.txt");
const build = fixture("build-v1");
const lm = fixture("build-v1/lm.arpa");
const treebank = fixture("tagger-v1/treebank.tsv");
const segmenter = fixture("segmenters-v1/baseline.json.gz");

/**
 * The calls whose JSON keys are promised. A list is a command line. A function calls the library, which returns
 * what `--json` prints without the cost of a process, and whose order of arguments is promised too.
 */
export function jsonCalls(m, folder) {
  let serial = 0;
  const out = () => join(folder, `file${serial++}`);
  const file = (text) => {
    const path = out();
    writeFileSync(path, text);
    return path;
  };
  const tokens = file("<w> talo ssa <w> auto <w>\n<w> kala n <w>\n");
  const ref = file("a talossa on kala\nb auto\n");
  const hyp = file("a talo on kala\nb juna\n");
  const nbest = file(
    "a ||| talo on ||| am= -5 ||| -6\na ||| talossa on kala ||| am= -9000 ||| -9009\nb ||| auto ||| am= -7 ||| -9\n",
  );
  const gold = file("talon\ttalo:talo n:+GEN\nauton\tauto:auto n:+GEN\n");
  const lattice = file(
    "VERSION=1.0\nUTTERANCE=a\nN=3 L=3\nI=0 t=0\nI=1 t=1\nI=2 t=2\nJ=0 S=0 E=1 W=talo a=-1 l=-1\nJ=1 S=0 E=1 W=talossa a=-90 l=-1\nJ=2 S=1 E=2 W=on a=-1 l=-1\n",
  );
  // One frame, which says `a`.
  const header = "{'descr': '<f4', 'fortran_order': False, 'shape': (1, 3), }".padEnd(117) + "\n";
  const logits = join(folder, "b.npy");
  writeFileSync(
    logits,
    Buffer.concat([
      Buffer.from(`\x93NUMPY\x01\0\x76\0${header}`, "latin1"),
      Buffer.from(Float32Array.of(-9, -9, -0.5).buffer),
    ]),
  );
  const labels = file('{"<pad>": 0, "|": 1, "a": 2}');
  const miscounted = file(readFileSync(lm, "utf8").replace("ngram 2=", "ngram 2=1"));
  const small = { lang: "fi", order: 2, threads: 1 };
  const oneCandidate = { units: 200, dampening: "ones", marker: "w", size: 500, dev: news };
  return {
    "build --test": () => m.build(corpus, out(), { ...small, test: news }),
    normalize: () => m.normalize(news, out(), { lang: "fi" }),
    train: () => m.train(corpus, out(), { threads: 1 }),
    segment: () => m.segment(build, news, out()),
    "segment --list-units": ["segment", "-m", build, "--list-units", "-o", out()],
    estimate: () => m.estimate(tokens, out(), { order: 2, threads: 1 }),
    "estimate --size": () => m.estimate(tokens, out(), { size: 20, threads: 1 }),
    lexicon: () => m.lexicon(lm, out(), { lang: "fi" }),
    join: () => m.join(tokens, out(), { dropFragments: true }),
    perplexity: () => m.perplexity(build, news),
    check: () => m.check(build),
    "check --fix": ["check", miscounted, "--fix", "-o", out()],
    prune: () => m.prune(lm, out(), { size: 200 }),
    mix: () => m.mix([lm, fixture("build-adapted-v1/lm.arpa")], out(), { dev: tokens }),
    "wer --versus --train": () => m.wer(ref, hyp, { format: "kaldi", versus: ref, train: corpus }),
    "wer --vocab": ["wer", ref, hyp, "--format", "kaldi", "--vocab", fixture("build-v1/words.txt")],
    "rescore --ref": () => m.rescore(build, nbest, out(), { ref }),
    "evaluate --versus": () => m.evaluate(segmenter, gold, { versus: build }),
    "evaluate --dilemmas": () =>
      m.evaluate(segmenter, file("talo.s.sa Z\n"), { dilemmas: file("(Z 4 0 1 2 3)\n") }),
    "adapt --test": () => m.adapt(build, news, out(), { test: news, threads: 1 }),
    "compare --test": () => m.compare(corpus, out(), { ...small, ...oneCandidate, test: news }),
    "compare --segmenter": () => m.compare(corpus, out(), { ...small, ...oneCandidate, segmenter }),
    combine: () => m.combine([nbest, nbest], out()),
    "wer --bleu": () => m.wer(ref, hyp, { format: "kaldi", bleu: true }),
    score: () => m.score(build, news, out()),
    convert: () => m.convert(lm, out(), { to: "trie" }),
    export: () => m.exportSegmenter(segmenter, out(), { to: "tokenizers" }),
    "decode --ref": () => m.decode(build, logits, out(), { labels, ref: file("b a\n"), threads: 1 }),
    "rescore of lattices": () => m.rescore(build, lattice, out(), { ref: file("a talossa on\n") }),
    "evaluate of labels": () =>
      m.evaluate(fixture("segmenters-v2/labelled.json.gz"), fixture("texts/labelled.txt")),
    "evaluate --passages": () =>
      m.evaluate(fixture("segmenters-v2/fi.json.gz"), file("q\tp\ttalo\n"), {
        passages: file("p\ttalossa\n"),
      }),
    "train-tagger --dev": () => m.trainTagger(treebank, out(), { dev: treebank, passes: 1 }),
    "tag --score": () => m.tag(fixture("tagger-v1/tagger.json"), treebank, out(), { score: true }),
  };
}
