/** A KenLM file as a language model. It is searched as it lies, so it is ready as soon as it is read. */
import { withRoom } from "../../../base/math/arrays.js";
import { PairIndex } from "../../../base/math/pair-index.js";
import { LOG_ZERO, type LanguageModel, NO_HISTORY, type Step } from "../../model/language-model.js";
import type { UnitTexts } from "../../model/vocabulary.js";
import { type OrderedTables, Window, scoreByOrder } from "./by-order.js";
import { damagedError } from "./header.js";
import { ProbingTables } from "./probing.js";
import type { KenlmFile } from "./read.js";
import { TrieTables } from "./trie.js";

export class KenlmModel implements LanguageModel {
  readonly order: number;
  readonly units: UnitTexts;
  private readonly tables: OrderedTables;
  /** States are numbered as they are met. Each is the next shorter one and the unit before that. */
  private readonly histories = new PairIndex();
  private lengths = new Uint8Array(1);
  private backoffs = new Float32Array(1);
  private readonly window = new Window();
  private readonly ownBackoffs: Float32Array;

  constructor(readonly file: KenlmFile) {
    this.order = file.counts.length;
    this.units = file.units;
    this.tables = file.structure === "probing" ? new ProbingTables(file) : new TrieTables(file);
    this.ownBackoffs = new Float32Array(this.order + 1);
    this.histories.add(NO_HISTORY, -1);
  }

  advance(state: number, unit: number, step: Step): void {
    const { window, histories, ownBackoffs } = this;
    const place = this.lengths[state];
    for (let at = 0, history = state; at < place; at++, history = histories.first(history))
      window.units[at] = histories.second(history);
    window.units[place] = unit;
    window.places[0] = place;
    window.count = 1;
    let kept = 0;
    for (let order = 1; order <= place + 1; order++) {
      this.tables.lookUp(order, window);
      if (window.count === 0) break;
      ownBackoffs[order] = window.backoffs[place];
      if (!Object.is(ownBackoffs[order], -0)) kept = order;
    }

    step.order = window.orders[place];
    step.logProb = window.logProbs[place];
    for (; this.lengths[state] >= step.order; state = histories.first(state))
      step.logProb += this.backoffs[state];
    if (!Number.isFinite(step.logProb)) step.logProb = this.instead(step.logProb);
    step.state = NO_HISTORY;
    for (let length = 1; length <= kept; length++) {
      step.state = histories.add(step.state, window.units[place - length + 1]);
      (this.lengths = withRoom(this.lengths, histories.size))[step.state] = length;
      (this.backoffs = withRoom(this.backoffs, histories.size))[step.state] = ownBackoffs[length];
    }
  }

  scoreAll(units: Int32Array, logProbs: Float64Array, orders: Uint8Array): void {
    scoreByOrder(this.tables, units, logProbs, orders);
    for (let at = 0; at < units.length; at++)
      if (!Number.isFinite(logProbs[at])) logProbs[at] = this.instead(logProbs[at]);
  }

  /** KenLM keeps an ARPA file's `-inf`. */
  private instead(logProb: number): number {
    if (logProb === -Infinity) return LOG_ZERO;
    throw damagedError(this.file.name);
  }
}
