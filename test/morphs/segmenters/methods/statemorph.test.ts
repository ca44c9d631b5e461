import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { finnishWords } from "../../../../examples/sample.js";
import { train } from "../../../../src/index.js";
import { Annealer, SCHEDULE } from "../../../../src/morphs/segmenters/methods/statemorph/anneal.js";
import { STATE_NAMES } from "../../../../src/morphs/segmenters/methods/statemorph/model.js";
import { SpelledWords } from "../../../../src/morphs/segmenters/training/spelled-words.js";
import { planResources } from "../../../../src/system/threads/resources.js";
import { ThreadRunner } from "../../../../src/system/threads/runner.js";
import { loadProfile } from "../../../../src/text/normalize/profile-file.js";
import { Spelling } from "../../../../src/text/normalize/spelling.js";
import { scratch, stream } from "../../../support/files.js";
import { logFactorial, sum } from "../../../support/naive.js";

const file = scratch();
const spelling = new Spelling(await loadProfile({}));

async function annealed(words, schedule, threads = 1) {
  const options = {
    spelling,
    dampening: "ones",
    forceSplit: "-",
    seed: 1,
    corpusWeight: 1,
    threads,
    startRunner: () => new ThreadRunner(planResources(2 ** 30, threads)),
  };
  const spelled = new SpelledWords({ words, counts: words.map(() => 1) }, options);
  const annealer = new Annealer(spelled, options);
  await annealer.run({ ...SCHEDULE, ...schedule });
  const paths = words.map((_, word) => {
    const path = [];
    annealer.forEachMorph(word, (_, position, length, state) =>
      path.push([spelled.text(position, length), STATE_NAMES[state]]),
    );
    return path;
  });
  return { cost: annealer.model.cost, paths };
}

describe("StateMorph", () => {
  it("keeps a running cost that equals the thesis's code length, on paths that go through a stem in order", async () => {
    const words = fc.uniqueArray(
      fc.string({ unit: fc.constantFrom(..."abc-"), minLength: 1, maxLength: 24 }),
      { minLength: 1 },
    );
    await fc.assert(
      fc.asyncProperty(words, fc.nat(3), async (list, passes) => {
        const { cost, paths } = await annealed(list, { passes });
        expect(paths.map((path) => path.map(([morph]) => morph).join(""))).toEqual(list);
        for (const states of paths.map((path) => path.map(([, state]) => state))) {
          expect(states).toEqual([...new Set(states)].sort());
          expect(states.join()).toContain("STM");
        }
        const countsOf = (events) =>
          [...new Set(events)].map((event) => events.filter((other) => other === event).length);
        const prequential = (counts, kinds) =>
          logFactorial(sum(counts) + kinds - 1) - logFactorial(kinds - 1) - sum(counts.map(logFactorial));
        const letter = Math.log(new Set(list.join("")).size + 1);
        const states = STATE_NAMES.map((name) => {
          const morphs = paths
            .flat()
            .filter(([, state]) => state === name)
            .map(([morph]) => morph);
          const lexicon = [...new Set(morphs)];
          return (
            letter * (1 + sum(lexicon.map((morph) => morph.length + 1))) -
            logFactorial(lexicon.length) +
            prequential(countsOf(morphs), lexicon.length)
          );
        });
        const steps = paths.flatMap((path) =>
          [...path, []].map(([, state], at) => `${path[at - 1]?.[1]} ${state}`),
        );
        // 8 starts, 15·14/2 − 2·7 steps forward, and 13 ends.
        expect(cost).toBeCloseTo(sum(states) + prequential(countsOf(steps), 8 + 91 + 13), 6);
      }),
      { numRuns: 40 },
    );
  });

  it("ends at a lower cost by annealing than by greedy search", async () => {
    const words = finnishWords().slice(0, 1200);
    expect((await annealed(words, {})).cost).toBeLessThan(0.99 * (await annealed(words, { passes: 0 })).cost);
  });

  it("finds the same on one thread and on two", async () => {
    const words = finnishWords()
      .slice(0, 13_000)
      .map((word) => word.slice(0, 4));
    expect(await annealed(words, { passes: 1 }, 2)).toEqual(await annealed(words, { passes: 1 }, 1));
  });

  it("takes the longest word that training allows", async () => {
    expect((await train(stream(`${"a-".repeat(49)}bb`), file(), { method: "statemorph" })).cost).toBeLessThan(
      Infinity,
    );
  });
});
