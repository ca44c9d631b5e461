import iconv from "iconv-lite";
import { beforeAll, describe, expect, it } from "vitest";
import { npyOf, simulatedLogits } from "../../examples/emissions.js";
import * as morphlm from "../../src/index.js";
import { captured, read, scratch } from "../support/files.js";

const file = scratch();
const TEXT = "tämä talo on pöydällä\nhän näki tämän talon\npöytä on tässä\n";
const LABELS = ["<pad>", "|", ..."tämpöy"];
const logits = file("u1.npy", npyOf(simulatedLogits("tämä", LABELS), [8, LABELS.length]));
const CONTENTS = {
  labels: JSON.stringify(LABELS),
  text: TEXT,
  kaldi: "u1 tämä talo\nu2 hän näki\n",
  list: "3 tämä\n2 pöytä\n1 talo\n",
  words: "tämä\npöytä\n",
  gold: "pöydällä\tpöydä llä\ntämän\ttämä n\n",
  treebank: "tämä\ttämä\tPRON\npöydällä\tpöytä\tNOUN\n",
  morfessor: "2 pöydä + llä\n1 tämä + n\n",
  dictionary: "tämä t ae m ae\ntalo t a l o\n",
  phones: "t\nä\nm\na\nl\no\nn\np\nö\ny\nd\nh\nk\ni\ns\n",
  nbest: "u1-1 -1 tämä talo\nu1-2 -2 tämä on\n",
  replacements: "tämä\ttuo\n",
  tokens: "<w> tämä <w> pöydä llä <w>\n",
};
const good = {};
const [segmenter, folder] = [file("segmenter.json"), file("build")];

beforeAll(async () => {
  CONTENTS.arpa = await captured((sink) => morphlm.estimate(file.with(TEXT), sink, { order: 2 }));
  for (const [kind, content] of Object.entries(CONTENTS)) good[kind] = file.with(content);
  await morphlm.train(good.text, segmenter);
  await morphlm.build(good.text, folder, { order: 2 });
});

const written = (command, ...inputs) => {
  const options = inputs.pop();
  return captured((sink) => morphlm[command](...inputs, sink, options));
};
async function built(command, ...inputs) {
  const [out, options] = [file(), inputs.pop()];
  await morphlm[command](...inputs, out, command === "build" ? { order: 2, ...options } : options);
  return read(`${out}/lm.arpa`) + read(`${out}/lexicon.txt`);
}

