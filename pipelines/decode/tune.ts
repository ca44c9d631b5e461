import type { Control } from "../../src/base/control.js";
import { type Calibration, fitCalibration } from "../../src/recognize/ctc/confidence.js";
import type { Decoded, DecodeSettings } from "../../src/recognize/ctc/recognition.js";
import { DecodingStatistics } from "../../src/recognize/ctc/statistics.js";
import { type Tuned, tuneDecoding } from "../../src/recognize/ctc/tune.js";
import type { Judge } from "../steps/nbest-judge.js";

/** Decodes every utterance with these changes to the settings. */
type Pass = (changes: Partial<DecodeSettings>, stage: string) => AsyncIterable<Decoded>;

/** Tunes the search, decodes with what is best, and fits the confidences to that. What is `given` stays. */
export async function tuneOnReferences(
  pass: Pass,
  ids: string[],
  judge: Judge,
  start: Tuned & Calibration,
  given: Partial<Tuned & Calibration> & Control,
): Promise<{ tuned: Tuned; calibration: Calibration; results: Decoded[] }> {
  const { lmWeight, insertionPenalty, beam } = start;
  const tuned = await tuneDecoding({ lmWeight, insertionPenalty, beam }, given, async (tried) => {
    const tally = new DecodingStatistics(ids, judge);
    for await (const decoded of pass({ ...tried, nbest: 1, keepsAlternatives: false }, "tuning"))
      tally.add(decoded);
    return tally.errors;
  });
  const results: Decoded[] = [];
  for await (const decoded of pass(tuned, "decoding")) results.push(decoded);
  const judged = results.flatMap(({ words }, at) =>
    judge
      .verdictsOn(
        ids[at],
        words.map(({ word }) => word),
      )
      .flatMap((isRight, place) => (isRight === undefined ? [] : { logOdds: words[place].logOdds, isRight })),
  );
  return { tuned, calibration: await fitCalibration(judged, start, given), results };
}
