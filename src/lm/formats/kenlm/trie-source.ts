/** Lists the n-grams of KenLM's trie. */
import { type Control, Meter } from "../../../base/control.js";
import { sum } from "../../../base/math/arrays.js";
import type { NgramSource } from "../../model/ngram-source.js";
import { addUnits } from "../../model/vocabulary.js";
import { damagedError } from "./header.js";
import { type KenlmFile, unitsOf } from "./read.js";
import { levelsOf } from "./trie-level.js";

/** An n-gram's line is its number among those listed. */
export function trieSource(file: KenlmFile, control: Control): NgramSource {
  const { name, counts, words } = file;
  const units = unitsOf(file);
  return {
    name,
    async list(table, visitor): Promise<void> {
      const levels = levelsOf(file);
      const idOfWord = new Int32Array(counts[0]).fill(-1);
      addUnits(table, units).forEach((id, unit) => {
        if (idOfWord[words[unit]] < 0) idOfWord[words[unit]] = id;
      });
      const meter = new Meter(control, "unpacking the trie", "n-grams", sum(counts));
      const ids = new Int32Array(counts.length);
      let line = 0;
      const visit = (order: number, length: number, entry: number, word: number): void => {
        const level = levels[length - 1];
        if (!((ids[order - length] = idOfWord[word] ?? -1) >= 0)) throw damagedError(name);
        if (length === order) {
          const [logProb, backoff] = [level.logProb(entry), level.backoff(entry)];
          if (Number.isNaN(logProb + backoff)) throw damagedError(name);
          return visitor.ngram(order, ids, logProb, backoff, ++line);
        }
        const [start, end] = [level.firstChild(entry), level.firstChild(entry + 1)];
        if (start < 0 || start > end || end > counts[length]) throw damagedError(name);
        for (let child = start; child < end; child++)
          visit(order, length + 1, child, levels[length].word(child));
      };
      visitor.header?.(counts);
      for (let order = 1, reported = 0; order <= counts.length; order++) {
        for (let word = 0; word < counts[0]; word++) {
          visit(order, 1, word, word);
          if (line - reported < 1 << 18) continue;
          await meter.pause(line - reported);
          reported = line;
        }
      }
    },
  };
}
