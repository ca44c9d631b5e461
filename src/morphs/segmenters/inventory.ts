import type { Meter } from "../../base/control.js";
import { commonestFirst, range, sum } from "../../base/math/arrays.js";
import type { Spelling } from "../../text/normalize/spelling.js";
import { UNKNOWN } from "../../text/symbols.js";
import type { Marking } from "../markers/mark.js";
import { ANYWHERE, PLACES, placeBit } from "./places.js";
import type { Segmenter } from "./segmenter.js";
import { UnigramSegmenter } from "./viterbi.js";

/**
 * The closed set of morphs that a segmenter may write, with the places in a word where each may stand.
 * It holds what the training words use, and every letter everywhere. That keeps the vocabulary open in
 * every marker style without four marked forms of each morph.
 */
export type InventoryRow = [morph: string, count: number, places: number];

const NOT_FIRST = placeBit(false, true) | placeBit(false, false);

/** The letters and tags of a corpus: what must be a unit even if no training word has it as a morph. */
export interface Atoms {
  /** Absent for a closed vocabulary. */
  letters?: string[];
  tags: string[];
}

/** Splits the training `words` and notes what they use beside the `known` morphs, keeping at most `limit`, letters included. */
export async function takeInventory(
  segmenter: Segmenter,
  { words, known }: { words: string[]; known: string[] },
  atoms: Atoms,
  spelling: Spelling,
  meter: Meter,
  limit = Infinity,
): Promise<InventoryRow[]> {
  const rows = new Map(known.map((morph): [string, InventoryRow] => [morph, [morph, 0, ANYWHERE]]));
  for (let index = 0; index < words.length; index++) {
    segmenter.split(words[index]).forEach((morph, at, morphs) => {
      if (morph === UNKNOWN) return;
      const row = rows.get(morph) ?? rows.set(morph, [morph, 0, 0]).get(morph)!;
      row[1]++;
      row[2] |= placeBit(at === 0, at === morphs.length - 1);
    });
    if (index % 10_000 === 9999) await meter.pause(10_000);
  }
  const essential = new Set([...(atoms.letters ? spelling.alphabet(atoms.letters) : []), ...atoms.tags]);
  let room = limit - essential.size;
  return withAtoms([...rows.values()], atoms, spelling).filter(
    ([morph]) => essential.has(morph) || room-- > 0,
  );
}

/** `inventory` with the letters and tags of a corpus, commonest first. */
export function withAtoms(
  inventory: InventoryRow[],
  { letters, tags }: Atoms,
  spelling: Spelling,
): InventoryRow[] {
  const rows = new Map(inventory.map((row) => [row[0], row]));
  const allow = (morph: string, places: number): void => {
    const [, count, known] = rows.get(morph) ?? [morph, 0, 0];
    rows.set(morph, [morph, count, known | places]);
  };
  for (const letter of letters ? spelling.alphabet(letters) : [])
    allow(letter, spelling.isSoundless(letter) ? NOT_FIRST : ANYWHERE);
  for (const tag of tags) allow(tag, placeBit(true, true));
  return [...rows.values()].sort(commonestFirst);
}

/** An inventory as the units of one marker style. */
export class Inventory {
  /** Widened to the places that the style marks alike. */
  private readonly places: Map<string, number>;
  private unigrams?: UnigramSegmenter;

  constructor(
    private readonly rows: InventoryRow[],
    private readonly marking: Marking,
    private readonly spelling: Spelling,
  ) {
    const forms = PLACES.map(([starts, ends]) => marking.mark("x", starts, ends));
    const widened = range(ANYWHERE + 1).map((places) => {
      const known = forms.filter((_, place) => places & (1 << place));
      return sum(forms.map((form, place) => (known.includes(form) ? 1 << place : 0)));
    });
    this.places = new Map(rows.map(([morph, , places]) => [morph, widened[places]]));
  }

  units(): string[] {
    const tokens = this.rows.flatMap(([morph, , places]) =>
      PLACES.filter((_, place) => places & (1 << place)).map(([starts, ends]) =>
        this.marking.mark(morph, starts, ends),
      ),
    );
    return [...new Set([...this.marking.opening, ...tokens])];
  }

  /** Splits any part of a word into units. */
  get fallback(): UnigramSegmenter {
    if (!this.unigrams) {
      this.unigrams = new UnigramSegmenter(
        this.rows.map(([morph, count]) => [morph, count + 0.5]),
        0,
        this.spelling,
      );
      this.unigrams.confine(this.placesOf);
    }
    return this.unigrams;
  }

  /** Splits each letter among `morphs` that is no unit into its parts, if those are. */
  byParts(morphs: string[]): string[] {
    if (morphs.every((morph) => this.places.has(morph))) return morphs;
    return morphs.flatMap((morph) => {
      const parts = this.places.has(morph) || morph === UNKNOWN ? [morph] : this.spelling.partsOf(morph);
      return parts.every((part) => this.places.has(part)) ? parts : morph;
    });
  }

  /** Makes `segmenter` write units only. */
  confine(segmenter: Segmenter): Segmenter {
    if (segmenter.confine) {
      segmenter.confine(this.placesOf);
      return segmenter;
    }
    return {
      split: (word) =>
        segmenter.split(word).flatMap((morph, at, morphs) => {
          const [starts, ends] = [at === 0, at === morphs.length - 1];
          return morph === UNKNOWN || this.placesOf(morph) & placeBit(starts, ends)
            ? morph
            : this.fallback.split(morph, starts, ends);
        }),
    };
  }

  private readonly placesOf = (morph: string): number => this.places.get(morph) ?? 0;
}
