import { type Place, inputError } from "../../io/errors.js";
import type { Spelling } from "../../text/spelling.js";
import { CATEGORIES, type FlatcatModel } from "../methods/flatcat/categories.js";
import { AnalysedCorpus } from "../methods/flatcat/corpus.js";
import { rounded } from "../methods/flatcat/index.js";
import { type SegmentedWord, parseSegmentations } from "./morfessor.js";

const TAG = new RegExp(`/(${CATEGORIES.join("|")})$`);
const DEFAULT_PERPLEXITY_THRESHOLD = 100;

export function isTagged(words: SegmentedWord[]): boolean {
  return words.every(({ morphs }) => morphs.every((morph) => TAG.test(morph)));
}

export async function modelOfArchive(bytes: Buffer, spelling: Spelling, place: Place): Promise<FlatcatModel> {
  const members = (await import("nanotar")).parseTar(bytes);
  const linesOf = (name: string): string[] | undefined =>
    members.find((member) => member.name.replace(/^\.\//, "") === name)?.text.split("\n");
  const words = parseSegmentations(linesOf("analysis") ?? [], place);
  if (words.length === 0 || !isTagged(words))
    throw inputError("the archive has no tagged analysis", "Give one that flatcat-train wrote", place);
  return modelOfTagged(
    words,
    spelling,
    new Map(linesOf("params")?.map((line) => line.split(":\t") as [string, string])),
  );
}

export function modelOfTagged(
  words: SegmentedWord[],
  spelling: Spelling,
  params = new Map<string, string>(),
): FlatcatModel {
  const number = (key: string): number | undefined =>
    Number.isFinite(Number(params.get(key))) ? Number(params.get(key)) : undefined;
  const corpus = new AnalysedCorpus(spelling, {
    perplexityThreshold: number("perplexity-threshold") ?? DEFAULT_PERPLEXITY_THRESHOLD,
    perplexitySlope: number("perplexity-slope"),
    prefixThreshold: number("pre-perplexity-threshold"),
    prefixSlope: number("pre-perplexity-slope"),
    lengthThreshold: number("length-threshold"),
    lengthSlope: number("length-slope"),
    leastNeighbour: number("min-perplexity-length"),
  });
  corpus.words = words.map(({ morphs, count }) =>
    corpus.analysisOf(
      morphs.map((morph) => morph.replace(TAG, "")),
      count,
      morphs.map((morph) => CATEGORIES.indexOf(TAG.exec(morph)![1])),
    ),
  );
  return rounded(corpus.estimate());
}
