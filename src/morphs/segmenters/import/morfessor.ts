import type { Place } from "../../../base/diagnostics.js";
import { inputError, quote } from "../../../base/errors.js";
import type { BaselineModel } from "../methods/baseline/model.js";
import type { MorphCounts } from "../viterbi.js";

/** Morfessor's decoder never uses a longer one. */
const LONGEST_MORPH = 30;
const MOST_MORPHS = 1000;

export interface SegmentedWord {
  count: number;
  morphs: string[];
}

export interface NumberedWord extends SegmentedWord {
  line: number;
}

/** Lines like `1 talo + ssa`. */
export function parseSegmentations(lines: string[], { file }: Place): NumberedWord[] {
  let total = 0;
  const words = lines.flatMap((text, at) => {
    if (text.trim() === "" || text.startsWith("#")) return [];
    const place = { file, line: at + 1 };
    const [, count, analysis] = /^(\d+) (.*)$/s.exec(text.trimEnd()) ?? [];
    const morphs = analysis?.split(" + ");
    if (!morphs?.every((morph) => /^\S+$/.test(morph)))
      throw inputError(
        "malformed-line",
        `${quote(text)} is not a line of a Morfessor model`,
        'Write "count morph + morph"',
        place,
      );
    if (morphs.length > MOST_MORPHS)
      throw inputError(
        "over-limit",
        `the line has over ${MOST_MORPHS} morphs`,
        "Put one word on a line",
        place,
      );
    if (!Number.isSafeInteger((total += Number(count) * morphs.length)))
      throw inputError("over-limit", "the counts are too large to add up", "Check this line's count", place);
    return { count: Number(count), morphs, line: place.line };
  });
  if (words.length > 0 && total === 0)
    throw inputError("empty-input", "every count is zero", "Give each word a count of at least 1", { file });
  return words;
}

export function* segmentationLines(words: SegmentedWord[]): Generator<string> {
  yield "# Morfessor segmentations from morphlm";
  for (const { count, morphs } of words) yield `${count} ${morphs.join(" + ")}`;
}

/**
 * The lexicon that Morfessor itself gets from a text model. It stores each word as a right-branching tree whose
 * nodes all words share, so a later line can change the split of an earlier one.
 */
export function modelOfSegmentations(words: SegmentedWord[], place: Place): BaselineModel {
  const nodes = new Map<string, { count: number; cut: number }>();
  const add = (root: string, change: number): void => {
    for (let pending = [root], text; (text = pending.pop()) !== undefined;) {
      const node = nodes.get(text) ?? { count: 0, cut: 0 };
      node.count += change;
      if (node.count === 0) nodes.delete(text);
      else nodes.set(text, node);
      if (node.cut) pending.push(text.slice(node.cut), text.slice(0, node.cut));
    }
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
    place,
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
      "wrong-kind",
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
  return modelOf(morphs, words, typeof weight === "number" && weight > 0 ? weight : 1, place);
}

function modelOf(all: MorphCounts, words: number, corpusWeight: number, place: Place): BaselineModel {
  const morphs = all.filter(([morph]) => [...morph].length <= LONGEST_MORPH && /^\S+$/.test(morph));
  if (morphs.length === 0)
    throw inputError(
      "empty-input",
      "this Morfessor model has no morphs of letters",
      "Give one that was trained on words",
      place,
    );
  return { corpusWeight, words, morphs };
}
