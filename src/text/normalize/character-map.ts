/** Applies the normalization table that a SentencePiece model carries. */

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
export function isCharacterTable(table: Buffer): boolean {
  return table.length > 4 && table.readUInt32LE() % 4 === 0 && table.readUInt32LE() < table.length - 4;
}

export class CharacterMap {
  /** A double array over UTF-8 bytes, in the 32-bit units of Darts-clone. */
  private readonly units: Int32Array;
  private readonly replacements: Buffer;
  private readonly kept: Buffer[];

  constructor({ table, kept }: CharacterMapData) {
    const bytes = Buffer.from(table, "base64");
    const size = bytes.readUInt32LE();
    this.units = new Int32Array(size / 4).map((_, at) => bytes.readInt32LE(4 + 4 * at));
    this.replacements = bytes.subarray(4 + size);
    this.kept = kept.map((symbol) => Buffer.from(symbol)).sort((a, b) => b.length - a.length);
  }

  /** From left to right, the longest rule that fits is applied. */
  apply(text: string): string {
    const bytes = Buffer.from(text);
    const kept = this.kept.filter((symbol) => bytes.includes(symbol));
    let result = "";
    let copied = 0;
    for (let at = 0; at < bytes.length;) {
      const symbol = kept.find((symbol) => symbol.equals(bytes.subarray(at, at + symbol.length)));
      const rule = symbol ? undefined : this.longestRule(bytes, at);
      if (rule) {
        result += bytes.toString("utf8", copied, at) + this.replacementAt(rule.offset);
        at = copied = rule.end;
      } else at += symbol?.length ?? 1;
    }
    return result + bytes.toString("utf8", copied);
  }

  private longestRule(bytes: Buffer, start: number): { end: number; offset: number } | undefined {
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
    return rest.toString("utf8", 0, Math.max(rest.indexOf(0), 0));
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
