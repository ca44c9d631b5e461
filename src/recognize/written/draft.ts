/** A text that is being written, where a change is kept only if the text is still read aloud as before. */
import type { Normalizer } from "../../text/normalize/normalize.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { partsOfToken } from "./labels.js";

/** A number's reading depends on no word further away. */
const REACH = 40;

export class Draft {
  /** What stands for each word. It is empty for a word that has been merged into the one before. */
  private readonly texts: string[];
  private readonly signs: string[];

  constructor(
    words: string[],
    private readonly normalizer: Normalizer,
    /** The words that one token is read as. */
    private readonly readToken: (token: string) => string,
  ) {
    this.texts = [...words];
    this.signs = words.map(() => "");
  }

  /** With its punctuation. */
  textAt(at: number): string {
    const [text, sign] = [this.texts[at], this.signs[at]];
    // An ordinal's full stop ends the sentence too.
    return sign === "." && text.endsWith(".") ? text : text + sign;
  }

  /** Gives a word its capitals and its sign, as far as they do not make it an abbreviation or a Roman numeral. */
  decorate(at: number, form: string, sign: string): void {
    const word = this.texts[at];
    if (form !== word && this.readToken(form) === this.readToken(word)) {
      if (/^[IVXL]+(?!\p{L})/u.test(form)) this.attempt(at, at + 1, () => (this.texts[at] = form));
      else this.texts[at] = form;
    }
    if (sign && this.readToken(this.texts[at] + sign) === this.readToken(word)) this.signs[at] = sign;
  }

  /** Puts `text` for the words from `start` up to `end`, inside any punctuation that they came with. */
  merge(start: number, end: number, text: string): void {
    const [opening, first] = partsOfToken(this.texts[start]);
    const sign = partsOfToken(this.texts[end - 1])[2] + this.signs[end - 1];
    // A pattern may start with the very word, which then keeps its capital.
    const startsAlike = text.toLowerCase().startsWith(`${first.toLowerCase()} `);
    this.texts.fill("", start, end)[start] =
      opening + (startsAlike ? first + text.slice(first.length) : text);
    this.signs.fill("", start, end)[start] = sign;
  }

  /** Makes a `change` to the words from `start` up to `end`, and takes it back if it changes their reading. */
  attempt(start: number, end: number, change: () => void): boolean {
    const [texts, signs] = [this.texts.slice(start, end), this.signs.slice(start, end)];
    const before = this.reading(start - REACH, end + REACH);
    change();
    if (this.reading(start - REACH, end + REACH) === before) return true;
    texts.forEach((text, at) => ([this.texts[start + at], this.signs[start + at]] = [text, signs[at]]));
    return false;
  }

  private reading(start: number, end: number): string {
    const tokens: string[] = [];
    for (let at = Math.max(start, 0); at < Math.min(end, this.texts.length); at++)
      if (this.texts[at]) tokens.push(this.textAt(at));
    return splitAtSpaces(this.normalizer.phrased(tokens.join(" ")))
      .map(this.readToken)
      .filter(Boolean)
      .join(" ");
  }
}
