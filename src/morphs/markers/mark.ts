import { UNKNOWN } from "../../text/symbols.js";
import { escaperFor, unescapeMorph } from "./escape.js";
import { type Marker, type MarkerStyle, STYLES, WORD_BOUNDARY } from "./styles.js";

/** What a token says about its morph. A side that the style leaves unmarked is `undefined`. */
export interface Unmarked {
  morph: string;
  startsWord?: boolean;
  endsWord?: boolean;
}

/** Turns morphs into the tokens of one marker style, and tokens back into morphs. */
export class Marking {
  readonly style: MarkerStyle;
  private readonly escape: (morph: string) => string;

  constructor(readonly marker: Marker) {
    this.style = STYLES[marker];
    this.escape = escaperFor(this.style);
  }

  /** The tokens that come before the first word of a sentence. */
  get opening(): string[] {
    return this.style.boundaryToken ? [WORD_BOUNDARY] : [];
  }

  /** Appends the tokens of one word to `tokens`. The unknown word is never marked. */
  markWord(morphs: string[], tokens: string[], variants?: number[]): void {
    const last = morphs.length - 1;
    if (last === 0 && morphs[0] === UNKNOWN) tokens.push(UNKNOWN);
    else
      for (let at = 0; at <= last; at++)
        tokens.push(this.mark(morphs[at], at === 0, at === last, variants?.[at]));
    if (this.style.boundaryToken) tokens.push(WORD_BOUNDARY);
  }

  /** A `variant` above 1 tags the morph with its pronunciation, as in `s#2`. */
  mark(morph: string, startsWord: boolean, endsWord: boolean, variant = 1): string {
    const { prefix, suffix } = this.style;
    let token = variant > 1 ? `${this.escape(morph)}#${variant}` : this.escape(morph);
    if (prefix && startsWord === (prefix.at === "edge")) token = prefix.mark + token;
    if (suffix && endsWord === (suffix.at === "edge")) token += suffix.mark;
    return token;
  }

  unmark(token: string): Unmarked {
    return unmark(token, this.style);
  }
}

/** With `keepsTag`, an ending such as `#2` is a part of the morph. */
export function unmark(token: string, style: MarkerStyle, keepsTag = false): Unmarked {
  const { prefix, suffix, isForeign } = style;
  // OpenNMT may write its joiner as a token of its own.
  if (isForeign && token === prefix?.mark)
    return suffix ? { morph: "", startsWord: false, endsWord: false } : { morph: token, startsWord: true };
  if (token === UNKNOWN || token === "<UNK>") return { morph: token, startsWord: true, endsWord: true };
  let startsWord, endsWord;
  if (prefix) {
    const marked = token.startsWith(prefix.mark);
    if (marked) token = token.slice(prefix.mark.length);
    startsWord = marked === (prefix.at === "edge");
  }
  if (suffix) {
    const marked = token.endsWith(suffix.mark);
    if (marked) token = token.slice(0, -suffix.mark.length);
    endsWord = marked === (suffix.at === "edge");
  }
  if (isForeign) return { morph: token, startsWord, endsWord };
  if (!keepsTag && token.includes("#")) token = token.replace(/(?<=.)#\d+$/, "");
  return { morph: unescapeMorph(token, style), startsWord, endsWord };
}

/** The style that a list of units shows, or undefined where none carries a mark. */
export function detectMarker(units: string[]): Marker | undefined {
  if (units.includes(WORD_BOUNDARY)) return "w";
  const common = (pattern: RegExp): boolean =>
    units.filter((unit) => pattern.test(unit)).length > units.length / 20;
  if (common(/^▁/)) return "spm";
  if (common(/.@@$/)) return "bpe";
  if (common(/^\+./)) return common(/.\+$/) ? "both" : "left";
  if (common(/.\+$/)) return "right";
  return common(/.#$/) ? "hash" : undefined;
}
