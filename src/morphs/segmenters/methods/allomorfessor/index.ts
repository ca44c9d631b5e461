import { compareText } from "../../../../base/math/arrays.js";
import { type OwnMethod, morphCountsSchema } from "../../segmenter.js";
import { runEpochs } from "../../training/epochs.js";
import { SpelledWords } from "../../training/spelled-words.js";
import { AllomorphSearch } from "./search.js";
import { type AllomorfessorModel, AllomorphSplitter } from "./splitter.js";

/** Allomorfessor (Kohonen et al. 2009; Virpioja and Kohonen 2009): Morfessor with mutations at the ends of morphs. */
export const allomorfessor: OwnMethod<AllomorfessorModel> = {
  // A mutation gives surface morphs that no training word has.
  vocabulary: "unbounded",
  isSlow: true,

  async train(data, options) {
    const spelled = new SpelledWords(data, options);
    const search = new AllomorphSearch(spelled, options.corpusWeight ?? 1);
    // Mutations come in once the plain splits have settled. Before that, they only explain words by other whole words.
    const plainEpochs = await runEpochs(search, options);
    search.triesMutations = true;
    const epochs = plainEpochs + (await runEpochs(search, options));
    return { model: allomorfessorModelOf(search, spelled), cost: search.total, epochs };
  },

  schema: (z) =>
    z.object({
      words: z.number().nonnegative(),
      morphs: morphCountsSchema(z),
      mutations: z.array(
        z.tuple([
          z.string(),
          z.array(z.tuple([z.int().positive(), z.string(), z.string()])),
          z.number().positive(),
        ]),
      ),
    }),

  load: (model, spelling) => new AllomorphSplitter(model, spelling),
};

export function allomorfessorModelOf(
  search: AllomorphSearch,
  { alphabet }: SpelledWords,
): AllomorfessorModel {
  const textOf = (code: string): string => code.replace(/./gs, (unit) => alphabet[unit.charCodeAt(0)]);
  const morphs = search
    .morphs()
    .sort((a, b) => b.count - a.count || compareText(textOf(a.code), textOf(b.code)));
  return {
    words: search.cost.words,
    morphs: morphs.map(({ code, count }) => [textOf(code), count]),
    mutations: morphs.flatMap(({ code, mutated }) =>
      Array.from(mutated ?? [], ([{ operations }, count]): AllomorfessorModel["mutations"][number] => [
        textOf(code),
        operations.map(([k, from, to]) => [k, textOf(from), textOf(to)]),
        count,
      ]),
    ),
  };
}
