import { tally } from "../../../base/math/arrays.js";
import {
  BACKOFF_SYMBOL,
  EPSILON,
  type Fst,
  type FstState,
  type Symbols,
} from "../../../lm/formats/fst/fst.js";
import type { Marking } from "../../../morphs/markers/mark.js";
import { WORD_BOUNDARY } from "../../../morphs/markers/styles.js";
import { ANYWHERE, PLACES, placeBit } from "../../../morphs/segmenters/places.js";
import { isTag } from "../../../text/symbols.js";
import type { Lexicon } from "../../pronunciations/lexicon.js";
import type { PhoneTable } from "./phone-table.js";

// The hubs. An utterance starts as if a word had just ended, and may end wherever a word could start.
const WORD_ENDED = 0;
const WORD_START = 1;
const IN_WORD = 2;
const AFTER_SILENCE = 3;
const HUBS = 4;

const HALF = Math.LN2;

type SymbolArc = [from: number, to: number, input: string, output: string, cost?: number];

/** One pronunciation of a unit in one place of a word. */
interface Path {
  from: number;
  to: number;
  unit: string;
  phones: string[];
  cost: number;
  /** The number of the disambiguation symbol that ends it, or 0 for none. */
  symbol: number;
}

/**
 * The subword lexicon transducer of Smit et al. (2017). A unit has a path for each place in a word that its
 * marks allow, with its phones labelled for that place. Only the link between words offers silence.
 */
export class LexiconFst {
  private readonly paths: Path[] = [];
  /** The link between words has one of its own, which keeps a back-off before `<w>` apart from one after it. */
  private readonly linkSymbol: number;

  constructor(
    lexicon: Lexicon,
    private readonly marking: Marking,
    private readonly table: PhoneTable,
  ) {
    for (const [unit, variants] of lexicon) {
      if (unit === WORD_BOUNDARY) continue;
      const marks = marking.unmark(unit);
      for (const [starts, ends] of isTag(marks.morph)
        ? [[marks.startsWord ?? true, marks.endsWord ?? true]]
        : PLACES) {
        if (marks.startsWord === !starts || marks.endsWord === !ends) continue;
        for (const { phones, probability, places = ANYWHERE } of variants) {
          if (!(places & placeBit(starts, ends))) continue;
          const [from, to] = [starts ? WORD_START : IN_WORD, ends ? WORD_ENDED : IN_WORD];
          this.paths.push({
            from,
            to,
            unit,
            phones: table.inPlace(phones, starts, ends),
            cost: -Math.log(probability),
            symbol: 0,
          });
        }
      }
    }
    this.linkSymbol = this.disambiguate() + 1;
  }

  /** With `#0`, which passes the grammar's back-off arcs through. */
  get disambiguationSymbols(): number {
    return this.linkSymbol + 1;
  }

  /** Whether each label stands for one whole word, as Kaldi's `word_boundary` lists assume. */
  get hasWholeWords(): boolean {
    return (
      !this.marking.style.boundaryToken &&
      this.paths.every(({ from, to }) => from === WORD_START && to === WORD_ENDED)
    );
  }

  /** Each output with the phones that it stands for. `<w>` has none, and optional silence has no output. */
  get alignments(): [unit: string, phones: string[]][] {
    const all = new Map<string, [string, string[]]>();
    const add = (unit: string, phones: string[]): unknown =>
      all.set([unit, ...phones].join(" "), [unit, phones]);
    add(EPSILON, [this.table.optionalSilence]);
    if (this.marking.style.boundaryToken) add(WORD_BOUNDARY, []);
    for (const { unit, phones } of this.paths) add(unit, phones);
    return [...all.values()];
  }

  /** As OpenFst text, with symbols for labels. */
  *lines(disambiguated: boolean): Generator<string> {
    for (const [from, to, input, output, cost] of this.arcs(disambiguated))
      yield [from, to, input, output, ...(cost ? [cost.toFixed(6)] : [])].join("\t");
    yield String(WORD_START);
  }

  compile(disambiguated: boolean, phones: Symbols, words: Symbols): Fst {
    const states: FstState[] = [];
    for (const [from, to, input, output, cost = 0] of this.arcs(disambiguated)) {
      while (states.length <= Math.max(from, to))
        states.push({ arcs: [], finalCost: states.length === WORD_START ? 0 : Infinity });
      states[from].arcs.push({ input: phones.get(input)!, output: words.get(output)!, cost, to });
    }
    for (const { arcs } of states) arcs.sort((a, b) => a.output - b.output);
    return { stateCount: states.length, sortedBy: "output", states: () => states };
  }

  private *arcs(disambiguated: boolean): Generator<SymbolArc> {
    const hasToken = this.marking.style.boundaryToken;
    const boundary = hasToken ? WORD_BOUNDARY : EPSILON;
    const link = disambiguated ? `#${this.linkSymbol}` : EPSILON;
    yield [WORD_ENDED, WORD_START, link, boundary, HALF];
    yield [WORD_ENDED, AFTER_SILENCE, this.table.optionalSilence, boundary, HALF];
    yield [AFTER_SILENCE, WORD_START, link, EPSILON];
    if (disambiguated) {
      for (const hub of [...(hasToken ? [WORD_ENDED] : []), WORD_START, IN_WORD])
        yield [hub, hub, BACKOFF_SYMBOL, BACKOFF_SYMBOL];
    }
    let states = HUBS;
    for (const { from, to, unit, phones, cost, symbol } of this.paths) {
      const labels = disambiguated && symbol ? [...phones, `#${symbol}`] : phones;
      for (let at = 0, state = from; at < labels.length; at++) {
        const next = at === labels.length - 1 ? to : states++;
        yield at ? [state, next, labels[at], EPSILON] : [state, next, labels[at], unit, cost];
        state = next;
      }
    }
  }

  /** Ends each path that equals another, or is the start of one, with a symbol. Returns the highest used. */
  private disambiguate(): number {
    const counts = new Map<string, number>();
    const prefixes = new Set<string>();
    for (const { phones } of this.paths) {
      tally(counts, phones.join(" "));
      for (let length = 1; length < phones.length; length++) prefixes.add(phones.slice(0, length).join(" "));
    }
    const taken = new Map<string, number>();
    let highest = 0;
    for (const path of this.paths) {
      const key = path.phones.join(" ");
      if (counts.get(key) === 1 && !prefixes.has(key)) continue;
      tally(taken, key);
      highest = Math.max(highest, (path.symbol = taken.get(key)!));
    }
    return highest;
  }
}
