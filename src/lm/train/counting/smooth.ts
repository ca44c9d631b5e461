/** Turns the counts of one order into Kneser-Ney probabilities and back-off weights. */
import { type ArraysFile, loadArrays } from "../../../system/io/arrays-file.js";
import { type Spill, SpillFile, SpillReader } from "../../../system/io/spill.js";
import { START_ID } from "../../model/vocabulary.js";
import { type Discounts, interpolate } from "../kneser-ney.js";
import { type Level, LevelReader } from "./levels.js";
import { Inbox, Outbox } from "./shuffle.js";
import type { UnigramTables } from "./unigrams.js";

/** Takes the n-grams of one order, in ARPA order. */
export interface NgramSink {
  /** The n-grams that follow have `token` at `position` of their history, counted from 0. */
  setHistory(position: number, token: number): void;
  /** `backoff` is undefined for an n-gram that is no history. */
  add(token: number, probability: number, backoff: number | undefined): void;
}

/** One order, from 2 up, of one partition. */
export interface SmoothInput {
  order: number;
  isTop: boolean;
  levels: Level[];
  /** By order. */
  discounts: Discounts[];
  threshold: number;
  unigrams: ArraysFile<UnigramTables>;
  /** What smoothing the order below sent here. */
  shuffled: Spill;
  bounds: number[];
  memory: number;
  shufflePath: string;
}

/** Hands the kept n-grams to `sink`, and returns the shuffled records for each partition's next order. */
export function smoothLevel(input: SmoothInput, sink: NgramSink): Spill[] {
  return SpillFile.with(input.shufflePath, (file) => new Smoother(input, sink, file).run());
}

class Smoother {
  private readonly order: number;
  private readonly levels: LevelReader[];
  private readonly leftTokens: SpillReader;
  private readonly unigrams: UnigramTables;
  private readonly inbox: Inbox;
  private readonly outbox: Outbox;

  constructor(
    private readonly input: SmoothInput,
    private readonly sink: NgramSink,
    file: SpillFile,
  ) {
    const { order, levels, memory } = input;
    this.order = order;
    this.levels = levels.slice(0, order + 1).map((level) => new LevelReader(level));
    this.leftTokens = new SpillReader(levels[order].leftTokens);
    this.unigrams = loadArrays(input.unigrams);
    const unitCount = this.unigrams.totals.length;
    this.inbox = new Inbox(input.shuffled, unitCount, memory / 2);
    this.outbox = new Outbox(file, input.bounds, unitCount, memory / 4);
  }

  run(): Spill[] {
    while (!this.levels[1].done) this.visitHistory(1);
    return this.outbox.finish();
  }

  private visitHistory(length: number): void {
    const history = this.levels[length];
    const isWhole = length === this.order - 1;
    if (isWhole) history.next();
    else history.nextShape();
    if (history.children === 0) return;
    this.sink.setHistory(length - 1, history.token);
    if (!isWhole) for (let child = history.children; child > 0; child--) this.visitHistory(length + 1);
    else if (length > 1) {
      const { followers } = history;
      this.smoothFollowers(
        history.children,
        followers.total,
        followers.backoff(this.input.discounts[this.order]),
      );
    } else {
      const { totals, backoffs } = this.unigrams;
      this.smoothFollowers(history.children, totals[history.token], backoffs[history.token]);
    }
  }

  private smoothFollowers(count: number, total: number, backoff: number): void {
    const { order, input, outbox, leftTokens } = this;
    const ngram = this.levels[order];
    const first = this.levels[1].token;
    for (; count > 0; count--) {
      ngram.next();
      const { token, adjusted, followers } = ngram;
      const lower = order === 2 ? this.unigrams.probabilities[token] : this.inbox.next();
      const probability = interpolate(adjusted, input.discounts[order], total, backoff, lower);
      if (ngram.count > input.threshold) {
        this.sink.add(
          token,
          probability,
          followers.anyKept ? followers.backoff(input.discounts[order + 1]) : undefined,
        );
      }
      if (input.isTop || first === START_ID) continue;
      for (let lefts = adjusted; lefts > 0; lefts--) outbox.send(leftTokens.read(), first, probability);
    }
  }
}
