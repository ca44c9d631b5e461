import { type Control, Meter } from "../../../base/control.js";
import { minimizeWithin } from "../../../base/math/minimize.js";
import { TREE_ROOT } from "../../model/tree.js";
import { type HeldOut, START_ID } from "../../model/vocabulary.js";
import { passDown, startSlopes } from "./slopes.js";
import type { Team } from "./team.js";
import { DISCOUNTS_PER_ORDER, KNOTS, type Varigram } from "./varigram.js";

/** Orders above this share their discounts: held-out text has too few such n-grams to tell them apart. */
const HIGHEST_OWN_ORDER = 7;
const LIMITS = [...KNOTS.map((knot) => Math.min(knot, 6)), 1];

/** What held-out text uses of a model. */
interface Uses {
  /** The n-gram of each token. */
  ngrams: Int32Array;
  /** How often each history backs off. */
  backoffs: Float32Array;
  /** Marks those that the likelihood depends on. No others need smoothing for a trial. */
  histories: Uint8Array;
}

/** Tunes the discounts to the likelihood of held-out text, and leaves the model smoothed with them. */
export async function tuneVarigram(
  team: Team,
  dev: HeldOut,
  iterations: number,
  control: Control,
): Promise<void> {
  const { model } = team;
  const { discounts } = model;
  const shared = (at: number): number =>
    at < (HIGHEST_OWN_ORDER + 1) * DISCOUNTS_PER_ORDER
      ? at
      : HIGHEST_OWN_ORDER * DISCOUNTS_PER_ORDER + (at % DISCOUNTS_PER_ORDER);
  const point = discounts.slice(0, (HIGHEST_OWN_ORDER + 1) * DISCOUNTS_PER_ORDER);
  const apply = (values: Float64Array): void =>
    discounts.forEach((_, at) => (discounts[at] = values[shared(at)]));
  const uses = countUses(model, dev);
  const slopes = new Float32Array(new SharedArrayBuffer(4 * model.tree.size));
  const cost = async (values: Float64Array, gradient: Float64Array): Promise<number> => {
    apply(values);
    await team.smooth(uses.histories);
    let logLikelihood = startSlopes(model, uses.ngrams, slopes);
    for (let order = model.tree.order; order >= 1; order--) {
      const ranges = team
        .split(order)
        .map((histories) => ({ ...histories, only: uses.histories, backoffUses: uses.backoffs, slopes }));
      for (const share of await team.run("differentiate", ranges)) {
        logLikelihood += share.logLikelihood;
        share.gradient.forEach((slope, at) => (gradient[shared(order * DISCOUNTS_PER_ORDER + at)] -= slope));
      }
      passDown(model, order, slopes);
    }
    return -logLikelihood;
  };
  const meter = new Meter(control, "tuning discounts", "steps", iterations);
  const limits = point.map((_, at) => LIMITS[at % DISCOUNTS_PER_ORDER]);
  await minimizeWithin(cost, point, limits, { iterations, tolerance: 1e-6, onStep: () => meter.pause(1) });
  apply(point);
  await team.smooth();
}

function countUses({ tree }: Varigram, dev: HeldOut): Uses {
  const ngrams: number[] = [];
  const backoffs = new Float32Array(new SharedArrayBuffer(4 * tree.histories));
  const histories = new Uint8Array(new SharedArrayBuffer(tree.histories));
  let state = TREE_ROOT;
  for (const unit of dev) {
    const node = tree.advance(unit === START_ID ? TREE_ROOT : state, unit);
    if (unit !== START_ID) {
      ngrams.push(node);
      for (; !tree.isChild(node, state); state = tree.suffix[state])
        if (tree.isHistory(state)) backoffs[state]++;
      histories[state] = 1;
    }
    state = node;
  }
  for (let history = tree.histories - 1; history > TREE_ROOT; history--)
    if (histories[history] || backoffs[history]) histories[history] = histories[tree.suffix[history]] = 1;
  return { ngrams: Int32Array.from(ngrams).sort(), backoffs, histories };
}
