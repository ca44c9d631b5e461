/** Sets `gradient` to the slope at `point`, and returns the value there. */
export type Objective<Value = number> = (point: Float64Array, gradient: Float64Array) => Value;
type AnyObjective = Objective<number | Promise<number>>;

export interface MinimizeOptions {
  iterations: number;
  /** Stops after a step that gains less than this share of the value. */
  tolerance: number;
  /** Runs after each step, and may throw to stop. */
  onStep?: () => Promise<void>;
  /** How many steps shape the next. Each takes two arrays. */
  remembered?: number;
  /** Multiplies a slope, in place, by a guess at the inverse of the second derivative. */
  precondition?: (slope: Float64Array) => void;
}

const REMEMBERED_STEPS = 8;
const SUFFICIENT_DECREASE = 1e-4;
const MOST_HALVINGS = 12;

/** Moves `point` downhill by L-BFGS (Liu and Nocedal 1989) with a backtracking line search. */
export async function minimize(
  objective: AnyObjective,
  point: Float64Array,
  options: MinimizeOptions,
): Promise<void> {
  const { remembered = REMEMBERED_STEPS, precondition } = options;
  const { length: size } = point;
  // Arrays are used again, since a point may take gigabytes.
  const spare: Float64Array[] = [];
  const take = (): Float64Array => spare.pop() ?? new Float64Array(size);
  const trial = take();
  let gradient = take();
  let value = await objective(point, gradient);
  const history: { step: Float64Array; change: Float64Array; curvature: number }[] = [];

  for (let iteration = 0; iteration < options.iterations; iteration++) {
    const direction = take();
    setScaled(direction, -1, gradient);
    const weights = history.toReversed().map(({ step, change, curvature }) => {
      const weight = dot(step, direction) / curvature;
      addScaled(direction, -weight, change);
      return weight;
    });
    const last = history.at(-1);
    if (precondition) precondition(direction);
    else if (last) setScaled(direction, last.curvature / dot(last.change, last.change), direction);
    else setScaled(direction, 1 / Math.sqrt(dot(gradient, gradient)), direction);
    for (const { step, change, curvature } of history) {
      addScaled(direction, weights.pop()! - dot(change, direction) / curvature, step);
    }

    const slope = dot(direction, gradient);
    if (!(slope < 0)) return;
    const nextGradient = take();
    let nextValue: number;
    for (let length = 1, halvings = 0; ; length /= 2, halvings++) {
      if (halvings > MOST_HALVINGS) return;
      setSum(trial, point, length, direction);
      nextValue = await objective(trial, nextGradient.fill(0));
      if (nextValue <= value + SUFFICIENT_DECREASE * length * slope) break;
    }

    const [step, change] = [direction, gradient];
    setSum(step, trial, -1, point);
    setSum(change, nextGradient, -1, gradient);
    const curvature = dot(step, change);
    if (curvature > 0) history.push({ step, change, curvature });
    else spare.push(step, change);
    if (history.length > remembered) {
      const oldest = history.shift()!;
      spare.push(oldest.step, oldest.change);
    }
    const gain = value - nextValue;
    point.set(trial);
    [value, gradient] = [nextValue, nextGradient];
    await options.onStep?.();
    if (gain < options.tolerance * Math.abs(value)) return;
  }
}

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let at = 0; at < target.length; at++) target[at] += factor * source[at];
}

function setScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let at = 0; at < target.length; at++) target[at] = factor * source[at];
}

function setSum(target: Float64Array, base: Float64Array, factor: number, source: Float64Array): void {
  for (let at = 0; at < target.length; at++) target[at] = base[at] + factor * source[at];
}

/** Like `minimize`, with each coordinate kept strictly between 0 and its limit by a logistic change of variable. */
export async function minimizeWithin(
  objective: AnyObjective,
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
  const changed: AnyObjective = async (where, gradient) => {
    const value = await objective(bounded(where), gradient);
    where.forEach(
      (coordinate, at) => (gradient[at] *= (limits[at] * 0.998) / (2 + 2 * Math.cosh(coordinate))),
    );
    return value;
  };
  await minimize(changed, free, options);
  point.set(bounded(free));
}
