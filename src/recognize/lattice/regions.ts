/** Error region analysis (Hirsimäki and Kurimo 2009): where two paths differ, and which model preferred the wrong one. */
import { sum } from "../../base/math/arrays.js";
import { editDistance } from "../../base/math/edits.js";
import { type Blame, blameFor } from "../transcripts/rescore.js";

/** A link of a path. `language` is weighted, and has the penalties. */
export interface PathStep {
  token: string;
  /** What it adds to the sentence, with a space before a word. */
  text: string;
  /** Equal for two steps that cover the same stretch of speech with the same history. */
  span: string;
  start: number;
  end: number;
  acoustic: number;
  language: number;
}

export interface TokenRange {
  text: string;
  acoustic: number;
  language: number;
}

export interface Region {
  start: number;
  end: number;
  blame: Blame;
  letterErrors: number;
  hypothesis: TokenRange;
  reference: TokenRange;
}

/** Steps match if their tokens, spans and scores do, so a region runs on until the model's histories meet again. */
export function findRegions(hypothesis: PathStep[], reference: PathStep[]): Region[] {
  const keyOf = ({ token, text, span, acoustic, language }: PathStep): string =>
    [token, text, span, acoustic.toFixed(4), language.toFixed(4)].join("|");
  const places = new Map(reference.map((step, at) => [keyOf(step), at]));
  const regions: Region[] = [];
  let [heardFrom, rightFrom] = [0, 0];
  for (let at = 0; at <= hypothesis.length; at++) {
    const match = at < hypothesis.length ? (places.get(keyOf(hypothesis[at])) ?? -1) : reference.length;
    if (match < rightFrom) continue;
    if (at > heardFrom || match > rightFrom)
      regions.push(regionOf(hypothesis.slice(heardFrom, at), reference.slice(rightFrom, match)));
    [heardFrom, rightFrom] = [at + 1, match + 1];
  }
  return regions;
}

function regionOf(heard: PathStep[], right: PathStep[]): Region {
  const [hypothesis, reference] = [heard, right].map((steps) => ({
    text: steps.map(({ text }) => text).join(""),
    acoustic: sum(steps.map(({ acoustic }) => acoustic)),
    language: sum(steps.map(({ language }) => language)),
  }));
  const [chosen, wanted] = [hypothesis, reference].map(({ acoustic, language }) => ({
    base: acoustic,
    language,
    words: [],
  }));
  const steps = heard.length > 0 ? heard : right;
  return {
    start: steps[0].start,
    end: steps.at(-1)!.end,
    blame: blameFor(chosen, wanted, { lmWeight: 1, insertionPenalty: 0 }),
    letterErrors: editDistance([...reference.text], [...hypothesis.text]),
    hypothesis,
    reference,
  };
}
