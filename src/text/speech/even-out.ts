/** Evens out white space and accents, so that the rules for numbers see one spelling of a line. */
import { textOf, utf8Of } from "../../base/bytes.js";
import { splitAtSpaces } from "../symbols.js";

const SPACE = 32;
/** The first bytes of a no-break space or soft hyphen, and of the lowest combining accent. */
const [FIRST_OF_SIGN, FIRST_OF_ACCENT] = [0xc2, 0xcc];
/** The soft hyphen, the word joiner and the direction marks. */
const INVISIBLE = /[\u00ad\u2060\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;

/** The text from `start` to the line feed at `end` as a line of its own, or nothing if it is even already. */
export function evenedOut(bytes: Uint8Array, start: number, end: number): Uint8Array | undefined {
  if (!mayBeUneven(bytes, start, end)) return undefined;
  const text = textOf(bytes, start, end);
  const even = splitAtSpaces(text.replace(INVISIBLE, "")).join(" ").normalize("NFC");
  return even === text ? undefined : utf8Of(`${even}\n`);
}

/** Most lines are ruled out without decoding them. */
function mayBeUneven(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (isDashOrQuote(bytes, at)) continue;
    if (byte < SPACE || byte === FIRST_OF_SIGN || byte >= FIRST_OF_ACCENT) return true;
    if (byte === SPACE && bytes[at + 1] === SPACE) return true;
  }
  return false;
}

/** U+2010 to U+2027, which many lines have. */
function isDashOrQuote(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0xe2 && bytes[at + 1] === 0x80 && bytes[at + 2] >= 0x90 && bytes[at + 2] <= 0xa7;
}
