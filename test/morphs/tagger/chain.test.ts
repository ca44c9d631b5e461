import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { range, sum, tally } from "../../../src/base/math/arrays.js";
import { Random } from "../../../src/base/math/random.js";
import { LabelChain } from "../../../src/morphs/tagger/chain.js";
import { LabelSet } from "../../../src/morphs/tagger/labels.js";
import { LEARN } from "../../../src/morphs/tagger/learners.js";
import { Perceptron, STEP } from "../../../src/morphs/tagger/weights.js";

const NO_PRUNING = { least: 1000, most: 1000, mass: 1 };
const NAMES = ["N|Sg|Nom", "N|Pl|Nom", "V|Sg", "Adv"];

const chainOf = (names, order, hasSubLabels) => {
  const labels = new LabelSet(names, hasSubLabels);
  return new LabelChain(labels, order, new Perceptron(labels.width));
};
const wordRow = (weights, word) => weights.row(0, word.charCodeAt(0));
const positionOf = ({ labels, weights }, word, options) => ({
  columns: options.map((label) => labels.columns[label]),
  rows: [wordRow(weights, word)],
  vague: 0,
  marks: [],
});
const everyPath = ([first, ...rest]) =>
  first ? everyPath(rest).flatMap((path) => first.map((label) => [label, ...path])) : [[]];

/** The model's definition, term by term. `weights` are keyed by the two things that each joins. */
function naiveScore({ labels, order }, weights, words, path) {
  const all = [labels.edge, labels.edge, ...path, labels.edge];
  const terms = all
    .slice(2)
    .flatMap((label, at) => [
      ...labels.columns[label].map((column) => `${words[at]}: ${column}`),
      ...transitionTerms({ labels, order }, all[at], all[at + 1], label),
    ]);
  return sum(terms.map((term) => weights.get(term) ?? 0));
}

function transitionTerms({ labels, order }, first, second, label) {
  const parts = (id) => labels.columns[id].slice(1);
  return [
    `${second}: ${label}`,
    ...(order === 2 ? [`${first} ${second}: ${label}`] : []),
    ...parts(second).flatMap((before) => parts(label).map((part) => `${before}: ${part}`)),
  ];
}

describe("the chain", () => {
  it("finds a best path, as enumeration does", () => {
    const word = fc.tuple(
      fc.constantFrom("a", "b", "c"),
      fc.shuffledSubarray([0, 1, 2, 3], { minLength: 1 }),
    );
    const sentences = fc.array(word, { maxLength: 5 });
    fc.assert(
      fc.property(
        sentences,
        fc.constantFrom(1, 2),
        fc.boolean(),
        fc.nat(),
        (sentence, order, hasSubLabels, seed) => {
          const chain = chainOf(NAMES, order, hasSubLabels);
          const random = new Random(seed);
          const [words, options] = [sentence.map(([word]) => word), sentence.map(([, own]) => own)];
          const weights = new Map();
          for (let times = 0; times < 150; times++) {
            const [triple, change] = [[0, 1, 2].map(() => random.below(5)), random.below(9) - 4];
            chain.changeTransition(...triple, change);
            for (const term of transitionTerms(chain, ...triple)) tally(weights, term, change);
            const [word, column] = ["abc"[random.below(3)], random.below(chain.labels.width)];
            chain.weights.change(wordRow(chain.weights, word), column, change);
            tally(weights, `${word}: ${column}`, change);
          }
          const positions = [...sentence.map(([word, own]) => positionOf(chain, word, own)), chain.end];
          const path = chain.search(positions, undefined, NO_PRUNING);
          const found = options.map((own, at) => own[path[at]]);
          const best = Math.max(
            ...everyPath(options).map((other) => naiveScore(chain, weights, words, other)),
          );
          expect(naiveScore(chain, weights, words, found)).toBe(best);
        },
      ),
      { seed: 1, numRuns: 150 },
    );
  });

  it("averages weights lazily to what a sum at every tick gives", () => {
    const changes = fc.array(fc.tuple(fc.nat(2), fc.integer({ min: -3, max: 3 })), { minLength: 1 });
    fc.assert(
      fc.property(changes, (steps) => {
        const perceptron = new Perceptron(3);
        const [now, sums] = [
          [0, 0, 0],
          [0, 0, 0],
        ];
        for (const [column, sign] of steps) {
          perceptron.change(perceptron.row(0, 0), column, sign);
          perceptron.tick();
          now[column] += sign * STEP;
          now.forEach((weight, at) => (sums[at] += weight));
        }
        const averaged = perceptron.averaged(0);
        const scores = new Float64Array(3);
        averaged.addRows([averaged.row(0, 0)], [[0], [1], [2]], scores);
        sums.forEach((sum, at) =>
          expect(Math.abs(scores[at] - sum / (steps.length + 1))).toBeLessThan(0.501),
        );
      }),
      { seed: 1 },
    );
  });
});

describe("the learners", () => {
  /** Trains on one sequence with letter emissions, and tells what it then decodes and whether updates have stopped. */
  function learn(learner, letters, tags, order = 1) {
    const names = [...new Set(tags)];
    const chain = chainOf(names, order, false);
    const all = names.map((_, id) => id);
    const positions = [...[...letters].map((letter) => positionOf(chain, letter, all)), chain.end];
    const example = { positions, options: [...[...tags].map((tag) => names.indexOf(tag)), 0] };
    const weights = () => chain.weights.table.pack().join();
    for (let pass = 0; pass < 200; pass++) LEARN[learner](chain, example, 0);
    const before = weights();
    LEARN[learner](chain, example, 0);
    const path = chain.search(positions, undefined, NO_PRUNING).slice(0, -1);
    const betweenRight = positions.slice(0, -1).map((_, free) => {
      const only = (at) => positionOf(chain, letters[at], at === free ? all : [example.options[at]]);
      return names[
        chain.search([...range(letters.length).map(only), chain.end], undefined, NO_PRUNING)[free]
      ];
    });
    return {
      betweenRight: betweenRight.join(""),
      decoded: path.map((id) => names[id]).join(""),
      hasStopped: weights() === before,
    };
  }

  it("has the pseudo-perceptron stop at weights that decode its own example wrongly", () => {
    const { decoded, hasStopped } = learn("pp", "xaaaaxaaaa", "XAAAAXBBBB");
    expect(hasStopped).toBe(true);
    expect(decoded).not.toBe("XAAAAXBBBB");
  });

  it("has the structured perceptron learn what only the labels before can tell", () => {
    expect(learn("beam", "xaya", "XAYB").decoded).toBe("XAYB");
    expect(learn("beam", "xzayza", "XZAYZB", 2).decoded).toBe("XZAYZB");
  });

  it.each(["pp", "pw-pp"])("has %s learn each label between its right neighbours", (learner) => {
    expect(learn(learner, "xaya", "XAYB").betweenRight).toBe("XAYB");
    expect(learn(learner, "xzayza", "XZAYZB", 2).betweenRight).toBe("XZAYZB");
  });
});
