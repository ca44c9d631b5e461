import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Random } from "../../../../src/base/math/random.js";
import { check } from "../../../../src/index.js";
import { writeTreeModel } from "../../../../src/lm/formats/arpa/write-tree.js";
import { NgramSet } from "../../../../src/lm/model/ngram-set.js";
import { END_ID, START_ID, textsOfUnits } from "../../../../src/lm/model/vocabulary.js";
import { Hierarchy } from "../../../../src/lm/train/maxent/hierarchy.js";
import { Likelihood } from "../../../../src/lm/train/maxent/likelihood.js";
import { LEVELS } from "../../../../src/lm/train/maxent/prior.js";
import { tallyText } from "../../../../src/lm/train/maxent/tally.js";
import { tuneVariances, usualVariances, varianceSlopes } from "../../../../src/lm/train/maxent/tune.js";
import { markovTokens } from "../../../support/corpora.js";
import { linesIn, read, scratch } from "../../../support/files.js";
import { parseArpa, sum } from "../../../support/naive.js";

const file = scratch();
const UNITS = ["<unk>", "<s>", "</s>", ..."abcdefgh"];
const idsOf = (tokens) => [START_ID, ...tokens.map((token) => UNITS.indexOf(token)), END_ID];
const tally = (tree, sentences) => tallyText(tree, () => [Int32Array.from(sentences.flatMap(idsOf))]);
const alike = (order, shared, general, domain) => Array(order).fill({ shared, general, domain });
const CONVERGED = { iterations: 300, tolerance: 0 };

/** The n-grams that start at every `spacing`th token. With gaps, some lack their suffixes, as after pruning. */
function treeOf(sentences, order, spacing = 1) {
  const ngrams = new NgramSet();
  UNITS.forEach((_, unit) => ngrams.reach([unit], 0, 1));
  for (const ids of sentences.map(idsOf))
    for (let at = 0; at < ids.length; at += spacing) ngrams.reach(ids, at, Math.min(at + order, ids.length));
  const { tree } = ngrams.toModel(textsOfUnits(UNITS));
  for (let level = 1; level <= tree.order; level++) tree.linkSuffixes(level);
  return tree;
}

const anyText = fc.array(fc.array(fc.constantFrom(..."abcd"), { minLength: 1, maxLength: 7 }), {
  minLength: 1,
  maxLength: 5,
});
const anyCase = fc
  .record({
    general: anyText,
    domain: anyText,
    order: fc.integer({ min: 1, max: 4 }),
    spacing: fc.integer({ min: 1, max: 3 }),
    seed: fc.integer({ min: 1, max: 1e6 }),
  })
  .map(({ general, domain, order, spacing, seed }) => {
    const tree = treeOf([...general, ...domain], order, spacing);
    const random = new Random(seed);
    const point = new Float64Array(2 * tree.size).map(() => 4 * random.next() - 2);
    const variances = usualVariances(tree.order).map(() =>
      Object.fromEntries(LEVELS.map((level) => [level, 0.2 + 3 * random.next()])),
    );
    return { general, domain, tree, point, variances };
  });

/** Three texts of one chain. The general one has two units swapped. */
async function fitted() {
  const textOf = (sentences, seed, letters) => {
    const names = new Map();
    const all = linesIn(markovTokens(sentences, 8, seed)).map((line) => line.split(" "));
    for (const token of [...new Set(all.flat())].sort()) names.set(token, letters[names.size % 8]);
    return all.map((tokens) => tokens.map((token) => names.get(token)));
  };
  const [general, domain, dev] = [
    textOf(120, 1, "abdcefgh"),
    textOf(30, 2, "abcdefgh"),
    textOf(30, 3, "abcdefgh"),
  ];
  const tree = treeOf([...general, ...domain], 3);
  const model = new Hierarchy(tree, [await tally(tree, general), await tally(tree, domain)]);
  const heldOut = await tally(tree, dev);
  const devCost = (of = model, slope = new Float64Array(2 * tree.size)) =>
    of.likelihood.cost(of.domainOf(), heldOut, of.domainOf(slope));
  return { general, domain, dev, tree, model, heldOut, devCost };
}

