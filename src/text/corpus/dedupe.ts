import { inputError } from "../../base/errors.js";
import { PairIndex } from "../../base/math/pair-index.js";
import { type Block, mapLines } from "../../system/io/lines.js";
import { planResources } from "../../system/threads/resources.js";
import { splitAtSpaces } from "../symbols.js";

/** At its peak, while the index grows. */
const BYTES_PER_LINE = 32;

export function repeatDropper(seen: SeenLines, onRepeat: () => void): (block: Block) => Block {
  return (block) => mapLines(block, (line) => (seen.isRepeat(line) ? (onRepeat(), []) : line));
}

/** Remembers lines by a 64-bit hash: among a hundred million, the chance of any false repeat is 1 in 3,700. */
export class SeenLines {
  private readonly hashes = new PairIndex();
  private readonly budgetBytes: number;

  constructor(memory?: number) {
    this.budgetBytes = planResources(memory, 1).mainBytes;
  }

  /** Whether `line` came before, with any spacing. Empty lines never count as repeats. */
  isRepeat(line: string): boolean {
    const text = splitAtSpaces(line).join(" ").normalize("NFC");
    if (!text) return false;
    let low = 0x811c9dc5;
    let high = 0x9747b28c;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      low = Math.imul(low ^ unit, 0x01000193);
      high = Math.imul(high ^ unit, 0x5bd1e995);
      high ^= high >>> 15;
    }
    const known = this.hashes.size;
    if (known * BYTES_PER_LINE > this.budgetBytes) {
      throw inputError(
        "out-of-memory",
        `'dedupe' needs ${BYTES_PER_LINE} bytes for each distinct line, and ${known} lines fill the memory limit`,
        "Raise 'memory', or drop the repeats first with \"sort -u\"",
      );
    }
    return this.hashes.add(low, high) < known;
  }
}
