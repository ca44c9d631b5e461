import { expect, it } from "vitest";
import { evaluate, train } from "../../src/index.js";
import { labellerOf, learnLabels } from "../../src/morphs/segmenters/labels.js";
import { readAnnotations } from "../../src/morphs/segmenters/training/annotations.js";
import { Normalizer } from "../../src/text/normalize/normalize.js";
import { loadProfile } from "../../src/text/normalize/profile-file.js";
import { scratch } from "../support/files.js";
import { sum } from "../support/naive.js";
import { data, text } from "./data.js";

const file = scratch();
const meanOf = (values) => (values.length > 0 ? [sum(values) / values.length] : []);

/** The word-pair measure over all pairs. */
function agreement(asked, answering) {
  const partnersOf = (word, unit) =>
    [...asked.keys()].filter((other) => other !== word && asked[other].includes(unit));
  const share = (word, other) => +answering[word].some((unit) => answering[other].includes(unit));
  const byWord = asked.flatMap((units, word) =>
    meanOf(
      [...new Set(units)].flatMap((unit) =>
        meanOf(partnersOf(word, unit).map((other) => share(word, other))),
      ),
    ),
  );
  return meanOf(byWord)[0];
}

it("labels the Challenge's Finnish words to a word-pair F of 87, in ten folds on gold splits", async () => {
  const { annotations } = await readAnnotations(
    data("data/gold/fi.train.challenge-format.latin1.txt"),
    await Normalizer.of(await loadProfile({ verbatim: true })),
    { encoding: "latin1" },
  );
  const labellers = Array.from({ length: 10 }, (_, fold) =>
    labellerOf(learnLabels(annotations.filter((_, at) => at % 10 !== fold))),
  );
  const right = annotations.map(({ morphemes }) => morphemes[0]);
  const fOf = (unitsOf) => {
    const proposed = annotations.map(({ analyses }, at) => unitsOf(analyses[0], at));
    return 2 / (1 / agreement(proposed, right) + 1 / agreement(right, proposed));
  };
  expect(fOf((morphs, at) => labellers[at % 10](morphs))).toBeGreaterThan(0.87);
});

it.each([
  ["fi", "fi-books", "tydi-fi", { words: 0.766, snowball: 0.835, terms: 0.865 }],
  ["tr", "tr-mixed", "xquad-tr", { words: 0.856, snowball: 0.909, terms: 0.93 }],
])("finds passages in %s better than Snowball's stems do", async (lang, corpus, name, known) => {
  const model = file();
  await train(text(`${corpus}.train`), model, { lang });
  const [passages, queries] = ["passages", "queries"].map((part) =>
    data("data/retrieval", `${name}.${part}.tsv.xz`),
  );
  const { mrr, baselines } = await evaluate(model, queries, { passages });
  expect(baselines.words).toBeCloseTo(known.words, 2);
  expect(baselines.snowball).toBeCloseTo(known.snowball, 2);
  expect(mrr).toBeGreaterThan(known.terms);
});