describe("a maximum-entropy model", () => {
  it("costs what it does with Z as the plain sum over all units", async () => {
    await fc.assert(
      fc.asyncProperty(anyCase, async ({ tree, point, domain }) => {
        const ngrams = Array.from({ length: tree.size }, (_, node) => tree.ngramOf(node));
        const score = (ids) =>
          Math.exp(
            sum(
              ngrams.map((ngram, node) =>
                node > 0 && `${ids.slice(-ngram.length)}` === `${ngram}` ? point[node] : 0,
              ),
            ),
          );
        let plain = 0;
        for (const ids of domain.map(idsOf)) {
          for (let at = 1; at < ids.length; at++) {
            const scores = UNITS.map((_, unit) =>
              unit === START_ID ? 0 : score([...ids.slice(0, at), unit]),
            );
            plain -= Math.log(scores[ids[at]] / sum(scores));
          }
        }
        expect(
          new Likelihood(tree).cost(point, await tally(tree, domain), new Float64Array(tree.size)),
        ).toBeCloseTo(plain, 8);
      }),
      { numRuns: 30 },
    );
  });

  it("has the gradient that finite differences give", async () => {
    await fc.assert(
      fc.asyncProperty(anyCase, async ({ tree, point, general, domain, variances }) => {
        const objective = new Hierarchy(tree, [
          await tally(tree, general),
          await tally(tree, domain),
        ]).objective(variances);
        const gradient = new Float64Array(point.length);
        objective(point, gradient);
        const moved = (at, by) => objective(point.with(at, point[at] + by), new Float64Array(point.length));
        const errors = gradient.map((slope, at) =>
          Math.abs(slope - (moved(at, 1e-5) - moved(at, -1e-5)) / 2e-5),
        );
        expect(Math.max(...errors)).toBeLessThan(1e-5);
      }),
      { numRuns: 30 },
    );
  });

  it("is written as a sound ARPA file with the trainer's perplexity", async () => {
    const { model, dev, devCost } = await fitted();
    await model.fit(usualVariances(3), CONVERGED);
    const path = file();
    await writeTreeModel(model.likelihood.asBackoffModel(model.domainOf(), textsOfUnits(UNITS)), path, {});
    const arpa = parseArpa(read(path));
    expect(await check(path)).toMatchObject({ order: 3, problems: [] });
    expect(arpa.worstSum(1e6)).toBeLessThan(1e-5);
    expect((-Math.LN10 * sum(dev.map(arpa.scoreSentence))) / devCost()).toBeCloseTo(1, 6);
  });

  it("tends to the model of the pooled texts as their variances shrink", async () => {
    const { model, tree, general, domain } = await fitted();
    // Beside an empty text, the prior's variance is the shared one and the domain's together.
    const pooled = new Hierarchy(tree, [await tally(tree, []), await tally(tree, [...general, ...domain])]);
    await pooled.fit(alike(3, 1, 1, 1), CONVERGED);
    const distances = [];
    for (const variance of [1, 1e-2, 1e-5]) {
      await model.fit(alike(3, 2, variance, variance), CONVERGED);
      distances.push(
        Math.max(...model.domainOf().map((weight, node) => Math.abs(weight - pooled.domainOf()[node]))),
      );
    }
    expect(distances).toEqual(distances.toSorted((a, b) => b - a));
    expect(distances[0]).toBeGreaterThan(0.5);
    expect(distances[2]).toBeLessThan(0.005);
  });
});

describe("tuning the variances", () => {
  it("finds the slopes that refitting gives", async () => {
    const { model, devCost } = await fitted();
    const variances = usualVariances(3);
    await model.fit(variances, CONVERGED);
    const devSlope = new Float64Array(model.point.length);
    devCost(model, devSlope);
    const slopes = await varianceSlopes(model, variances, devSlope, 200);
    for (const [at, level] of [
      [0, "domain"],
      [1, "general"],
      [2, "shared"],
      [2, "domain"],
    ]) {
      const refitted = async (by) => {
        await model.fit(
          variances.with(at, { ...variances[at], [level]: variances[at][level] * Math.exp(by) }),
          CONVERGED,
        );
        return devCost();
      };
      const slope = ((await refitted(0.05)) - (await refitted(-0.05))) / 0.1;
      expect(Math.abs(slopes[at][level] - slope)).toBeLessThan(0.02 + 0.1 * Math.abs(slope));
    }
  });

  it("lowers the cost of the held-out text", async () => {
    const { model, heldOut, devCost } = await fitted();
    await model.fit(usualVariances(3), CONVERGED);
    const before = devCost();
    await model.fit(await tuneVariances(model, heldOut, {}), CONVERGED);
    expect(devCost()).toBeLessThan(before - 1);
  });
});