/** Each file that a command reads: its kind, and the call given its path and further options. */
const CALLS = {
  normalize: ["text", (f, o) => written("normalize", f, o)],
  train: ["text", (f, o) => written("train", f, o)],
  "train --word-list": ["list", (f, o) => written("train", f, { wordList: true, ...o })],
  "train --annotations": ["gold", (f, o) => written("train", good.text, { annotations: f, ...o })],
  "train --protect": ["words", (f, o) => written("train", good.text, { protect: f, ...o })],
  segment: ["text", (f, o) => written("segment", segmenter, f, o)],
  "segment --model": ["morfessor", (f, o) => written("segment", f, good.text, o)],
  estimate: ["text", (f, o) => written("estimate", f, o)],
  "estimate --vocab": ["words", (f, o) => written("estimate", good.text, { vocab: f, ...o })],
  "estimate --dev": ["text", (f, o) => written("estimate", good.text, { dev: f, ...o })],
  "perplexity, model": ["arpa", (f, o) => morphlm.perplexity(f, good.text, o)],
  "perplexity, text": ["text", (f, o) => morphlm.perplexity(folder, f, o)],
  score: ["text", (f, o) => written("score", folder, f, o)],
  convert: ["arpa", (f, o) => written("convert", f, { to: "arpa", ...o })],
  export: ["morfessor", (f, o) => written("exportSegmenter", f, { to: "tokenizers", ...o })],
  "decode --labels": ["labels", (f, o) => written("decode", folder, logits, { labels: f, ...o })],
  "decode --boost": [
    "words",
    (f, o) => written("decode", folder, logits, { labels: good.labels, boost: f, ...o }),
  ],
  prune: ["arpa", (f, o) => written("prune", f, { size: 20, ...o })],
  mix: ["arpa", (f, o) => written("mix", [good.arpa, f], { weights: [1, 1], ...o })],
  "mix --dev": ["text", (f, o) => written("mix", [good.arpa, good.arpa], { dev: f, ...o })],
  "mix --add-units": ["words", (f, o) => written("mix", [good.arpa], { addUnits: f, ...o })],
  check: ["arpa", async (f, o) => (await morphlm.check(f, o)).problems],
  "check --lexicon": [
    "dictionary",
    async (f, o) => (await morphlm.check(good.arpa, { lexicon: f, ...o })).problems.map(({ kind }) => kind),
  ],
  lexicon: ["arpa", (f, o) => written("lexicon", f, o)],
  "lexicon --exceptions": ["dictionary", (f, o) => written("lexicon", good.arpa, { exceptions: f, ...o })],
  "lexicon --phones": ["phones", (f, o) => written("lexicon", good.arpa, { phones: f, ...o })],
  join: ["tokens", (f, o) => written("join", f, o)],
  "wer, reference": ["kaldi", (f, o) => morphlm.wer(f, good.kaldi, o)],
  "wer, output": ["kaldi", (f, o) => morphlm.wer(good.kaldi, f, o)],
  "wer --vocab": ["words", (f, o) => morphlm.wer(good.kaldi, good.kaldi, { vocab: f, ...o })],
  "wer --train": ["text", (f, o) => morphlm.wer(good.kaldi, good.kaldi, { train: f, ...o })],
  "wer --replace": ["replacements", (f, o) => morphlm.wer(good.kaldi, good.kaldi, { replacements: f, ...o })],
  "rescore, model": ["arpa", (f, o) => written("rescore", f, good.nbest, { lmWeight: 1, ...o })],
  "rescore, lists": ["nbest", (f, o) => written("rescore", good.arpa, f, { lmWeight: 1, ...o })],
  "rescore --ref": ["kaldi", (f, o) => written("rescore", good.arpa, good.nbest, { ref: f, ...o })],
  combine: ["nbest", (f, o) => written("combine", [good.nbest, f], o)],
  "train-tagger": ["treebank", (f, o) => written("trainTagger", f, o)],
  evaluate: ["gold", (f, o) => morphlm.evaluate(segmenter, f, o)],
  "evaluate --counts": ["list", (f, o) => morphlm.evaluate(segmenter, good.gold, { counts: f, ...o })],
  build: ["text", (f, o) => built("build", f, o)],
  "build --dev": ["text", (f, o) => built("build", good.text, { dev: f, ...o })],
  "build --test": ["text", (f, o) => built("build", good.text, { test: f, ...o })],
  "build --segmenter": ["morfessor", (f, o) => built("build", good.text, { segmenter: f, ...o })],
  "build --exceptions": ["dictionary", (f, o) => built("build", good.text, { exceptions: f, ...o })],
  adapt: ["text", (f, o) => built("adapt", folder, f, o)],
  "adapt --add-words": ["words", (f, o) => built("adapt", folder, good.text, { addWords: f, ...o })],
  "adapt --names": ["words", (f, o) => built("adapt", folder, good.text, { names: f, ...o })],
};

describe("the --encoding that a message recommends", () => {
  it.each(Object.entries(CALLS))("works for %s", async (_, [kind, call]) => {
    const expected = await call(good[kind], {});
    for (const saved of ["windows-1252", "utf-16le"]) {
      const path = file.with(iconv.encode(CONTENTS[kind], saved));
      const refusal = await call(path, {}).catch((error) => error);
      expect(refusal.message).toContain(path);
      const [, encoding] = /'encoding' ([\w-]+)/.exec(refusal.message);
      expect(await call(path, { encoding })).toEqual(expected);
    }
  });
});

describe("any other flag that a message recommends", () => {
  const FLAGS = [
    ["'skipBadLines'", Buffer.concat([Buffer.from("tämä\n"), Buffer.of(0xff, 10)]), "tämä\n\n"],
    ["'skipBadLines'", `${"a".repeat(20_000)}\ntalo\n`, "\ntalo\n"],
    ["'format' text", "WEBVTT\n\ntalo\n", "webvtt\n\ntalo\n"],
    ["'field'", '{"id": 1, "body": "talo"}\n', "talo\n"],
  ];
  const OPTIONS = {
    "'skipBadLines'": { skipBadLines: true },
    "'format' text": { format: "text" },
    "'field'": { field: "body" },
  };

  it.each(FLAGS)("works: %s", async (flag, content, expected) => {
    const path = file.with(content);
    await expect(written("normalize", path, {})).rejects.toThrow(flag);
    expect(await written("normalize", path, OPTIONS[flag])).toBe(expected);
  });
});
