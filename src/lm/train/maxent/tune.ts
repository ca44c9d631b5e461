/** Finds the variances under which held-out text is likeliest. */
import { type Control, Meter } from "../../../base/control.js";
import { range } from "../../../base/math/arrays.js";
import { type Objective, addScaled, dot } from "../../../base/math/minimize.js";
import type { Hierarchy } from "./hierarchy.js";
import { LEVELS, type Variances, penalties } from "./prior.js";
import type { Tally } from "./tally.js";

const ROUNDS = 7;
const ITERATIONS = { first: 15, later: 6, nudged: 5 };
/** The weight of the held-out text in the fit that finds the slopes. */
const NUDGE = 0.01;
/** Of a variance's logarithm. */
const FIRST_STEP = 0.4;

/** For unigrams, bigrams and the rest, near what tuning finds for Finnish morphs. */
const USUAL: Variances[] = [
  { shared: 10, general: 1, domain: 4 },
  { shared: 5, general: 0.4, domain: 2.5 },
  { shared: 2, general: 0.5, domain: 1.2 },
];

export function usualVariances(order: number): Variances[] {
  return range(order).map((at) => USUAL[Math.min(at, USUAL.length - 1)]);
}

/** Steps by the signs of the slopes alone (Rprop), which bears fits that are cut short. */
export async function tuneVariances(model: Hierarchy, dev: Tally, control: Control): Promise<Variances[]> {
  const { first, later, nudged } = ITERATIONS;
  const meter = new Meter(control, "tuning variances", "steps", first + ROUNDS * (nudged + later));
  const onStep = (): Promise<void> => meter.pause(1);
  let variances = usualVariances(model.tree.order);
  let best = { variances, cost: Infinity };
  const steps = variances.map(() => ({ shared: 0, general: 0, domain: 0 }));
  for (let round = 0; ; round++) {
    await model.fit(variances, { iterations: round === 0 ? first : later, tolerance: 0, onStep });
    const devSlope = new Float64Array(model.point.length);
    const cost = model.likelihood.cost(model.domainOf(), dev, model.domainOf(devSlope));
    if (cost < best.cost) best = { variances, cost };
    if (round === ROUNDS) return best.variances;

    const slopes = await varianceSlopes(model, variances, devSlope, nudged, onStep);
    variances = variances.map((old, at) => {
      const next = { ...old };
      for (const level of LEVELS) {
        const [last, downhill] = [steps[at][level], -Math.sign(slopes[at][level])];
        const length = last === 0 ? FIRST_STEP : Math.abs(last) * (last * downhill > 0 ? 1.1 : 0.5);
        next[level] *= Math.exp((steps[at][level] = downhill * length));
      }
      return next;
    });
  }
}

/**
 * The slope of the held-out cost along the logarithm of every variance, from one more fit. By the symmetry of second
 * derivatives, it is how fast that variance's penalty falls as the held-out text is given weight in training.
 */
export async function varianceSlopes(
  model: Hierarchy,
  variances: Variances[],
  devSlope: Float64Array,
  iterations: number,
  onStep?: () => Promise<void>,
): Promise<Variances[]> {
  const objective = model.objective(variances);
  // What slope the last fit left is taken out, or it would drown the nudge.
  const tilt = new Float64Array(devSlope.length);
  objective(model.point, tilt);
  addScaled(tilt, -NUDGE, devSlope);
  const tilted: Objective = (point, gradient) => {
    const value = objective(point, gradient);
    addScaled(gradient, -1, tilt);
    return value - dot(tilt, point);
  };
  const moved = model.point.slice();
  await model.fit(variances, { iterations, tolerance: 0, onStep }, moved, tilted);
  const after = penalties(model.tree, variances, moved);
  return penalties(model.tree, variances, model.point).map((before, at) => {
    for (const level of LEVELS) before[level] = (before[level] - after[at][level]) / NUDGE;
    return before;
  });
}
