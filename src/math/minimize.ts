/** Sets `gradient` to the slope at `point`, and returns the value there. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

export interface MinimizeOptions {
  iterations: number;
  /** Stops after a step that gains less than this share of the value. */
  tolerance: number;
  /** Runs after each step, and may throw to stop. */
  onStep?: () => Promise<void>;
}

const REMEMBERED_STEPS = 8;
const SUFFICIENT_DECREASE = 1e-4;
const MOST_HALVINGS = 12;

/** Moves `point` downhill by L-BFGS (Liu and Nocedal 1989) with a backtracking line search. */
export async function minimize(
  objective: Objective,
  point: Float64Array,
  options: MinimizeOptions,
): Promise<void> {
  let gradient = new Float64Array(point.length);
  let value = objective(point, gradient);
  const history: { step: Float64Array; change: Float64Array; curvature: number }[] = [];

  for (let iteration = 0; iteration < options.iterations; iteration++) {
    const direction = gradient.map((slope) => -slope);
    const weights = history.toReversed().map(({ step, change, curvature }) => {
      const weight = dot(step, direction) / curvature;
      addScaled(direction, -weight, change);
      return weight;
    });
    const last = history.at(-1);
    const scale = last
      ? last.curvature / dot(last.change, last.change)
      : 1 / Math.sqrt(dot(gradient, gradient));
    for (let at = 0; at < direction.length; at++) direction[at] *= scale;
    for (const { step, change, curvature } of history) {
      addScaled(direction, weights.pop()! - dot(change, direction) / curvature, step);
    }

    const slope = dot(direction, gradient);
    if (!(slope < 0)) return;
    const trial = new Float64Array(point.length);
    const nextGradient = new Float64Array(point.length);
    let nextValue: number;
    for (let length = 1, halvings = 0; ; length /= 2, halvings++) {
      if (halvings > MOST_HALVINGS) return;
      trial.set(point);
      addScaled(trial, length, direction);
      nextValue = objective(trial, nextGradient.fill(0));
      if (nextValue <= value + SUFFICIENT_DECREASE * length * slope) break;
    }

    const step = trial.map((coordinate, at) => coordinate - point[at]);
    const change = nextGradient.map((slope, at) => slope - gradient[at]);
    const curvature = dot(step, change);
    if (curvature > 0 && history.push({ step, change, curvature }) > REMEMBERED_STEPS) history.shift();
    const gain = value - nextValue;
    point.set(trial);
    [value, gradient] = [nextValue, nextGradient];
    await options.onStep?.();
    if (gain < options.tolerance * Math.abs(value)) return;
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let at = 0; at < target.length; at++) target[at] += factor * source[at];
}

/** Like `minimize`, with each coordinate kept strictly between 0 and its limit by a logistic change of variable. */
export async function minimizeWithin(
  objective: Objective,
  point: Float64Array,
  limits: ArrayLike<number>,
  options: MinimizeOptions,
): Promise<void> {
  const share = (free: number): number => 0.001 + 0.998 / (1 + Math.exp(-free));
  const bounded = (free: Float64Array): Float64Array => free.map((value, at) => limits[at] * share(value));
  const free = point.map((value, at) => {
    const start = Math.min(Math.max(value / limits[at], 0.01), 0.99);
    return Math.log(start / (1 - start));
  });
  const changed: Objective = (where, gradient) => {
    const value = objective(bounded(where), gradient);
    where.forEach(
      (coordinate, at) => (gradient[at] *= (limits[at] * 0.998) / (2 + 2 * Math.cosh(coordinate))),
    );
    return value;
  };
  await minimize(changed, free, options);
  point.set(bounded(free));
}
