/** Finds the words among scored tokens. It applies `areJoined` to bits, and leaves the rare cases to `joinTokens`. */
import { withRoom } from "../../base/math/arrays.js";
import type { WordTable } from "../../base/word-table.js";
import { isPlainMorph, joinTokens } from "../../morphs/markers/join.js";
import type { Marking } from "../../morphs/markers/mark.js";
import { roleOf } from "../../morphs/markers/roles.js";
import type { ScoredLines } from "./text-scorer.js";

// What is known of a token, as bits. Its number of letters lies above them.
const SEEN = 1;
const RARE = 2;
const BOUNDARY = 4;
const ALONE = 8;
const JOINS_PREVIOUS = 16;
const JOINS_NEXT = 32;
const LETTERS_SHIFT = 6;

export class WordFinder {
  /** For each word of the last line: the places of its first and last token, and its number of letters. */
  firsts = new Int32Array(0);
  lasts = new Int32Array(0);
  letters = new Int32Array(0);
  private table?: WordTable;
  private traits = new Int32Array(0);

  constructor(private readonly marking: Marking) {}

  /** Returns how many there are. */
  find(lines: ScoredLines, line: number): number {
    const { table, tokens, starts } = lines;
    if (table !== this.table) [this.table, this.traits] = [table, new Int32Array(0)];
    const known = (this.traits = withRoom(this.traits, table.size));
    const start = starts[line] + 1;
    const end = starts[line + 1] - 1;
    this.makeRoom(end - start);
    const { firsts, lasts, letters } = this;
    let words = 0;
    let previous = BOUNDARY;
    for (let at = start; at < end; at++) {
      const traits = (known[tokens[at]] ||= this.traitsOf(table.text(tokens[at])));
      if (traits & RARE) return this.findByText(lines, start, end);
      if (!(traits & BOUNDARY)) {
        const isParted = (previous | traits) & (BOUNDARY | ALONE);
        if (isParted || !(previous & JOINS_NEXT || traits & JOINS_PREVIOUS)) {
          firsts[words] = at;
          letters[words++] = 0;
        }
        lasts[words - 1] = at;
        letters[words - 1] += traits >> LETTERS_SHIFT;
      }
      previous = traits;
    }
    return words;
  }

  private traitsOf(text: string): number {
    const { kind, morph, joinsPrevious, joinsNext } = roleOf(text, this.marking);
    if (kind === "boundary") return SEEN | BOUNDARY;
    if (kind === "filler" || !isPlainMorph(morph, this.marking.style)) return SEEN | RARE;
    return (
      SEEN |
      (kind === "unknown" ? ALONE : 0) |
      (joinsPrevious ? JOINS_PREVIOUS : 0) |
      (joinsNext ? JOINS_NEXT : 0) |
      ([...morph].length << LETTERS_SHIFT)
    );
  }

  private findByText({ table, tokens }: ScoredLines, start: number, end: number): number {
    const words = joinTokens(
      Array.from(tokens.subarray(start, end), (id) => table.text(id)),
      this.marking,
    );
    this.makeRoom(words.length);
    words.forEach(({ text, first, last }, word) => {
      this.firsts[word] = start + first;
      this.lasts[word] = start + last;
      this.letters[word] = [...text].length;
    });
    return words.length;
  }

  private makeRoom(words: number): void {
    if (words <= this.firsts.length) return;
    [this.firsts, this.lasts, this.letters] = [0, 1, 2].map(() => new Int32Array(2 * words));
  }
}
