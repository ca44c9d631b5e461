import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { segment, train } from "../../../../src/index.js";
import { allomorfessorModelOf } from "../../../../src/morphs/segmenters/methods/allomorfessor/index.js";
import {
  findMutation,
  formatMutation,
  mutate,
} from "../../../../src/morphs/segmenters/methods/allomorfessor/mutation.js";
import { AllomorphSearch } from "../../../../src/morphs/segmenters/methods/allomorfessor/search.js";
import { SpelledWords } from "../../../../src/morphs/segmenters/training/spelled-words.js";
import { loadProfile } from "../../../../src/text/normalize/profile-file.js";
import { Spelling } from "../../../../src/text/normalize/spelling.js";
import { captured, scratch, stream } from "../../../support/files.js";
import { baselineCost, sum } from "../../../support/naive.js";

const file = scratch();
const spelling = new Spelling(await loadProfile({}));

describe("mutations", () => {
  it.each([
    ["kenkä", [[1, "k", "g"]], "(k|g)", "kengä"],
    [
      "ranta",
      [
        [1, "a", ""],
        [1, "t", "n"],
      ],
      "(-a t|n)",
      "rann",
    ],
    ["ihminen", [[2, "n", "s"]], "(2n|s)", "ihmisen"],
    [
      "näöllä",
      [
        [1, "ä", "t"],
        [1, "l", ""],
      ],
      "(ä|t -l)",
      "näölt",
    ],
  ])("%s", (base, mutation, text, surface) => {
    expect([formatMutation(mutation), mutate([...base], mutation).join("")]).toEqual([text, surface]);
    expect(findMutation(base, surface)).toHaveLength(mutation.length);
  });

  it("are found for any surface that is no longer than its base, and fail where a target is missing", () => {
    const text = fc.string({ unit: fc.constantFrom(..."abc") });
    fc.assert(
      fc.property(
        text,
        text,
        (base, surface) =>
          void expect(
            surface.length > base.length
              ? (findMutation(base, surface) ?? surface)
              : mutate([...base], findMutation(base, surface)).join(""),
          ).toBe(surface),
      ),
      { numRuns: 500 },
    );
    expect(mutate([..."kenkä"], [[3, "k", "g"]])).toBeUndefined();
  });
});

describe("Allomorfessor", () => {
  it("keeps a running cost that equals the cost from scratch", () => {
    const stems = fc.uniqueArray(
      fc.string({ unit: fc.constantFrom(..."abcd"), minLength: 3, maxLength: 7 }),
      { minLength: 1, maxLength: 25 },
    );
    let mutated = 0;
    fc.assert(
      fc.property(stems, fc.constantFrom(0.5, 1, 2), (list, weight) => {
        const words = [...list.flatMap((stem) => [`${stem}y`, `${stem}ier`, `${stem}y${stem[0]}`]), "er"];
        const spelled = new SpelledWords(
          { words, counts: words.map(() => 1) },
          { spelling, dampening: "ones", forceSplit: "" },
        );
        const search = Object.assign(new AllomorphSearch(spelled, weight), { triesMutations: true });
        for (; search.epoch <= 3; search.epoch++) for (const root of search.roots) search.resplit(root);
        const { morphs, mutations } = allomorfessorModelOf(search, spelled);
        const types = [...new Map(mutations.map(([, mutation]) => [mutation.join(), mutation])).values()];
        const letter = Math.log(spelled.alphabet.length);
        const spellings = sum(
          types.flat().map(([k, , to]) => 1 + (k + 1) * Math.LN2 + letter * (to ? 2 : 1)),
        );
        const choices = morphs.map(([morph, count]) => {
          const uses = mutations.filter(([other]) => other === morph).map(([, , times]) => times);
          const data = sum(
            [...uses, count - sum(uses)].filter(Boolean).map((times) => times * Math.log(count / times)),
          );
          return weight * data + sum(uses.map(() => Math.log(types.length * (count + 1))));
        });
        mutated += mutations.length;
        expect(search.total).toBeCloseTo(
          baselineCost(morphs, words.length, spelled.alphabet.length, weight) + spellings + sum(choices),
          5,
        );
      }),
      { numRuns: 60 },
    );
    expect(mutated).toBeGreaterThan(20);
  });

  it("writes surface morphs, and base forms on request, also for new words", async () => {
    const stems =
      "prett happ luck funn heav earl nast wear stead greed sturd tidd hungr clums gloom fanc".split(" ");
    const words = [
      ...stems.flatMap((stem) => [`${stem}y`, `${stem}yish`, `${stem}ier`]),
      ..."tall short small cold warm".split(" ").flatMap((stem) => [stem, `${stem}er`]),
      "spooky",
      "er",
    ];
    const model = file();
    await train(stream(words.join(" ")), model, { method: "allomorfessor", corpusWeight: 2 });
    const split = (tags) =>
      captured((sink) => segment(model, stream("spookier"), sink, { tags, marker: "left" }));
    expect([await split(false), await split(true)]).toEqual(["spooki +er\n", "spooki=spooky(y|i) +er\n"]);
  });
});
