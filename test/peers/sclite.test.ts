import { describe, expect, it } from "vitest";
import { Random } from "../../src/base/math/random.js";
import { wer } from "../../src/index.js";
import { output, scratch } from "../support/files.js";

const file = scratch();
const PAIRS = 500;

/** Makes references in NIST's notation, and what a recognizer might hear for them. Few words make many ties. */
function generator(seed, vocabulary, errorRate) {
  const random = new Random(seed);
  const below = (limit) => random.below(limit);
  const chance = (share) => random.next() < share;
  const word = () => `w${below(vocabulary)}`;
  const phrase = (length, depth) => {
    const parts = Array.from({ length }, () => item(depth));
    return {
      written: parts.map(({ written }) => written).join(" "),
      said: parts.flatMap(({ said }) => said),
    };
  };
  const item = (depth) => {
    if (depth < 2 && chance(0.15)) {
      const choices = Array.from({ length: 2 + below(2) }, () => phrase(1 + below(2), depth + 1));
      if (chance(0.4)) choices.splice(below(choices.length + 1), 0, { written: "@", said: [] });
      return {
        written: `{ ${choices.map(({ written }) => written).join(" / ")} }`,
        said: choices[below(choices.length)].said,
      };
    }
    const own = word();
    if (chance(0.12)) return { written: `(${own})`, said: chance(0.5) ? [own] : [] };
    return { written: chance(0.1) ? own.toUpperCase() : own, said: [own] };
  };
  const misheard = (own) => (chance(errorRate) ? [[], [word()], [word()], [own, word()]][below(4)] : [own]);
  const pair = () => {
    const { written, said } = phrase(1 + below(14), 0);
    return { written, heard: said.flatMap(misheard) };
  };
  return { below, chance, word, pair };
}

function trnFiles({ pair }, hypothesisOf = ({ heard }) => heard.join(" ")) {
  const pairs = Array.from({ length: PAIRS }, pair);
  const lines = (textOf) => pairs.map((own, at) => `${textOf(own)} (s-${at})\n`).join("");
  return [`;; a comment\n${lines(({ written }) => written)}`, lines(hypothesisOf)];
}

/** Two channels, gaps, overlaps, ignored stretches, and words that stray over a segment's edge or sit on it. */
function timedFiles({ below, chance, word, pair }) {
  const [stm, ctm] = [[';; LABEL "O" "Overall" "All"'], []];
  const seconds = (hundredths) => (hundredths / 100).toFixed(2);
  for (let channel = 0; channel < PAIRS / 25; channel++) {
    const track = `r${String(channel >> 1).padStart(2, "0")} ${"AB"[channel & 1]}`;
    let [now, lastStart] = [100, -1];
    const hear = (start, text) => {
      lastStart = Math.max(start, lastStart + 1);
      ctm.push(`${track} ${seconds(lastStart)} ${seconds(10 + 10 * below(4))} ${text} 0.9`);
    };
    for (let segment = 0; segment < 25; segment++) {
      const { written, heard } = pair();
      const end = now + 30 * heard.length + 40 - 10 * below(2);
      const text = chance(0.1) ? "IGNORE_TIME_SEGMENT_IN_SCORING" : written;
      stm.push(`${track} s${below(3)} ${seconds(now)} ${seconds(end)} ${chance(0.7) ? "<O> " : ""}${text}`);
      heard.forEach((text, at) => hear(now + 30 * at + 10 * below(5), text));
      now = end + [0, 0, 200, -20][below(4)];
      if (chance(0.2)) hear(end + 50, word());
    }
  }
  return [stm, ctm].map((lines) => `${lines.join("\n")}\n`);
}

function sclite(reference, hypothesis, [referenceFormat, format]) {
  const files = ["-r", file.with(reference), referenceFormat, "-h", file.with(hypothesis), format];
  const ids = format === "trn" ? ["-i", "rm"] : [];
  const report = output("sctk", ["sclite", ...files, ...ids, "-D", "-o", "rsum", "stdout"]);
  const [, words, , substitutions, deletions, insertions] = /\| *Sum .*/
    .exec(report)[0]
    .match(/\d+/g)
    .map(Number);
  return { words, substitutions, deletions, insertions };
}

describe.each([
  [1, 300, 0.15],
  [2, 20, 0.4],
  [3, 4, 0.8],
])("wer counts as sclite -D does (seed %i, %i words, %f misheard)", (...setting) => {
  const scored = (reference, hypothesis, options) =>
    wer(file.with(reference), file.with(hypothesis), options);

  it("for trn with alternatives and optional words", async () => {
    const texts = trnFiles(generator(...setting));
    expect(await scored(...texts, { format: "trn" })).toMatchObject(sclite(...texts, ["trn", "trn"]));
  });

  it("where the output has them too", async () => {
    const source = generator(...setting);
    const texts = trnFiles(source, () => source.pair().written);
    expect(await scored(...texts, { format: "trn" })).toMatchObject(sclite(...texts, ["trn", "trn"]));
  });

  it("for plain trn, when asked to", async () => {
    const source = generator(...setting);
    const texts = [0, 1].map(() => trnFiles(source)[1]);
    const score = await scored(...texts, { format: "trn", scliteCosts: true });
    expect(score).toMatchObject(sclite(...texts, ["trn", "trn"]));
  });

  it("for STM and CTM, whose lines it takes in any order", async () => {
    const texts = timedFiles(generator(...setting));
    const reversed = texts.map((text) => text.split("\n").reverse().join("\n"));
    expect(await scored(...reversed, { format: "ctm" })).toMatchObject(sclite(...texts, ["stm", "ctm"]));
  });
});
