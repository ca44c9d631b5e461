/** The files that Kaldi leaves beside an n-best list, by the names of `nbest-to-linear`'s users and of `rnnlmrescore.sh`. */
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { type LineOptions, forEachLine } from "../../system/io/lines.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { isScore } from "./lines.js";
import type { NbestLine } from "./nbest-lines.js";
import { KALDI_ACOUSTIC_SCALE } from "./recognizer-weights.js";

const COST_FILES = {
  acoustic: ["ac_cost", "acwt"],
  language: ["lm_cost", "lmwt.withlm"],
  graph: ["lmwt.nolm"],
} as const;
/** Of each cost in the first pass's total. The graph's is a part of the language cost. */
const SCALES = { acoustic: KALDI_ACOUSTIC_SCALE, language: 1, graph: 0 };

export const COST_FILE_NAMES: string[] = Object.values(COST_FILES).flat();

/** Whether `file` holds costs or alignments, or the numbered form of a list that is among `all` in words. */
export function isBesideList(file: string, all: Set<string>): boolean {
  const name = basename(file);
  if (name === "words") return all.has(join(dirname(file), "words_text"));
  return /^(ac_cost|lm_cost|acwt|lmwt\..+|ali)$/.test(name);
}

export function refuseNumberedWords(lines: NbestLine[], file: string): void {
  const tokens = lines.flatMap(({ tokens }) => tokens);
  if (
    !/^words$|\.(int|tra)$/.test(basename(file)) ||
    !tokens.length ||
    !tokens.every((token) => /^\d+$/.test(token))
  )
    return;
  throw inputError(
    "wrong-kind",
    "the words of this list are still Kaldi's numbers",
    'Write them out with "utils/int2sym.pl -f 2- words.txt" to a file beside it named words_text',
    { file },
  );
}

export async function addCosts(lines: NbestLine[], folder: string, options: LineOptions): Promise<void> {
  for (const kind of ["acoustic", "language", "graph"] as const) {
    const file = COST_FILES[kind].map((name) => join(folder, name)).find((path) => existsSync(path));
    if (file === undefined) continue;
    const costs = new Map<string, number>();
    const add = (text: string, place: Place): void => {
      const [id, cost, more] = splitAtSpaces(text);
      if (!isScore(cost) || more !== undefined)
        throw inputError("malformed-line", `${quote(text)} is not a cost`, 'Write "id-1 7.25"', place);
      costs.set(id, Number(cost));
    };
    await forEachLine(file, add, options);
    for (const line of lines) {
      const cost = costs.get(line.before[0]);
      if (cost === undefined)
        throw inputError(
          "unmatched-id",
          `${quote(line.before[0])} has no cost`,
          "Give one for each hypothesis",
          { file },
        );
      line[kind] = -cost;
      line.score = (line.score ?? 0) - cost * SCALES[kind];
    }
  }
}
