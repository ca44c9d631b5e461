/** Finds the compounds that a recognizer split, and the words that it joined. */
import { entryOf } from "../../base/math/arrays.js";
import type { AlignedPair } from "../../base/math/edits.js";
import { alignWords, type Costs } from "./align-words.js";
import { countErrors } from "./error-rates.js";

export interface CompoundErrors {
  /** One word of the reference came out as several. */
  split: number;
  /** Several came out as one. */
  joined: number;
}

const MOST_PARTS = 4;

/** A gap between digits stays, as `1 5` is not `15`. */
const closedUp = (words: string[]): string => words.join(" ").replace(/(?<!\d)[ -]|[ -](?!\d)/g, "");

/** Adds to `found`, and returns the alignment in which those words count as right. */
export function forgiveCompounds(pairs: AlignedPair[], costs: Costs, found: CompoundErrors): AlignedPair[] {
  const forgiven: AlignedPair[] = [];
  for (let start = 0, end = 0; start < pairs.length; start = end) {
    while (end < pairs.length && pairs[end].edit !== "C") end++;
    const run = pairs.slice(start, (end = Math.max(end, start + 1)));
    for (const pair of run.length > 1 ? forgiveInRun(run, costs, found) : run) forgiven.push(pair);
  }
  return forgiven;
}

/** `run` has only errors. */
function forgiveInRun(run: AlignedPair[], costs: Costs, found: CompoundErrors): AlignedPair[] {
  const [right, heard] = (["reference", "hypothesis"] as const).map((side) =>
    run.map((pair) => pair[side]).filter(Boolean),
  );
  const spans = new Map<string, [start: number, length: number][]>();
  for (let start = 0; start < heard.length; start++)
    for (let length = 1; length <= Math.min(MOST_PARTS, heard.length - start); length++)
      entryOf(spans, closedUp(heard.slice(start, start + length)), () => []).push([start, length]);

  const [pieces, counts] = [[] as AlignedPair[][], { split: 0, joined: 0 }];
  let [rightDone, heardDone] = [0, 0];
  for (let at = 0; at < right.length; at = Math.max(at + 1, rightDone))
    for (let parts = 1; parts <= Math.min(MOST_PARTS, right.length - at); parts++) {
      const words = right.slice(at, at + parts);
      const span = spans
        .get(closedUp(words))
        ?.find(([start, length]) => start >= heardDone && (parts === 1) !== (length === 1));
      if (!span) continue;
      pieces.push(alignWords(right.slice(rightDone, at), heard.slice(heardDone, span[0]), costs));
      pieces.push(words.map((word) => ({ edit: "C", reference: word, hypothesis: word })));
      counts[parts === 1 ? "split" : "joined"]++;
      [rightDone, heardDone] = [at + parts, span[0] + span[1]];
      break;
    }
  if (pieces.length === 0) return run;
  const mended = [...pieces.flat(), ...alignWords(right.slice(rightDone), heard.slice(heardDone), costs)];
  // The same letters far apart are chance.
  if (countErrors(mended).errors >= run.length) return run;
  found.split += counts.split;
  found.joined += counts.joined;
  return mended;
}
