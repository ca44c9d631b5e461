import { editDistance } from "../../src/base/math/edits.js";
import { compareLetters } from "../../src/evaluate/metrics/error-rates.js";
import { isUnknownToken } from "../../src/morphs/markers/roles.js";
import type { Lattice } from "../../src/recognize/lattice/lattice.js";
import { REGION_HEADER, regionLine } from "../../src/recognize/lattice/output.js";
import { bestPath } from "../../src/recognize/lattice/paths.js";
import { findRegions } from "../../src/recognize/lattice/regions.js";
import type { Utterance } from "../../src/recognize/lattice/search.js";
import type { Blame, Weights } from "../../src/recognize/transcripts/rescore.js";
import type { Judge } from "../steps/nbest-judge.js";
import type { RescoreSummary } from "./settings.js";

/** The errors before, after and at best, and their regions. */
export class LatticeStatistics {
  readonly regionLines = [REGION_HEADER];
  private readonly counts = { words: 0, before: 0, after: 0, oracle: 0, letters: 0, outside: 0 };
  private readonly regions: Record<Blame, { regions: number; letterErrors: number }> = Object.fromEntries(
    ["acoustic", "language", "both", "search"].map((blame) => [blame, { regions: 0, letterErrors: 0 }]),
  ) as LatticeStatistics["regions"];

  constructor(private readonly judge: Judge) {}

  add({ id, search, before }: Utterance, rescored: Lattice, words: string[], weights: Weights): void {
    const { judge, counts } = this;
    const best = bestPath(rescored, search.scoresOf(rescored, weights)).map((link) => rescored.origin[link]);
    const [reference, bestWords] = [judge.referenceOf(id), search.wordsOn(search.lattice, best)];
    const bound =
      editDistance(reference, bestWords.map(judge.fold)) + bestWords.filter(isUnknownToken).length;
    const found = search.closest(reference, judge.fold, bound, weights);
    // The search knows no alternatives or replacements, and may give up on a huge lattice.
    const errorsOn = (path: number[]): number => judge(id, search.wordsOn(search.lattice, path)).errors;
    const closest = found.length > 0 && errorsOn(found) < errorsOn(best) ? found : best;
    const after = judge(id, words);
    counts.words += after.words;
    counts.after += after.errors;
    counts.before += judge(id, before).errors;
    const unjoined = search.closestGiven(reference, judge.fold, bound);
    counts.oracle += Math.min(errorsOn(closest), unjoined ? judge(id, unjoined).errors : Infinity);
    const { letters, letterErrors } = compareLetters(
      reference,
      search.wordsOn(search.lattice, closest).map(judge.fold),
      true,
    );
    counts.letters += letters;
    counts.outside += letterErrors;
    for (const region of findRegions(search.stepsOn(best, weights), search.stepsOn(closest, weights))) {
      this.regionLines.push(regionLine(id, region));
      this.regions[region.blame].regions += +(region.letterErrors > 0);
      this.regions[region.blame].letterErrors += region.letterErrors;
    }
  }

  summary(withRegions: boolean): Partial<RescoreSummary> {
    const { words, before, after, oracle, letters, outside } = this.counts;
    return {
      ...{ werBefore: before / words, wer: after / words, oracleWer: oracle / words, blame: {} },
      ...(withRegions && { regions: { ...this.regions, letters, letterErrorsOutside: outside } }),
    };
  }
}
