/** Aligns two transcripts that may have alternatives and optional words, with the costs and ties of NIST's sclite. */
import type { AlignedPair } from "../../base/math/edits.js";
import type { Item } from "../../recognize/transcripts/notation.js";

const SUBSTITUTION = 4;
const GAP = 3;
const OPTIONAL_GAP = 2;
/** Of two equal paths, the one without an empty alternative wins. Sums are in single precision, as sclite's are. */
const EMPTY_GAP = Math.fround(0.001);

/** A word, an empty alternative, or the place where two alternatives meet. The nodes before it have lower numbers. */
interface Node {
  word: string;
  id: number;
  /** The cost of pairing it with nothing. */
  gap: number;
  before: number;
  /** The end of the second alternative where two meet, and otherwise -1. */
  orBefore: number;
}

/** How a cell of the table was reached. */
const STEP = { pair: 0, skipReference: 1, skipHypothesis: 2, otherReference: 3, otherHypothesis: 4 };

export function alignAsSclite(
  reference: Item[],
  hypothesis: Item[],
  idOf: (word: string) => number,
): AlignedPair[] {
  const [said, heard] = [networkOf(reference, idOf), networkOf(hypothesis, idOf)];
  const steps = cheapestSteps(said, heard);
  const pairs: AlignedPair[] = [];
  for (let i = said.length - 1, j = heard.length - 1; i > 0 || j > 0;) {
    const [a, b, step] = [said[i], heard[j], steps[i * heard.length + j]];
    if (step === STEP.otherReference) i = a.orBefore;
    else if (step === STEP.otherHypothesis) j = b.orBefore;
    else if (step === STEP.skipReference) {
      if (a.word) pairs.push({ edit: a.gap === GAP ? "D" : "C", reference: a.word, hypothesis: "" });
      i = a.before;
    } else if (step === STEP.skipHypothesis) {
      if (b.word) pairs.push({ edit: b.gap === GAP ? "I" : "C", reference: "", hypothesis: b.word });
      j = b.before;
    } else {
      pairs.push({ edit: a.id === b.id ? "C" : "S", reference: a.word, hypothesis: b.word });
      [i, j] = [a.before, b.before];
    }
  }
  return pairs.reverse();
}

/** Node 0 is the start, and the last node is the end. */
function networkOf(transcript: Item[], idOf: (word: string) => number): Node[] {
  const nodes: Node[] = [];
  const add = (word: string, gap: number, before: number, orBefore = -1): number =>
    nodes.push({ word, id: word ? idOf(word) : 0, gap, before, orBefore }) - 1;
  const addChoice = (alternatives: Item[][], start: number): number => {
    let met = -1;
    for (const items of alternatives) {
      const end = items.length ? addItems(items, start) : add("", EMPTY_GAP, start);
      met = met < 0 ? end : add("", 0, met, end);
    }
    return met;
  };
  const addItems = (items: Item[], start: number): number =>
    items.reduce((last: number, item) => {
      if (typeof item === "string") return add(item, GAP, last);
      return "optional" in item ? add(item.optional, OPTIONAL_GAP, last) : addChoice(item.alternatives, last);
    }, start);
  addItems(transcript, add("", 0, -1));
  return nodes;
}

/** Keeps a row of costs only while a later node needs it. */
function cheapestSteps(said: Node[], heard: Node[]): Uint8Array {
  const width = heard.length;
  const steps = new Uint8Array(said.length * width);
  const lastUse = new Int32Array(said.length);
  said.forEach(({ before, orBefore }, i) => {
    for (const earlier of [before, orBefore]) if (earlier >= 0) lastUse[earlier] = i;
  });
  const rows: Float32Array[] = [];
  const spare: Float32Array[] = [];
  const unreachable = new Float32Array(width).fill(Infinity);
  said.forEach((node, i) => {
    const row = (rows[i] = spare.pop() ?? new Float32Array(width));
    const rowSteps = steps.subarray(i * width, (i + 1) * width);
    if (node.orBefore >= 0) meetRows(rows[node.before], rows[node.orBefore], row, rowSteps);
    else fillRow(node, heard, i ? rows[node.before] : unreachable, row, rowSteps);
    for (const earlier of [node.before, node.orBefore]) if (lastUse[earlier] === i) spare.push(rows[earlier]);
  });
  return steps;
}

function meetRows(first: Float32Array, second: Float32Array, row: Float32Array, steps: Uint8Array): void {
  for (let j = 0; j < row.length; j++) {
    row[j] = Math.min(first[j], second[j]);
    steps[j] = second[j] < first[j] ? STEP.otherReference : STEP.skipReference;
  }
}

function fillRow(a: Node, heard: Node[], above: Float32Array, row: Float32Array, steps: Uint8Array): void {
  row[0] = a.before < 0 ? 0 : above[0] + a.gap;
  steps[0] = STEP.skipReference;
  const isWord = a.word !== "";
  for (let j = 1; j < row.length; j++) {
    const { before, orBefore, gap, id } = heard[j];
    if (orBefore >= 0) {
      row[j] = Math.min(row[before], row[orBefore]);
      steps[j] = row[orBefore] < row[before] ? STEP.otherHypothesis : STEP.skipHypothesis;
      continue;
    }
    const paired =
      isWord && gap > EMPTY_GAP ? Math.fround(above[before] + (a.id === id ? 0 : SUBSTITUTION)) : Infinity;
    const deleted = Math.fround(above[j] + a.gap);
    const inserted = Math.fround(row[before] + gap);
    if (paired <= deleted && paired <= inserted) {
      row[j] = paired;
      steps[j] = STEP.pair;
    } else {
      row[j] = deleted < inserted ? deleted : inserted;
      steps[j] = deleted < inserted ? STEP.skipReference : STEP.skipHypothesis;
    }
  }
}
