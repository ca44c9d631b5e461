import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadLanguageModel, modelInput } from "../../../../pipelines/steps/open-model.js";
import { convert, estimate } from "../../../../src/index.js";
import { NO_HISTORY, Step } from "../../../../src/lm/model/language-model.js";
import { START_ID, numberSentences } from "../../../../src/lm/model/vocabulary.js";
import { modelFrom, share } from "../../../../src/lm/scoring/sharing.js";
import { markovTokens } from "../../../support/corpora.js";
import { scratch, stream } from "../../../support/files.js";
import { anyArpa, anySentences } from "../../../support/models.js";

const file = scratch();
const open = async (source) => loadLanguageModel(await modelInput(source), {});

function stepsOf(model, units) {
  let state = NO_HISTORY;
  return Array.from(units, (unit) => {
    const step = new Step();
    model.advance(unit === START_ID ? NO_HISTORY : state, unit, step);
    state = step.state;
    return step;
  });
}

describe.each(["probing", "trie"])("the states of a %s file", (to) => {
  it("score as a tree's do, whenever they are taken up again", async () => {
    const moves = fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 200, size: "max" });
    await fc.assert(
      fc.asyncProperty(anyArpa, anySentences, moves, async (arpa, sentences, jumps) => {
        await convert(stream(arpa), file(`any.${to}`));
        const models = [await open(stream(arpa)), await open(file(`any.${to}`))];
        const units = models.map((model) => numberSentences(sentences, model.units));
        const [expected, found] = models.map((model, at) => {
          const steps = stepsOf(model, units[at]);
          for (const [from, token] of jumps) {
            const step = new Step();
            model.advance(steps[from % steps.length].state, units[at][token % units[at].length], step);
            steps.push(step);
          }
          return steps;
        });
        found.forEach(({ logProb }, at) => expect(logProb).toBeCloseTo(expected[at].logProb, 4));
      }),
    );
  });

  it("depend on the history alone, and not on what was met before or by whom", async () => {
    await estimate(stream(markovTokens(300, 12)), file("5.arpa"), { order: 5 });
    await convert(file("5.arpa"), file(`5.${to}`));
    const [fresh, used] = [await open(file(`5.${to}`)), await open(stream(readFileSync(file(`5.${to}`))))];
    const unitsOf = (seed) =>
      numberSentences(
        markovTokens(200, 12, seed)
          .split("\n")
          .map((line) => line.split(" ")),
        fresh.units,
      );
    stepsOf(used, unitsOf(2));
    const expected = stepsOf(fresh, unitsOf(1));
    expect(Math.max(...expected.map(({ order }) => order))).toBe(5);
    expect(stepsOf(used, unitsOf(1))).toEqual(expected);
    const shared = share(used);
    for (const model of [modelFrom(shared), modelFrom(shared)])
      expect(stepsOf(model, unitsOf(1))).toEqual(expected);
  });
});
