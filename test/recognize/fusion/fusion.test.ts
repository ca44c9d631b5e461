import { beforeAll, describe, expect, it } from "vitest";
import { openModelOf } from "../../../pipelines/in-memory/model.js";
import { byteScorerOf } from "../../../pipelines/in-memory/scorer.js";
import { build, loadModel } from "../../../src/index.js";
import { Fusion } from "../../../src/recognize/fusion/fusion.js";
import { tokenBytesOf } from "../../../src/recognize/fusion/token-bytes.js";
import { nextWeights } from "../../../src/recognize/fusion/tune.js";
import { inflectedText } from "../../support/corpora.js";
import { scratch, stream } from "../../support/files.js";

const file = scratch();

describe("a tokenizer's tokens", () => {
  const textOf = (tokens, text = "on hyvä") => {
    const list = { tokens: ["<s>", ...tokens, "<|0.02|>", null], special: [0] };
    const bytes = tokenBytesOf({ ...list, sample: { ids: tokens.map((_, at) => at + 1), text } });
    return Buffer.concat(bytes).toString().trim();
  };

  it.each([
    [["on", "Ġhyv", "Ã", "¤"]],
    [["▁on", "▁hyv", "<0xC3>", "<0xA4>"]],
    [["o", "n", " ", "h", "y", "v", "Ã", "¤"]],
    [["on", "hy", "##vä"]],
    [["on</w>", "hy", "vä</w>"]],
    [["on", "hy@@", "vä"]],
  ])("are read from %j", (tokens) => expect(textOf(tokens)).toBe("on hyvä"));

  it("are refused if no known spelling gives the tokenizer's own text", () => {
    expect(() => textOf(["on", "hy++", "vä"])).toThrow(/not known/);
  });
});

describe("fusion", () => {
  const TOKENS = ["", "", " talo", "ssa", " kissa", " auto", "."];
  const [END, TIME, TALO, SSA, KISSA, AUTO, STOP] = TOKENS.keys();
  const WEIGHTS = { lmWeight: 0.3, letterBonus: 1 };
  let model, fusion;
  beforeAll(async () => {
    await build(stream(inflectedText(300)), file("m"), { lang: "fi", order: 3 });
    model = await loadModel(file("m"));
    fusion = new Fusion(
      byteScorerOf(openModelOf(model), [], {}),
      TOKENS.map((text) => Buffer.from(text)),
      END,
    );
  });
  const sumOf = (tokens) =>
    tokens.reduce((sum, token, at) => sum + fusion.changesAfter(tokens.slice(0, at), [token], WEIGHTS)[0], 0);
  const scoreOf = (tokens, eos) => {
    const scorer = model.scorer(WEIGHTS);
    const { state, change } = scorer.extend(scorer.start(), tokens.map((token) => TOKENS[token]).join(""));
    return change + scorer.finish(state, { eos });
  };

  it("sums to the scorer's score, and pays no end of sentence after a timestamp", () => {
    const [plain, timed] = [
      [TALO, SSA, KISSA, END],
      [TIME, TALO, SSA, TIME, TIME, KISSA, TIME, END],
    ];
    expect(sumOf(plain)).toBeCloseTo(scoreOf(plain, true), 8);
    expect(sumOf(timed)).toBeCloseTo(scoreOf(plain, false), 8);
    expect(scoreOf(plain, false)).toBeGreaterThan(scoreOf(plain, true));
  });

  it("charges for a loop, but not for saying a thing twice", () => {
    const said = [TALO, SSA, KISSA, AUTO, STOP];
    const extra = (times) => {
      const tokens = [...Array(times).fill(said).flat(), END];
      return scoreOf(tokens, true) - sumOf(tokens);
    };
    expect(extra(3)).toBeCloseTo(0, 8);
    expect(extra(8)).toBeGreaterThan(50);
  });

  it("changes nothing at weight 0", () => {
    const changes = fusion.changesAfter(Array(40).fill(TALO), [...TOKENS.keys(), 99], {
      ...WEIGHTS,
      lmWeight: 0,
    });
    expect(changes.every((change) => change === 0)).toBe(true);
  });
});

describe("tuning fusion", () => {
  const START = { lmWeight: 0.25, letterBonus: 1.8 };
  async function tuned(errorsUnder, onNote) {
    for (const trials = []; ;) {
      const { weights, isBest } = await nextWeights(START, trials, { onNote });
      if (isBest) return weights;
      trials.push({ ...weights, errors: errorsUnder(weights) });
    }
  }

  it("walks to the best weights", async () => {
    const errors = ({ lmWeight, letterBonus }) => [
      Math.round(100 * Math.abs(lmWeight - 0.5) + 10 * letterBonus),
    ];
    expect(await tuned(errors)).toEqual({ lmWeight: 0.5, letterBonus: 1.2 });
  });

  it("keeps its start if a gain may be chance", async () => {
    const errors = ({ lmWeight }) => ({ 0.25: [2, 2, 2], 0.35: [0, 4, 1] })[lmWeight] ?? [5, 5, 5];
    expect(await tuned(errors)).toEqual(START);
  });

  it("turns off a model that only harms, and says so", async () => {
    const notes = [];
    const { lmWeight } = await tuned(
      ({ lmWeight }) => [lmWeight === 0 ? 1 : 5],
      ({ code }) => notes.push(code),
    );
    expect([lmWeight, notes]).toEqual([0, ["poor-result"]]);
  });
});
