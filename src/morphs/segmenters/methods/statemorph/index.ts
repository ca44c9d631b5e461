import { inputError } from "../../../../base/errors.js";
import { compareText, sum } from "../../../../base/math/arrays.js";
import { type OwnMethod, morphRowsSchema } from "../../segmenter.js";
import { SpelledWords } from "../../training/spelled-words.js";
import { HmmSegmenter } from "../hmm.js";
import { Annealer, SCHEDULE } from "./anneal.js";
import { HIDDEN_STATES, STATE_NAMES, WIDTH, nextTransitionCosts } from "./model.js";

/** Emissions are counted in 32 bits, and each letter may be one. */
const MOST_COUNT = 2 ** 31 - 1;

type Emission = [morph: string, state: number, count: number];

interface StateMorphModel {
  emissions: Emission[];
  /** Counts, from each state to each. The last state is the word's edge. */
  transitions: number[];
}

/** StateMorph (Nouri 2016): an automaton of ordered prefix, stem and suffix states, each with a lexicon of its own. */
export const statemorph: OwnMethod<StateMorphModel> = {
  vocabulary: "open",

  async train(data, options) {
    const spelled = new SpelledWords(data, options);
    const letters = sum(
      spelled.counts.map((count, word) => count * (spelled.starts[word + 1] - spelled.starts[word])),
    );
    if (letters > MOST_COUNT)
      throw inputError(
        "over-limit",
        `under 'dampening' ${options.dampening} the words hold over two billion letters, more than StateMorph counts`,
        "Use 'dampening' log",
      );
    const annealer = new Annealer(spelled, options);
    const epochs = await annealer.run(SCHEDULE);
    const { model } = annealer;
    const emissions = new Map<number, Emission>();
    for (let word = 0; word < spelled.size; word++) {
      annealer.forEachMorph(word, (substring, position, length, state) => {
        emissions.set(substring * WIDTH + state, [
          spelled.text(position, length),
          state,
          model.countOf(substring, state),
        ]);
      });
    }
    const rows = [...emissions.values()].sort(
      (a, b) => b[2] - a[2] || compareText(a[0], b[0]) || a[1] - b[1],
    );
    return {
      model: { emissions: rows, transitions: [...model.counts.transitions] },
      cost: model.cost,
      epochs,
    };
  },

  schema: (z) =>
    z.object({
      emissions: morphRowsSchema<Emission>(z, 2, (state, count) => state in STATE_NAMES && count > 0),
      transitions: z.array(z.number().nonnegative()).length(WIDTH * WIDTH),
    }),

  load({ emissions: rows, transitions }, spelling) {
    const morphs = [...new Set(rows.map(([morph]) => morph))];
    const indexOf = new Map(morphs.map((morph, index) => [morph, index]));
    const totals = STATE_NAMES.map((_, state) => sum(rows.map((row) => (row[1] === state ? row[2] + 1 : 0))));
    const emissions = new Float32Array(morphs.length * HIDDEN_STATES).fill(Infinity);
    for (const [morph, state, count] of rows)
      emissions[indexOf.get(morph)! * HIDDEN_STATES + state] = Math.log(totals[state] / (count + 1));
    return new HmmSegmenter(
      { states: STATE_NAMES, morphs, emissions, transitions: nextTransitionCosts(transitions) },
      spelling,
    );
  },
};
