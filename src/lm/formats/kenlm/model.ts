/** A KenLM file as a language model. It is searched as it lies, so it is ready as soon as it is read. */
import { ABSENT } from "../../../base/math/pair-index.js";
import { LOG_ZERO, type LanguageModel, NO_HISTORY, type Step } from "../../model/language-model.js";
import { SPECIAL_UNITS, type UnitTexts } from "../../model/vocabulary.js";
import { Window, scoreByOrder } from "./by-order.js";
import { damagedError } from "./header.js";
import { ProbingTables } from "./probing.js";
import { type KenlmFile, unitsOf } from "./read.js";
import { type StateTables, firstStates, newSuffixLinks } from "./states.js";
import { TrieTables } from "./trie.js";
import { findWord } from "./word-index.js";

export class KenlmModel implements LanguageModel {
  readonly order: number;
  readonly findUnit?: (token: string) => number;
  private readonly tables: StateTables;
  private readonly firstStates: Int32Array;
  /** Made when it is first needed, which `scoreAll` never does. */
  private suffixLinks: Int32Array | undefined;
  private readonly window = new Window();
  // By order: the entries of the n-grams that end the history, and of those that end in the new unit.
  private readonly histories: Int32Array;
  private readonly entries: Int32Array;

  constructor(readonly file: KenlmFile) {
    this.order = file.counts.length;
    const { structure, vocabulary } = file;
    if (vocabulary instanceof Int32Array)
      this.findUnit = (token) => {
        const word = findWord(structure, vocabulary, token);
        return word === ABSENT ? ABSENT : SPECIAL_UNITS + word;
      };
    this.tables = structure === "probing" ? new ProbingTables(file) : new TrieTables(file);
    this.firstStates = firstStates(file);
    this.suffixLinks = file.suffixLinks;
    this.histories = new Int32Array(this.order + 1);
    this.entries = new Int32Array(this.order + 1);
  }

  get units(): UnitTexts {
    return unitsOf(this.file);
  }

  advance(state: number, unit: number, step: Step): void {
    const { window, tables, firstStates, histories, entries } = this;
    const links = (this.suffixLinks ??= newSuffixLinks(this.file));
    const place = this.recall(state, links);
    window.words[place] = this.file.words[unit];
    window.places[0] = place;
    window.count = 1;
    let kept = 0;
    for (let order = 1; order <= place + 1; order++) {
      tables.lookUp(order, window);
      if (window.count === 0) break;
      entries[order] = tables.entryAt(place);
      if (!Object.is(window.backoffs[place], -0)) kept = order;
    }

    step.order = window.orders[place];
    let logProb = window.logProbs[place];
    for (let order = place; order >= step.order; order--) logProb += tables.backoff(order, histories[order]);
    step.logProb = Number.isFinite(logProb) ? logProb : this.instead(logProb);
    step.state = kept === 0 ? NO_HISTORY : firstStates[kept] + entries[kept];
    for (let order = 2; order <= kept; order++) {
      const at = firstStates[order] + entries[order];
      // Writing it again would take the line out of the other threads' caches.
      if (links[at] !== entries[order - 1]) links[at] = entries[order - 1];
    }
  }

  scoreAll(units: Int32Array, logProbs: Float64Array, orders: Uint8Array): void {
    scoreByOrder(this.tables, this.file.words, units, logProbs, orders);
    for (let at = 0; at < units.length; at++)
      if (!Number.isFinite(logProbs[at])) logProbs[at] = this.instead(logProbs[at]);
  }

  /** Puts the state's words at the start of the window and fills `histories`. Returns how many words there are. */
  private recall(state: number, links: Int32Array): number {
    const { tables, firstStates, histories } = this;
    const { words } = this.window;
    if (state === NO_HISTORY) return 0;
    let length = 1;
    while (state >= firstStates[length + 1]) length++;
    let entry = state - firstStates[length];
    for (let order = length; order > 1; order--) {
      const suffix = links[firstStates[order] + entry];
      words[length - order] = tables.firstWord(order, entry, suffix);
      histories[order] = entry;
      entry = suffix;
    }
    words[length - 1] = histories[1] = entry;
    return length;
  }

  /** KenLM keeps an ARPA file's `-inf`. */
  private instead(logProb: number): number {
    if (logProb === -Infinity) return LOG_ZERO;
    throw damagedError(this.file.name);
  }
}
