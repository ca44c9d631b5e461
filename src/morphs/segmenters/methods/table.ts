import { cutAt, cutsOf } from "../cuts.js";
import type { Method } from "../segmenter.js";
import { baseline } from "./baseline/index.js";
import type { BaselineModel } from "./baseline/model.js";

interface TableModel {
  splits: [word: string, cuts: number[]][];
  fallback: BaselineModel;
}

/** Enough for the fallback to learn the table's style. */
const MOST_EXAMPLES = 5000;

/** A rule-based analyzer's splits (Puurula and Kurimo 2007), and Morfessor guided by them for the words that it lacks. */
export const table: Method<TableModel> = {
  vocabulary: "unbounded",
  takes: ["annotations", "annotationWeight"],
  needsAnnotations: true,

  async train(data, options) {
    const all = options.annotations!;
    const annotations = all.filter((_, at) => at % Math.ceil(all.length / MOST_EXAMPLES) === 0);
    const { model: fallback } = await baseline.train(data, { ...options, annotations });
    return { model: { splits: all.map(({ word, analyses }) => [word, cutsOf(analyses[0])]), fallback } };
  },

  schema: (z) =>
    z.object({
      splits: z.array(
        z
          .tuple([z.string(), z.array(z.int().positive())])
          .refine(
            ([word, cuts]) => cuts.every((cut, at) => cut < (cuts[at + 1] ?? word.length)),
            "the cuts are not in order inside the word",
          ),
      ),
      fallback: baseline.schema(z),
    }),

  load({ splits, fallback }, spelling) {
    const cuts = new Map(splits.toReversed());
    const rest = baseline.load(fallback, spelling);
    return { split: (word) => (cuts.has(word) ? cutAt(word, cuts.get(word)!) : rest.split(word)) };
  },
};
