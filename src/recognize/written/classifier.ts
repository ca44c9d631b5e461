/**
 * A softmax classifier over hashed features. Some features weigh on the classes directly, and others through one
 * hidden layer, which finds how they interact: a "wide and deep" model (Cheng et al. 2016). AdaGrad trains it.
 */
import { Random, scramble } from "../../base/math/random.js";

export interface Shape {
  classes: number;
  /** Each table has 2 to this power rows. */
  wideBits: number;
  deepBits: number;
  /** The units of the hidden layer, a multiple of four. */
  hidden: number;
  rate: number;
  /** The log odds of each class but the first, before anything is learned. */
  prior: number;
}

const MOST_FEATURES = 64;

/** What is known of one case, as hashes. */
export class Features {
  readonly wide = new Int32Array(MOST_FEATURES);
  readonly deep = new Int32Array(MOST_FEATURES);
  wides = 0;
  deeps = 0;

  clear(): void {
    this.wides = this.deeps = 0;
  }

  /** Features come in a fixed order, so their place tells them apart. */
  addWide(a: number, b = 0, c = 0): void {
    this.wide[this.wides] = mixed(this.wides++, a, b, c);
  }

  addDeep(a: number): void {
    this.deep[this.deeps] = mixed(this.deeps++, a, 0, 0);
  }
}

function mixed(kind: number, a: number, b: number, c: number): number {
  const prime = 0x9e3779b1;
  return scramble(Math.imul(Math.imul(Math.imul(kind + 1, prime) ^ a, prime) ^ b, prime) ^ c);
}

/** The hidden layer's inputs and outputs learn this many times as fast as the direct weights. */
const RATES = { deep: 3, output: 0.4 };
/** What each sum of squared gradients starts from. */
const FLOOR = 0.3;
/** A case that is this nearly right teaches too little to be worth the time. */
const NEGLIGIBLE_ERROR = 0.005;
/** Keeps a hidden unit active while its inputs are all zero. */
const HIDDEN_BIAS = 0.1;

export class Classifier {
  readonly wide: Float32Array;
  readonly deep: Float32Array;
  readonly output: Float32Array;
  private readonly probabilities: Float64Array;
  private pace = 1;
  private readonly units: Float64Array;
  /** Where the rows of the latest case start in `deep`, and how far each is to move. */
  private readonly places = new Int32Array(MOST_FEATURES);
  private readonly steps = new Float64Array(MOST_FEATURES);
  /** The sums of squared gradients, one for each row. */
  private squares?: { wide: Float32Array; deep: Float32Array; output: number };

  constructor(readonly shape: Shape) {
    const { classes, wideBits, deepBits, hidden } = shape;
    const random = new Random(1);
    this.wide = new Float32Array(classes << wideBits);
    this.deep = new Float32Array(hidden << deepBits);
    this.output = Float32Array.from({ length: classes * hidden }, () => random.next() - 0.5);
    this.probabilities = new Float64Array(classes);
    this.units = new Float64Array(hidden);
  }

  /** Makes it learn anew from where it is, at a share of its usual rate. */
  restart(pace: number): void {
    [this.pace, this.squares] = [pace, undefined];
  }

  predict(features: Features, prior = this.shape.prior): Float64Array {
    const { wide, deep, output, units, probabilities: scores } = this;
    const { classes, wideBits, deepBits, hidden } = this.shape;
    for (let option = 0; option < classes; option++) scores[option] = option && prior;
    for (let at = 0; at < features.wides; at++) {
      const row = (features.wide[at] >>> (32 - wideBits)) * classes;
      for (let option = 0; option < classes; option++) scores[option] += wide[row + option];
    }
    const { places } = this;
    const { deeps } = features;
    for (let at = 0; at < deeps; at++) places[at] = (features.deep[at] >>> (32 - deepBits)) * hidden;
    // Four sums at a time stay in registers.
    for (let unit = 0; unit < hidden; unit += 4) {
      let a = HIDDEN_BIAS;
      let b = a;
      let c = a;
      let d = a;
      for (let at = 0; at < deeps; at++) {
        const place = places[at] + unit;
        a += deep[place];
        b += deep[place + 1];
        c += deep[place + 2];
        d += deep[place + 3];
      }
      units[unit] = a;
      units[unit + 1] = b;
      units[unit + 2] = c;
      units[unit + 3] = d;
    }
    for (let unit = 0; unit < hidden; unit++)
      if (units[unit] > 0)
        for (let option = 0; option < classes; option++)
          scores[option] += units[unit] * output[unit * classes + option];

    let highest = -Infinity;
    let total = 0;
    for (let option = 0; option < classes; option++) highest = Math.max(highest, scores[option]);
    for (let option = 0; option < classes; option++)
      total += scores[option] = Math.exp(scores[option] - highest);
    for (let option = 0; option < classes; option++) scores[option] /= total;
    return scores;
  }

  /** Returns what it predicted before it learned. */
  learn(features: Features, right: number, prior = this.shape.prior): Float64Array {
    const probabilities = this.predict(features, prior);
    if (probabilities[right] < 1 - NEGLIGIBLE_ERROR) {
      probabilities[right]--;
      this.descend(features, probabilities, probabilities[right] ** 2);
      probabilities[right]++;
    }
    return probabilities;
  }

  private descend(features: Features, gradient: Float64Array, square: number): void {
    const { wide, deep, output, units } = this;
    const rate = this.pace * this.shape.rate;
    const { classes, wideBits, deepBits, hidden } = this.shape;
    const squares = (this.squares ??= {
      wide: new Float32Array(1 << wideBits).fill(FLOOR),
      deep: new Float32Array(1 << deepBits).fill(FLOOR),
      output: FLOOR,
    });
    for (let at = 0; at < features.wides; at++) {
      const row = features.wide[at] >>> (32 - wideBits);
      const step = rate / Math.sqrt((squares.wide[row] += square));
      for (let option = 0; option < classes; option++)
        wide[row * classes + option] -= step * gradient[option];
    }
    if (hidden === 0) return;

    const outputStep = (RATES.output * rate) / Math.sqrt((squares.output += square / 1000));
    const { places, steps } = this;
    const { deeps } = features;
    for (let at = 0; at < deeps; at++)
      steps[at] = (RATES.deep * rate) / Math.sqrt((squares.deep[places[at] / hidden] += square));
    for (let unit = 0; unit < hidden; unit++) {
      if (units[unit] <= 0) continue;
      let error = 0;
      for (let option = 0; option < classes; option++) {
        error += gradient[option] * output[unit * classes + option];
        output[unit * classes + option] -= outputStep * gradient[option] * units[unit];
      }
      for (let at = 0; at < deeps; at++) deep[places[at] + unit] -= steps[at] * error;
    }
  }
}
