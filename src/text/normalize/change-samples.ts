import { type Change, changesIn } from "./normalize.js";

/** A word before and after normalization, with the hash that it was picked by. */
export type ChangeSample = [before: string, after: string, hash: number];
export type ChangeSamples = Partial<Record<Change, ChangeSample[]>>;

const SAMPLES_OF_A_KIND = 3;

/** Keeps the words with the lowest hashes, so the result does not depend on their order or on how they were shared out. */
export class ChangeSampler {
  readonly samples: ChangeSamples = {};
  /** By the value of `Normalizer.changes`: a hash above this is of no use. */
  private readonly limits = new Map<number, number>();

  wants(changes: number, hash: number): boolean {
    return hash < (this.limits.get(changes) ?? Infinity);
  }

  offer(changes: number, sample: ChangeSample): void {
    const kept = changesIn(changes).map((change) => this.add(change, sample));
    this.limits.set(
      changes,
      Math.max(...kept.map((samples) => samples[SAMPLES_OF_A_KIND - 1]?.[2] ?? Infinity)),
    );
  }

  include(other: ChangeSamples): void {
    for (const [change, samples] of Object.entries(other))
      for (const sample of samples) this.add(change as Change, sample);
  }

  private add(change: Change, sample: ChangeSample): ChangeSample[] {
    const others = (this.samples[change] ?? []).filter(([before]) => before !== sample[0]);
    return (this.samples[change] = [...others, sample]
      .sort((a, b) => a[2] - b[2])
      .slice(0, SAMPLES_OF_A_KIND));
  }
}
