import { Meter } from "../../../../base/control.js";
import { range } from "../../../../base/math/arrays.js";
import { Random } from "../../../../base/math/random.js";
import type { Runner } from "../../../../system/threads/task.js";
import type { TrainingOptions } from "../../segmenter.js";
import type { SpelledWords } from "../../training/spelled-words.js";
import { HIDDEN_STATES, StateModel, WIDTH, isAllowed, isStem } from "./model.js";
import { RESEGMENT } from "./resegment.js";
import { type SharedWords, shareWords } from "./words.js";

export interface Schedule {
  /** In nats, falling geometrically over `passes`. */
  hottest: number;
  coldest: number;
  passes: number;
}

export const SCHEDULE: Schedule = { hottest: 2.5, coldest: 0.2, passes: 40 };
const MOST_GREEDY_PASSES = 20;
const LEAST_GAIN = 0.005;
/** The share of the words that are out of the model at a time. The others' counts guide them. */
const BATCHES = 24;
const FIRST_CUT_CHANCE = 0.22;
/** Stems more common than this and affixes rarer, for each 100,000 words, are suspect. */
const SUSPECT_COUNT = 100;
/** The share of the suspects that leave the model at once rises to this. */
const MOST_SUSPECTS = 0.4;
/** The thesis has 1, at which its flat code for letters cuts Finnish stems to pieces. */
const CORPUS_WEIGHT = 1.8;
const LEAST_WORDS_TO_SHARE = 500;

/** StateMorph's search (Nouri 2016): simulated annealing, with batches of words resegmented side by side. */
export class Annealer {
  readonly model: StateModel;
  private readonly words: SharedWords;
  private readonly random: Random;
  private readonly runner: Runner;

  constructor(
    private readonly spelled: SpelledWords,
    private readonly options: TrainingOptions,
  ) {
    const [words, substrings] = shareWords(spelled);
    this.words = words;
    this.model = new StateModel(
      substrings,
      Math.log(spelled.alphabet.length + 1) / (options.corpusWeight ?? CORPUS_WEIGHT),
    );
    this.random = new Random(options.seed);
    this.runner = options.startRunner();
    for (let word = 0; word < spelled.size; word++) {
      this.analyseAtRandom(word);
      this.register(word, 1);
    }
  }

  /** Anneals, then searches greedily until the cost settles. Returns the number of passes. */
  async run({ hottest, coldest, passes }: Schedule): Promise<number> {
    const meter = new Meter(this.options, "annealing", "passes", passes);
    try {
      for (let pass = 0; pass < passes; pass++) {
        const temperature = hottest * (coldest / hottest) ** (pass / passes);
        await this.resegmentAll(temperature);
        await this.resegmentSuspects(temperature, (pass + 1) / passes);
        meter.add(1);
      }
      for (let greedy = 1; ; greedy++) {
        const before = this.model.cost;
        await this.resegmentAll(0);
        if (greedy === MOST_GREEDY_PASSES || before - this.model.cost <= LEAST_GAIN * this.spelled.size)
          return passes + greedy;
      }
    } finally {
      await this.runner.close();
    }
  }

  /** Calls `visit` for each morph of a word. */
  forEachMorph(
    word: number,
    visit: (substring: number, position: number, length: number, state: number) => void,
  ): void {
    const { starts, lengths, states, substrings, firstSubstring } = this.words;
    for (let at = starts[word]; at < starts[word + 1]; at += lengths[at])
      visit(substrings[firstSubstring[at] + lengths[at] - 1], at, lengths[at], states[at]);
  }

  private async resegmentAll(temperature: number): Promise<void> {
    const order = this.random.shuffle(Int32Array.from(range(this.spelled.size)));
    const size = Math.ceil(order.length / BATCHES);
    for (let start = 0; start < order.length; start += size)
      await this.resegment(order.subarray(start, start + size), temperature);
  }

  /** A bad morph outlives any one of its words, so all the words of a suspect morph leave the model together. */
  private async resegmentSuspects(temperature: number, chance: number): Promise<void> {
    const limit = (SUSPECT_COUNT * this.spelled.size) / 100_000;
    const verdicts = new Map<number, boolean>();
    const taken = range(this.spelled.size).filter((word) => {
      let isTaken = false;
      this.forEachMorph(word, (substring, _, __, state) => {
        const count = this.model.countOf(substring, state);
        if (isStem(state) ? count <= limit : count >= limit) return;
        const key = substring * WIDTH + state;
        isTaken =
          (verdicts.get(key) ?? verdicts.set(key, this.random.next() < chance * MOST_SUSPECTS).get(key)!) ||
          isTaken;
      });
      return isTaken;
    });
    await this.resegment(Int32Array.from(taken), temperature);
  }

  private async resegment(batch: Int32Array, temperature: number): Promise<void> {
    const { words, model } = this;
    for (const word of batch) this.register(word, -1);
    const shards = Math.min(this.options.threads, Math.ceil(batch.length / LEAST_WORDS_TO_SHARE));
    const common = {
      words,
      counts: model.counts,
      symbolCost: model.symbolCost,
      temperature,
      seed: this.random.below(2 ** 31),
    };
    const edge = (shard: number): number => Math.floor((shard * batch.length) / shards);
    await this.runner.map(
      RESEGMENT,
      range(shards).map((shard) => ({ ...common, shard: batch.slice(edge(shard), edge(shard + 1)) })),
      () => {},
    );
    for (const word of batch) this.register(word, 1);
  }

  private register(word: number, sign: 1 | -1): void {
    const { transitions } = this.model.counts;
    const change = sign * this.spelled.counts[word];
    let before = HIDDEN_STATES;
    this.forEachMorph(word, (substring, _, length, state) => {
      this.model.emit(substring, length, state, change);
      transitions[before * WIDTH + state] += change;
      before = state;
    });
    transitions[before * WIDTH + HIDDEN_STATES] += change;
  }

  private analyseAtRandom(word: number): void {
    const { starts, lengths, states, firstSubstring } = this.words;
    for (let chance = FIRST_CUT_CHANCE; ; chance /= 2) {
      const morphStarts: number[] = [];
      for (let at = starts[word]; at < starts[word + 1]; at += lengths[at]) {
        for (
          lengths[at] = 1;
          lengths[at] < firstSubstring[at + 1] - firstSubstring[at] && this.random.next() >= chance;
        )
          lengths[at]++;
        morphStarts.push(at);
      }
      const path = this.random
        .shuffle(range(HIDDEN_STATES))
        .slice(0, morphStarts.length)
        .sort((a, b) => a - b);
      if (
        path.length < morphStarts.length ||
        ![...path, HIDDEN_STATES].every((state, at) => isAllowed(path[at - 1] ?? HIDDEN_STATES, state))
      )
        continue;
      return morphStarts.forEach((at, morph) => (states[at] = path[morph]));
    }
  }
}
