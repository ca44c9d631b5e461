// What a service needs beside few errors: honest confidences, prompt streams, and boosted words.
import { bootstrapInterval } from "../../dist/src/base/math/statistics.js";
import { alignWords } from "../../dist/src/evaluate/metrics/align-words.js";
import { linesOf } from "../measure.js";

const BINS = 10;
/** In frames of 20 ms. */
const CHUNK = 10;
export const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** The expected calibration error (Naeini et al. 2015): how far confidence is from accuracy, over bins of confidence. */
export function calibrationError(words) {
  const gaps = new Float64Array(BINS);
  for (const { confidence, isRight } of words)
    gaps[Math.min(Math.floor(confidence * BINS), BINS - 1)] += confidence - isRight;
  return gaps.reduce((total, gap) => total + Math.abs(gap), 0) / words.length;
}

/** Plays all utterances as one stream. A word's lag runs from its last frame to the end of the chunk that made it stable. */
export function streamLags(decoder, arrays, width) {
  const [stream, lags] = [decoder.stream(), []];
  let frames = 0;
  for (const values of arrays)
    for (let start = 0; start < values.length; start += CHUNK * width) {
      const chunk = values.subarray(start, start + CHUNK * width);
      frames += chunk.length / width;
      for (const { end } of stream.push(chunk).newWords) lags.push(frames * 0.02 - end);
    }
  lags.sort((a, b) => a - b);
  return [0.5, 0.95].map((share) => lags[Math.floor(share * lags.length)]);
}

/** Each line has an id, its rare words, and its list. */
export function readBiasing(file) {
  return new Map(linesOf(file).map((line) => [line.split("\t")[0], line.split("\t")[2].split(" ")]));
}

/** By utterance, the errors and words on the list and off it. An insertion counts by the inserted word (Le et al. 2021). */
export function biasedErrors(texts, references, lists) {
  return [...references].map(([id, truth]) => {
    const counts = { listed: [0, 0], other: [0, 0] };
    for (const { edit, reference, hypothesis } of alignWords(
      truth.split(" "),
      texts[id].split(" ").filter(Boolean),
      "equal",
    )) {
      const count = counts[lists.get(id).includes(reference || hypothesis) ? "listed" : "other"];
      count[0] += edit !== "C";
      count[1] += edit !== "I";
    }
    return counts;
  });
}

export function describeBiasing(before, after) {
  return ["listed", "other"].map((kind) => {
    const [old, fresh, words] = [
      before.map((row) => row[kind][0]),
      after.map((row) => row[kind][0]),
      before.map((row) => row[kind][1]),
    ];
    const sum = (counts) => counts.reduce((total, count) => total + count);
    const [low, high] = bootstrapInterval(
      old.map((count, at) => count - fresh[at]),
      old,
    );
    return `${kind} words: ${sum(old)} errors become ${sum(fresh)} of ${sum(words)}, ${percent(1 - sum(fresh) / sum(old))} fewer (${percent(low)} to ${percent(high)})`;
  });
}
