import { type Place, inputError, quote } from "../../io/errors.js";
import type { BaselineModel } from "../methods/baseline/model.js";
import type { MorphCounts } from "../viterbi.js";

/** Morfessor's decoder never uses a longer one. */
const LONGEST_MORPH = 30;

export interface SegmentedWord {
  count: number;
  morphs: string[];
}

/** Lines like `1 talo + ssa`. */
export function parseSegmentations(lines: string[], { file }: Place): SegmentedWord[] {
  return lines.flatMap((text, at) => {
    if (text.trim() === "" || text.startsWith("#")) return [];
    const [, count, analysis] = /^(\d+) (\S+(?: \+ \S+)*)\s*$/.exec(text) ?? [];
    if (analysis !== undefined) return { count: Number(count), morphs: analysis.split(" + ") };
    throw inputError(`${quote(text)} is not a line of a Morfessor model`, 'Write "count morph + morph"', {
      file,
      line: at + 1,
    });
  });
}

export function* segmentationLines(words: SegmentedWord[]): Generator<string> {
  yield "# Morfessor segmentations from morphlm";
  for (const { count, morphs } of words) yield `${count} ${morphs.join(" + ")}`;
}

/**
 * The lexicon that Morfessor itself gets from a text model. It stores each word as a right-branching tree whose
 * nodes all words share, so a later line can change the split of an earlier one.
 */
export function modelOfSegmentations(words: SegmentedWord[]): BaselineModel {
  const nodes = new Map<string, { count: number; cut: number }>();
  const add = (text: string, change: number): void => {
    const node = nodes.get(text) ?? { count: 0, cut: 0 };
    node.count += change;
    if (node.count === 0) nodes.delete(text);
    else nodes.set(text, node);
    if (node.cut) for (const half of [text.slice(0, node.cut), text.slice(node.cut)]) add(half, change);
  };
  let total = 0;
  for (const { count, morphs } of words.filter(({ count }) => count > 0)) {
    let rest = morphs.join("");
    total += count;
    add(rest, count);
    for (const morph of morphs) {
      const uses = nodes.get(rest)!.count;
      add(rest, -uses);
      nodes.set(rest, { count: 0, cut: morph === rest ? 0 : morph.length });
      add(rest, uses);
      rest = rest.slice(morph.length);
    }
  }
  return modelOf(
    [...nodes].filter(([, { cut }]) => !cut).map(([morph, { count }]) => [morph, count]),
    total,
    1,
  );
}

/** A pickled `BaselineModel`. Classes become plain records, and nothing in the file is run. */
export async function modelOfPickle(bytes: Buffer, place: Place): Promise<BaselineModel> {
  const { unpickle } = await import("./pickle.js");
  const model = unpickle(bytes, place);
  const field = (owner: unknown, name: string): unknown =>
    owner instanceof Map ? owner.get(name) : undefined;
  const [analyses, coding] = ["_analyses", "_corpus_coding"].map(
    (name) => field(model, name) ?? field(model, name.slice(1)),
  );
  const [words, weight] = [field(coding, "boundaries"), field(coding, "weight")];
  if (!(analyses instanceof Map) || typeof words !== "number") {
    throw inputError(
      "this pickle is not a Morfessor Baseline model",
      "For FlatCat, give the .tar.gz archive",
      place,
    );
  }
  // A node is its count as a word, its count in all, and where it is split.
  const morphs = [...analyses].flatMap(([morph, node]): MorphCounts => {
    const [, count, cuts] = Array.isArray(node) ? (node as unknown[]) : [];
    const isMorph = !cuts || (Array.isArray(cuts) && cuts.length === 0);
    return typeof morph === "string" && typeof count === "number" && count > 0 && isMorph
      ? [[morph, count]]
      : [];
  });
  return modelOf(morphs, words, typeof weight === "number" && weight > 0 ? weight : 1);
}

function modelOf(morphs: MorphCounts, words: number, corpusWeight: number): BaselineModel {
  return {
    corpusWeight,
    words,
    morphs: morphs.filter(([morph]) => [...morph].length <= LONGEST_MORPH && /^\S+$/.test(morph)),
  };
}
