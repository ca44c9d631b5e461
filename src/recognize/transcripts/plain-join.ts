/** Joins the lines that have nothing but plain morphs and `<w>` as bytes, many times faster than by their tokens. */
import { WORD_BOUNDARY } from "../../morphs/markers/styles.js";

const [SPACE, LINE_FEED] = Buffer.from(" \n");
const [OPENING, LETTER, CLOSING] = Buffer.from(WORD_BOUNDARY);

/** No rule of joining looks at these. The others include every mark, and the first bytes of wide spaces, ties and jamo. */
const IS_PLAIN = Uint8Array.from(
  { length: 256 },
  (_, byte) => +/[A-Za-z0-9':.,\x80-\xbf\xc3-\xe0-]/.test(String.fromCharCode(byte)),
);

export class PlainJoiner {
  lines = 0;
  words = 0;
  /** How much of the target is written. */
  length = 0;

  /** Joins whole lines from `start` on, and returns where the first starts that is not plain. */
  join(bytes: Buffer, start: number, target: Buffer): number {
    let { length: end, words } = this;
    let isOpen = false;
    for (let at = start; at < bytes.length; at++) {
      let byte = bytes[at];
      if (IS_PLAIN[byte] === 1) {
        if (!isOpen) words++;
        isOpen = true;
        do target[end++] = byte;
        while (IS_PLAIN[(byte = bytes[++at])] === 1);
        if (byte === OPENING) break;
      } else if (byte === OPENING && bytes[at + 1] === LETTER && bytes[at + 2] === CLOSING) {
        if (isOpen) target[end++] = SPACE;
        isOpen = false;
        byte = bytes[(at += 3)];
      }
      if (byte === SPACE) continue;
      if (byte !== LINE_FEED) break;
      if (!isOpen && end > this.length) end--;
      target[end++] = LINE_FEED;
      this.length = end;
      this.words = words;
      isOpen = false;
      start = at + 1;
      this.lines++;
    }
    return start;
  }
}
