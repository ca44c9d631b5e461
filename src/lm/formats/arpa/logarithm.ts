/** Base-10 logarithms by a table, as `Math.log` would take a tenth of the time of smoothing. */

const STEP_BITS = 9;
/** Smaller probabilities are written with other digits, and are rare. */
const HALVINGS = 32;

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);
const HIGH_WORD = new Uint8Array(Uint16Array.of(1).buffer)[0];

const middleOf = (step: number): number => 1 + (step + 0.5) / 2 ** STEP_BITS;
const POWERS = Float64Array.from({ length: HALVINGS + 1 }, (_, halvings) => 2 ** halvings);
const INVERSES = Float64Array.from({ length: 2 ** STEP_BITS }, (_, step) => 1 / middleOf(step));
const LOGS = INVERSES.map((_, step) => Math.log(middleOf(step)));

/** A logarithm that `writeLog` writes with just the digits of the exact one. */
export function writtenLog(probability: number): number {
  float[0] = probability;
  const halvings = 1023 - (words[HIGH_WORD] >> 20);
  if (halvings < 1 || halvings > HALVINGS) return exactLog(probability);
  const step = (words[HIGH_WORD] >> (20 - STEP_BITS)) & ((1 << STEP_BITS) - 1);
  // The rest is under 0.001, so three terms of ln(1 + x) leave an error under 1e-12.
  const rest = probability * POWERS[halvings] * INVERSES[step] - 1;
  const log = (LOGS[step] - halvings * Math.LN2 + rest * (1 - rest * (1 / 2 - rest * (1 / 3)))) * Math.LOG10E;
  const millionths = -1e6 * log;
  // That error matters next to where the digits change, and next to zero, where the sign does.
  const isSure = millionths > 1e-5 && Math.abs(millionths - (millionths | 0) - 0.5) > 1e-5;
  return isSure ? log : exactLog(probability);
}

/** Rounding can lift a probability a hair over one. */
export function exactLog(probability: number): number {
  return probability < 1 ? Math.log(probability) * Math.LOG10E : 0;
}
