/**
 * The bits that a model needs for each character of a raw text. A model's own score would flatter junk, since a word
 * in another script is one cheap `<unk>`, and what normalizing drops costs nothing. Here every character is paid for.
 */
import { withRoom } from "../../base/math/arrays.js";
import type { Tokenizer } from "../../morphs/tokenize/tokenizer.js";
import { LineEncoder } from "../../text/corpus/line-encoder.js";
import { MAX_WORD_BYTES } from "../../text/corpus/limits.js";
import { splitAtSpaces } from "../../text/symbols.js";
import type { LanguageModel } from "../model/language-model.js";
import { unitFinder } from "../model/unit-finder.js";
import { END_ID, START_ID, UNKNOWN_ID } from "../model/vocabulary.js";

/** A digit or a sign costs about twice what a letter of good text does. A character that cannot be spelled costs two such. */
const SIGN_BITS = 4;
/** A word's characters and its signs are packed into one negative number among its units. */
const MOST_CHARACTERS = 2 ** Math.ceil(Math.log2(MAX_WORD_BYTES + 2));

/** Of each line. */
export interface LineCosts {
  /** What the model gives its tokens. */
  bits: Float64Array;
  /** What its digits, its signs and its unknown words cost beside that. */
  flatBits: Float64Array;
  /** Those of its words, and one space or line end after each. */
  characters: Float64Array;
}

export class LineCoster {
  private readonly encoder: LineEncoder;
  private readonly opening: number[];
  private units = new Int32Array(0);
  private logProbs = new Float64Array(0);
  private orders = new Uint8Array(0);

  constructor(
    private readonly model: LanguageModel,
    tokenizer: Tokenizer,
    cacheBytes: number,
  ) {
    const find = unitFinder(model);
    const unitOf = (token: string): number => Math.max(find(token), UNKNOWN_ID);
    this.opening = [START_ID, ...tokenizer.opening.map(unitOf)];
    const costOf = (word: string): number[] => {
      const isTooLong = word.length > MAX_WORD_BYTES;
      const units = isTooLong ? [UNKNOWN_ID] : tokenizer.tokensOf(word).map(unitOf);
      const characters = isTooLong ? MAX_WORD_BYTES : [...word].length;
      const signs = units.includes(UNKNOWN_ID) ? 2 * characters : signsIn(word);
      return [...units, -(signs * MOST_CHARACTERS + characters + 1)];
    };
    this.encoder = new LineEncoder((raw) => splitAtSpaces(raw.normalize("NFC")).flatMap(costOf), cacheBytes);
  }

  /** `text` is so many whole `lines`. */
  costsOf(text: Uint8Array, lines: number): LineCosts {
    const [bits, flatBits, characters] = [0, 1, 2].map(() => new Float64Array(lines));
    const ends = new Int32Array(lines);
    let [end, line] = [0, 0];
    this.encoder.encode(text, (ids, length) => {
      const units = (this.units = withRoom(this.units, end + length + this.opening.length + 1));
      for (const unit of length > 0 ? this.opening : []) units[end++] = unit;
      for (let at = 0; at < length; at++) {
        if (ids[at] >= 0) units[end++] = ids[at];
        else {
          characters[line] += -ids[at] % MOST_CHARACTERS;
          flatBits[line] += SIGN_BITS * Math.floor(-ids[at] / MOST_CHARACTERS);
        }
      }
      if (length > 0) units[end++] = END_ID;
      ends[line++] = end;
    });
    const { units } = this;
    const logProbs = (this.logProbs = withRoom(this.logProbs, end));
    this.model.scoreAll(units.subarray(0, end), logProbs, (this.orders = withRoom(this.orders, end)));
    for (let at = 0, line = 0; line < lines; line++)
      for (; at < ends[line]; at++) if (units[at] !== START_ID) bits[line] -= logProbs[at] * Math.log2(10);
    return { bits, flatBits, characters };
  }
}

/** Good text has a comma or a hyphen here and there, so the first in a word of letters is free. */
function signsIn(word: string): number {
  const others = word.match(/[^\p{L}\p{M}]/gu)?.length ?? 0;
  return others - +(others > 0 && /\p{L}/u.test(word) && /\p{P}/u.test(word));
}
