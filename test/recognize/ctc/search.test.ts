import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Random } from "../../../src/base/math/random.js";
import { estimate, loadDecoder } from "../../../src/index.js";
import { Marking } from "../../../src/morphs/markers/mark.js";
import { MARKERS } from "../../../src/morphs/markers/styles.js";
import { captured, stream } from "../../support/files.js";
import { parseArpa } from "../../support/naive.js";

const MORPHS = ["a", "b", "ab", "ba", "aab"];
const [LM_WEIGHT, PENALTY] = [0.7, 0.3];

function splitsOf(word) {
  if (word === "") return [[]];
  return MORPHS.filter((morph) => word.startsWith(morph)).flatMap((morph) =>
    splitsOf(word.slice(morph.length)).map((rest) => [morph, ...rest]),
  );
}

function tokensOf(words, marking) {
  const tokens = words.length ? [...marking.opening] : [];
  for (const morphs of words) marking.markWord(morphs, tokens);
  return tokens;
}

async function modelFor(marking) {
  const random = new Random(3);
  const some = (most, make) => Array.from({ length: 1 + random.below(most) }, make);
  const sentence = () =>
    tokensOf(
      some(3, () => some(4, () => MORPHS[random.below(5)])),
      marking,
    ).join(" ");
  return captured((sink) =>
    estimate(stream(Array.from({ length: 150 }, sentence).join("\n")), sink, { order: 3 }),
  );
}

/** Every path of labels, summed by the text that it spells, and every split of each text. */
function enumerate(frames, spellings, naive, marking) {
  const texts = new Map();
  const walk = (frame, last, spelled, probability) => {
    if (frame === frames.length) {
      const text = spelled.split(" ").filter(Boolean).join(" ");
      return texts.set(text, (texts.get(text) ?? 0) + probability);
    }
    const total = frames[frame].reduce((sum, logit) => sum + Math.exp(logit), 0);
    frames[frame].forEach((logit, label) =>
      walk(
        frame + 1,
        label,
        label === last ? spelled : spelled + spellings[label],
        (probability * Math.exp(logit)) / total,
      ),
    );
  };
  walk(0, -1, "", 1);
  const ways = (words) =>
    words.length
      ? splitsOf(words[0]).flatMap((split) => ways(words.slice(1)).map((rest) => [split, ...rest]))
      : [[]];
  return [...texts]
    .map(([text, probability]) => {
      const words = text.split(" ").filter(Boolean);
      const language =
        Math.LN10 * Math.max(...ways(words).map((way) => naive.scoreSentence(tokensOf(way, marking))));
      return { text, score: Math.log(probability) + LM_WEIGHT * language - PENALTY * words.length };
    })
    .sort((a, b) => b.score - a.score);
}

describe.each(MARKERS)("with an unlimited beam and the marker %s", (marker) => {
  it.each([
    ["letters", ["<pad>", "|", "a", "b"], ["", " ", "a", "b"]],
    ["pieces", ["<blk>", "▁a", "a", "b", "ab"], ["", " a", "a", "b", "ab"]],
  ])("the search over %s equals an enumeration of all paths", async (_, labels, spellings) => {
    const marking = new Marking(marker);
    const arpa = await modelFor(marking);
    const naive = parseArpa(arpa);
    const options = { labels, marker, beam: 1e6, nbest: 4, lmWeight: LM_WEIGHT, insertionPenalty: PENALTY };
    const decoder = await loadDecoder(stream(arpa), options);
    const logit = fc.integer({ min: 1, max: 6000 }).map((value) => -value / 1000);
    const frame = fc.array(logit, { minLength: labels.length, maxLength: labels.length });
    fc.assert(
      fc.property(fc.array(frame, { maxLength: 9 - labels.length }), (frames) => {
        const expected = enumerate(frames, spellings, naive, marking);
        const { nbest } = decoder.decode(Float64Array.from(frames.flat()));
        expect(nbest).toHaveLength(Math.min(4, expected.length));
        nbest.forEach(({ text, score }, at) => {
          expect(score).toBeCloseTo(expected[at].score, 4);
          expect(score).toBeCloseTo(expected.find((other) => other.text === text).score, 4);
        });
      }),
      { numRuns: 15 },
    );
  });
});
