import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { Random } from "../../src/base/math/random.js";
import { build, convert, join as joinOutput, rescore, segment, wer } from "../../src/index.js";
import { inflectedText } from "../support/corpora.js";
import { captured, linesIn, output, read, scratch, stream } from "../support/files.js";

const file = scratch();
// This script comes with Kaldi's recipes, which no package has.
const hasRecipes = process.env.PATH.split(delimiter).some((folder) =>
  existsSync(join(folder, "validate_lang.pl")),
);

/** A flat start, and a few rounds of aligning and estimating. */
const TRAIN = `gmm-init-mono --shared-phones=out/lang/phones/sets.int --train-feats=ark:train/feats out/lang/topo 8 mdl tree
  compile-train-graphs --read-disambig-syms=out/lang/phones/disambig.int tree mdl out/lang/L.fst ark:train/ids ark:graphs
  align-equal-compiled ark:graphs ark:train/feats ark:ali
  for round in $(seq 16); do
    gmm-acc-stats-ali mdl ark:train/feats ark:ali acc
    gmm-est --min-gaussian-occupancy=3 --mix-up=200 mdl acc mdl
    gmm-align-compiled --acoustic-scale=0.1 --self-loop-scale=0.1 --beam=10 --retry-beam=40 mdl ark:graphs ark:train/feats ark:ali
  done`;
const MAKE_GRAPH = `fsttablecompose out/lang/L_disambig.fst out/lang/G.fst | fstdeterminizestar --use-log | fstminimizeencoded |
    fstcomposecontext --context-size=1 --central-position=0 --read-disambig-syms=out/lang/phones/disambig.int \\
      --write-disambig-syms=disambig ilabels | fstarcsort >CLG.fst
  make-h-transducer --disambig-syms-out=disambig-tid ilabels tree mdl H.fst
  fsttablecompose H.fst CLG.fst | fstdeterminizestar --use-log | fstrmsymbols disambig-tid | fstrmepslocal |
    add-self-loops --self-loop-scale=0.1 mdl - HCLG.fst`;
const DECODE = `gmm-latgen-faster --acoustic-scale=0.1 --beam=13 --lattice-beam=6 mdl HCLG.fst ark:test/feats ark,t:lattices
  lattice-1best --lm-scale=10 ark:lattices ark:- | lattice-align-words-lexicon out/lang/phones/align_lexicon.int mdl ark:- ark:- 2>aligning |
    nbest-to-ctm ark:- ids.ctm`;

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

describe.each(["both", "w"])("Kaldi with --marker %s", (marker) => {
  const recipe = file();
  const PATH = [process.env.MORPHLM_KALDI ?? [], process.env.PATH].flat().join(delimiter);
  const shell = (script) =>
    output("bash", ["-eo", "pipefail", "-c", script], {
      cwd: recipe,
      env: { ...process.env, PATH, LC_ALL: "C" },
    });

  function writeData(name, sentences) {
    const [folder, random] = [join(recipe, name), new Random(1)];
    const write = (name, lineOf) =>
      writeFileSync(
        join(folder, name),
        sentences.map((sentence, at) => `u${1000 + at} ${lineOf(sentence)}\n`).join(""),
      );
    mkdirSync(folder);
    write("text", String);
    write("feats", (sentence) => `[\n${featuresOf(sentence, random)} ]`);
    return join(folder, "text");
  }

  const out = join(recipe, "out");
  const table = join(out, "lang/words.txt");
  /** `text` with the fields that `isWord` picks looked up in a symbol table, by either of its columns. */
  function lookUp(text, symbols, isWord) {
    const pairs = linesIn(read(symbols)).map((line) => line.split(/\s/));
    const other = new Map([...pairs, ...pairs.map((pair) => pair.toReversed())]);
    const mapped = (line) =>
      line
        .trim()
        .split(" ")
        .map((field, at) => (isWord(at) ? other.get(field) : field));
    return linesIn(text)
      .map((line) => `${mapped(line).join(" ")}\n`)
      .join("");
  }
  const afterId = (at) => at > 0;

  beforeAll(async () => {
    mkdirSync(recipe);
    await build(stream(inflectedText(2000)), out, { target: "kaldi", marker, size: 3000 });
    await convert(out, join(out, "lang/G.fst"));
  });

  it.runIf(hasRecipes)("validates the lang folder", () => {
    shell('ln -s "$(dirname "$(command -v validate_lang.pl)")" utils; touch path.sh');
    expect(shell("utils/validate_lang.pl out/lang")).toContain("SUCCESS");
  });

  it("trains from the lang folder, and gives every word its time", async () => {
    const training = writeData("train", ["", ...linesIn(inflectedText(100, 2))]);
    const tokens = await captured((sink) => segment(out, training, sink, { format: "kaldi" }));
    writeFileSync(join(recipe, "train/ids"), lookUp(tokens, table, afterId));
    const reference = writeData("test", linesIn(inflectedText(10, 3)));
    [TRAIN, MAKE_GRAPH, DECODE].forEach(shell);
    expect(read(join(recipe, "aligning"))).toContain("aligned 10 lattices; 0 had errors");

    const words = file();
    await joinOutput(stream(lookUp(read(join(recipe, "ids.ctm")), table, (at) => at === 4)), words, {
      model: out,
      format: "ctm",
    });
    const best = lookUp(shell("lattice-best-path --lm-scale=10 ark:lattices ark,t:-"), table, afterId);
    const bestWords = await captured((sink) =>
      joinOutput(stream(best), sink, { model: out, format: "kaldi" }),
    );
    expect((await wer(stream(bestWords), words, { format: "ctm" })).wer).toBe(0);
    expect((await wer(reference, words, { format: "ctm" })).wer).toBeLessThan(0.3);
    const [, , start, duration, word] = linesIn(read(words))[0].split(" ");
    expect(Math.abs(100 * start - PAUSE)).toBeLessThan(5);
    expect(Math.abs(100 * duration - FRAMES_PER_LETTER * word.length)).toBeLessThan(8);

    const lattices = join(recipe, "lattices");
    const again = await captured((sink) =>
      rescore(out, lattices, sink, { words: table, firstPass: out, lmWeight: 10 }),
    );
    await joinOutput(lattices, join(recipe, "joined"), {
      model: out,
      words: table,
      wordsOut: join(recipe, "table"),
    });
    const joined = lookUp(
      shell("lattice-best-path --lm-scale=10 ark:joined ark,t:-"),
      join(recipe, "table"),
      afterId,
    );
    for (const text of [again, joined])
      expect((await wer(stream(bestWords), stream(text), { format: "kaldi" })).wer).toBe(0);
  });
});
