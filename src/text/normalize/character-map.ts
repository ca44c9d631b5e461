/** Applies the normalization table that a SentencePiece model carries. */
import { startsWith, textOf, utf8Of, viewOf } from "../../base/bytes.js";

/** As a profile stores it. */
export interface CharacterMapData {
  /** The model's `precompiled_charsmap`, in base64. */
  table: string;
  /** The user's own symbols, which are left as they are. */
  kept: string[];
}

/** Far above the longest in Unicode, so that a damaged table cannot blow a text up. */
const LONGEST_REPLACEMENT = 1024;

/** The table is the size of a trie, the trie, and the replacements, each ended by a zero. */
export function isCharacterTable(base64: string): boolean {
  const table = fromBase64(base64);
  const size = table.length > 4 ? viewOf(table).getUint32(0, true) : NaN;
  return size % 4 === 0 && size < table.length - 4;
}

function fromBase64(text: string): Uint8Array {
  const digits = text.replace(/[^A-Za-z\d+/]/g, "");
  const binary = digits.length % 4 === 1 ? "" : atob(digits);
  return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
}

export class CharacterMap {
  /** A double array over UTF-8 bytes, in the 32-bit units of Darts-clone. */
  private readonly units: Int32Array;
  private readonly replacements: Uint8Array;
  private readonly kept: string[];

  constructor({ table, kept }: CharacterMapData) {
    const bytes = fromBase64(table);
    const view = viewOf(bytes);
    const size = view.getUint32(0, true);
    this.units = new Int32Array(size / 4).map((_, at) => view.getInt32(4 + 4 * at, true));
    this.replacements = bytes.subarray(4 + size);
    this.kept = kept.toSorted((a, b) => b.length - a.length);
  }

  /** From left to right, the longest rule that fits is applied. */
  apply(text: string): string {
    const bytes = utf8Of(text);
    const kept = this.kept.filter((symbol) => text.includes(symbol)).map(utf8Of);
    let result = "";
    let copied = 0;
    for (let at = 0; at < bytes.length;) {
      const symbol = kept.find((symbol) => startsWith(bytes, symbol, at));
      const rule = symbol ? undefined : this.longestRule(bytes, at);
      if (rule) {
        result += textOf(bytes, copied, at) + this.replacementAt(rule.offset);
        at = copied = rule.end;
      } else at += symbol?.length ?? 1;
    }
    return result + textOf(bytes, copied);
  }

  private longestRule(bytes: Uint8Array, start: number): { end: number; offset: number } | undefined {
    const { units } = this;
    let rule;
    for (let at = start, node = childrenOf(units[0]); at < bytes.length; at++) {
      const unit = units[(node ^= bytes[at])];
      if ((unit & LABEL) !== bytes[at]) break;
      node ^= childrenOf(unit);
      if (unit & ENDS_KEY) rule = { end: at + 1, offset: units[node] & VALUE };
    }
    return rule;
  }

  private replacementAt(offset: number): string {
    const rest = this.replacements.subarray(offset, offset + LONGEST_REPLACEMENT);
    return textOf(rest, 0, Math.max(rest.indexOf(0), 0));
  }
}

// The fields of a unit. One that holds a value has the top bit set, and so matches no byte.
const VALUE = 0x7fffffff;
const LABEL = ~VALUE | 0xff;
const ENDS_KEY = 1 << 8;
const IS_FAR = 1 << 9;

function childrenOf(unit: number): number {
  return (unit >>> 10) << (unit & IS_FAR ? 8 : 0);
}
