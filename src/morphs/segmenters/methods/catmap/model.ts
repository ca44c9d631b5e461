/** What a segmenter file stores of Categories-MAP. */
import type { ZodType } from "zod";
import { LONGEST_TRAINING_WORD, type Zod } from "../../segmenter.js";
import { CATEGORIES, type FlatcatModel } from "../flatcat/categories.js";
import { flatcatShape, rounded } from "../flatcat/stored.js";
import type { NestedCorpus } from "./corpus.js";

export type PartsRow = [
  morph: string,
  first: string,
  firstCategory: string,
  second: string,
  secondCategory: string,
];

export interface CatmapModel extends FlatcatModel {
  /** Of the morphs that are made of two others. */
  parts: PartsRow[];
  /** Non-morphemes do not merge across these. */
  forceSplit: string;
}

export function modelOf(corpus: NestedCorpus, forceSplit: string): CatmapModel {
  const hmm = rounded(corpus.estimate());
  const { texts } = corpus;
  const parts = corpus.entries.flatMap((morph): PartsRow[] => {
    if (!corpus.parts.has(morph)) return [];
    const { morphs, categories } = corpus.parts.get(morph)!;
    return [
      [
        texts[morph],
        texts[morphs[0]],
        CATEGORIES[categories[0]],
        texts[morphs[1]],
        CATEGORIES[categories[1]],
      ],
    ];
  });
  return { ...hmm, parts, forceSplit };
}

export function catmapSchema(z: Zod): ZodType<CatmapModel> {
  const isRow = (row: unknown): boolean =>
    Array.isArray(row) &&
    row.length === 5 &&
    row.every((cell) => typeof cell === "string") &&
    CATEGORIES.includes(row[2]) &&
    CATEGORIES.includes(row[4]);
  return z
    .object({
      ...flatcatShape(z),
      parts: z.custom<PartsRow[]>(
        (rows) => Array.isArray(rows) && rows.every(isRow),
        "a row is not a morph with two parts and their categories",
      ),
      forceSplit: z.string(),
    })
    .superRefine((model, context) => {
      const message = faultOf(model);
      if (message) context.addIssue({ code: "custom", path: ["parts"], message });
    });
}

/** Parts that spell their entry are shorter than it, so they can form no cycle. */
function faultOf({ morphs, parts }: CatmapModel): string | undefined {
  const depths = new Map(morphs.map(([morph]) => [morph, 0]));
  for (const [morph, first, , second] of [...parts].sort((a, b) => a[0].length - b[0].length)) {
    const name = JSON.stringify(morph.slice(0, 40));
    if (first + second !== morph) return `the parts of ${name} do not spell it`;
    if (![morph, first, second].every((text) => depths.has(text)))
      return `${name} or a part of it is no morph`;
    if (depths.get(morph)) return `${name} has parts twice`;
    const depth = 1 + Math.max(depths.get(first)!, depths.get(second)!);
    if (depth > LONGEST_TRAINING_WORD) return `the parts of ${name} are nested too deep`;
    depths.set(morph, depth);
  }
  return undefined;
}
