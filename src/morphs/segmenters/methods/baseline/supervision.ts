import { sum, tally } from "../../../../base/math/arrays.js";
import type { Annotation } from "../../training/annotations.js";
import type { SpelledWords } from "../../training/spelled-words.js";
import type { RecursiveSearch } from "./search.js";

/** Keeps a search in step with annotated words (Kohonen et al. 2010): of each word's analyses, the likeliest counts. */
export class Supervision {
  /** For each morph of the annotations: where it is spelled among the training letters. */
  private readonly spellings = new Map<string, [start: number, length: number]>();

  /** Adds the morphs' letters to `words`, so it must come before the search is made. */
  constructor(
    private readonly annotations: Annotation[],
    words: SpelledWords,
  ) {
    for (const morph of new Set(annotations.flatMap(({ analyses }) => analyses.flat()))) {
      const word = words.add(morph, 0);
      if (word !== undefined)
        this.spellings.set(morph, [words.starts[word], words.starts[word + 1] - words.starts[word]]);
    }
  }

  update(search: RecursiveSearch): void {
    const logTotal = Math.log(search.cost.morphTokens + 2);
    const costOf = (morphs: string[]): number =>
      sum(
        morphs.map((morph) =>
          this.spellings.has(morph)
            ? logTotal - Math.log(search.countOfMorph(...this.spellings.get(morph)!) + 0.01)
            : Infinity,
        ),
      );
    const counts = new Map<string, number>();
    for (const { analyses } of this.annotations) {
      const best = analyses.reduce((best, next) => (costOf(next) < costOf(best) ? next : best));
      for (const morph of best) if (this.spellings.has(morph)) tally(counts, morph);
    }
    search.annotate(
      Array.from(counts, ([morph, count]) => [...this.spellings.get(morph)!, count]),
      this.annotations.length,
    );
  }
}
