import { inputError } from "../../../base/errors.js";
import { withRoom } from "../../../base/math/arrays.js";
import type { Spelling } from "../../../text/normalize/spelling.js";
import { LONGEST_TRAINING_WORD, type TrainingOptions, type WordCounts } from "../segmenter.js";

const DAMPEN = {
  ones: () => 1,
  log: (count: number) => Math.round(Math.log2(count + 1)),
  none: (count: number) => count,
};

export function dampen(count: number, dampening: TrainingOptions["dampening"]): number {
  return DAMPEN[dampening](count);
}

/** Whether `marks` force a split between two letters, or two morphs with no forced split inside. */
export function isForcedCut(before: string, after: string, marks: string[]): boolean {
  return marks.some((mark) => before === mark || after.startsWith(mark));
}

/** Training words as one array of letter ids, with dampened counts. */
export class SpelledWords {
  readonly alphabet: string[] = [];
  letters = new Int32Array(1024);
  /** Word `w` is `letters[starts[w] .. starts[w + 1])`. */
  readonly starts = [0];
  readonly counts: number[] = [];
  /** By a letter's one code unit, its id plus one. Longer letters are in `ids`. */
  private readonly unitIds = new Int32Array(1 << 16);
  private readonly ids = new Map<string, number>();
  private readonly cutsAfter: boolean[] = [];
  private readonly cutsBefore: boolean[] = [];
  private readonly spelling: Spelling;
  private readonly forceSplit: string[];

  constructor(
    { words, counts }: WordCounts,
    { spelling, dampening, forceSplit }: Pick<TrainingOptions, "spelling" | "dampening" | "forceSplit">,
  ) {
    this.spelling = spelling;
    this.forceSplit = [...forceSplit];
    words.forEach((word, index) => this.add(word, dampen(counts[index], dampening)));
    if (this.size === 0)
      throw inputError(
        "empty-input",
        `every training word has over ${LONGEST_TRAINING_WORD} letters`,
        "Give text with spaces between its words",
      );
  }

  get size(): number {
    return this.counts.length;
  }

  /** Returns the word's index, or undefined for one too long to train on. */
  add(word: string, count: number): number | undefined {
    const letters = this.spelling.isPlain(word) ? word : this.spelling.letters(word);
    if (letters.length > LONGEST_TRAINING_WORD) return undefined;
    let end = this.starts[this.size];
    this.letters = withRoom(this.letters, end + letters.length);
    for (let at = 0; at < letters.length; at++) this.letters[end++] = this.idOf(letters[at]);
    this.starts.push(end);
    return this.counts.push(count) - 1;
  }

  text(start: number, length: number): string {
    let text = "";
    for (let at = start; at < start + length; at++) text += this.alphabet[this.letters[at]];
    return text;
  }

  /** A word cut at its forced splits. */
  partsOf(word: number): [start: number, length: number][] {
    const parts: [number, number][] = [];
    const end = this.starts[word + 1];
    for (let start = this.starts[word], at = start + 1; at <= end; at++) {
      if (at < end && !this.isForcedCut(at)) continue;
      parts.push([start, at - start]);
      start = at;
    }
    return parts;
  }

  /** Whether a split is forced between `letters[at - 1]` and `letters[at]`. */
  isForcedCut(at: number): boolean {
    return this.cutsAfter[this.letters[at - 1]] || this.cutsBefore[this.letters[at]];
  }

  private idOf(letter: string): number {
    if (letter.length === 1) return (this.unitIds[letter.charCodeAt(0)] ||= this.admit(letter) + 1) - 1;
    return this.ids.get(letter) ?? this.ids.set(letter, this.admit(letter)).get(letter)!;
  }

  private admit(letter: string): number {
    this.cutsAfter.push(isForcedCut(letter, "", this.forceSplit));
    this.cutsBefore.push(isForcedCut("", letter, this.forceSplit));
    return this.alphabet.push(letter) - 1;
  }
}
