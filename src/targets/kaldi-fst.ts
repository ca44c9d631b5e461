import type { Lexicon } from "../lexicon/lexicon.js";
import type { Marking } from "../markers/mark.js";
import { WORD_BOUNDARY } from "../markers/styles.js";
import { tally } from "../math/arrays.js";
import { ANYWHERE, PLACES, placeBit } from "../segment/places.js";
import { isTag } from "../text/symbols.js";

/** In the order in which Kaldi numbers them. */
export const POSITIONS = ["B", "E", "I", "S"];

// The hubs. An utterance starts as if a word had just ended, and may end wherever a word could start.
const WORD_ENDED = 0;
const WORD_START = 1;
const IN_WORD = 2;
const AFTER_SILENCE = 3;
const HUBS = 4;

const HALF = Math.LN2.toFixed(6);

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
    private readonly silence: string,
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
            phones: withPositions(phones, starts, ends),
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

  /** As OpenFst text, with symbols for labels. */
  *lines(disambiguated: boolean): Generator<string> {
    const hasToken = this.marking.style.boundaryToken;
    const boundary = hasToken ? WORD_BOUNDARY : "<eps>";
    const link = disambiguated ? `#${this.linkSymbol}` : "<eps>";
    yield [WORD_ENDED, WORD_START, link, boundary, HALF].join("\t");
    yield [WORD_ENDED, AFTER_SILENCE, this.silence, boundary, HALF].join("\t");
    yield [AFTER_SILENCE, WORD_START, link, "<eps>"].join("\t");
    for (const hub of !disambiguated
      ? []
      : hasToken
        ? [WORD_ENDED, WORD_START, IN_WORD]
        : [WORD_START, IN_WORD]) {
      yield [hub, hub, "#0", "#0"].join("\t");
    }
    let states = HUBS;
    for (const { from, to, unit, phones, cost, symbol } of this.paths) {
      const labels = disambiguated && symbol ? [...phones, `#${symbol}`] : phones;
      for (let at = 0, state = from; at < labels.length; at++) {
        const next = at === labels.length - 1 ? to : states++;
        yield [
          state,
          next,
          labels[at],
          at ? "<eps>" : unit,
          ...(at === 0 && cost > 0 ? [cost.toFixed(6)] : []),
        ].join("\t");
        state = next;
      }
    }
    yield String(WORD_START);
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

function withPositions(phones: string[], startsWord: boolean, endsWord: boolean): string[] {
  return phones.map((phone, at) => {
    const [first, last] = [startsWord && at === 0, endsWord && at === phones.length - 1];
    return `${phone}_${first ? (last ? "S" : "B") : last ? "E" : "I"}`;
  });
}
