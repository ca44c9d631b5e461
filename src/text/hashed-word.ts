/** Hashes that stand in for strings, as making and looking up a string for each affix would take most of the time. */

const BASE = 0x01000193;

/** The hash of the text that gave `hash`, followed by `text`. */
export function hashOf(text: string, hash = 0): number {
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, BASE) + text.charCodeAt(at)) | 0;
  return hash;
}

/** A word with the hashes of its ends, by their lengths. */
export class HashedWord {
  readonly prefixes = [0];
  readonly suffixes = [0];

  constructor(readonly text: string) {
    for (let at = 0, power = 1; at < text.length; at++, power = Math.imul(power, BASE)) {
      this.prefixes.push((Math.imul(this.prefixes[at], BASE) + text.charCodeAt(at)) | 0);
      this.suffixes.push((this.suffixes[at] + Math.imul(power, text.charCodeAt(text.length - 1 - at))) | 0);
    }
  }
}
