/** How much of the search is pruned. The margins follow the beam and the model's weight. */

/** A wider beam would take minutes for one utterance. */
export const WIDEST_BEAM = 4096;

export interface Margins {
  /** How far behind the best a hypothesis, a label and a split may be, in nats. */
  prefix: number;
  label: number;
  split: number;
  /** How far behind the last of a full beam a new hypothesis may start. */
  spread: number;
  /** The most labels that are tried in a frame. */
  labels: number;
}

/** A heavier model can make up for more, so a hypothesis or a label may then be further behind. */
export function marginsOf(beam: number, lmWeight: number): Margins {
  const widening = Math.log(beam / 16) / 2 + (beam - 16) / 200;
  const weight = Math.max(lmWeight, 0.5);
  return {
    prefix: 5 + 6 * weight + widening,
    label: 3.5 + 6 * weight + widening,
    split: 13 + (beam - 16) / 200,
    spread: 2,
    labels: Math.min(16 + beam, 64),
  };
}
