import type { BoostState } from "../../lm/prefix/boost.js";
import type { CharacterState } from "../../lm/prefix/character-lm.js";
import { type Trace, WordArc } from "./trace.js";

const NO_TRACE: Trace = { last: undefined, start: 0, alternatives: [] };

/**
 * A sequence of labels. It points only to longer ones, so those that the beam has left are collected. Its numbers
 * start as 0.5 only so that V8 lays them out as fractions.
 */
export class Prefix {
  /** The probabilities of its paths that end in a blank and in its last label, on the search's scale. */
  blank = 0.5;
  letter = 0.5;
  /** The same for the frame `touched`, and what came in from the prefix before. */
  nextBlank = 0.5;
  nextLetter = 0.5;
  inflow = 0.5;
  touched = -1;
  /** Its score, without what a boosted term has lent it. */
  rank = -0.5;
  /** The words of its likeliest path, and the last frame of its last label on that path. */
  trace = NO_TRACE;
  lastFrame = 0;
  /** The same of the prefix before, when the inflow came. */
  inTrace = NO_TRACE;
  inFrame = 0;
  child: Prefix | undefined = undefined;
  /** Another in the beam with the same letters in its open word. */
  twin: Prefix | undefined = undefined;

  constructor(
    readonly label: number,
    /** The open word as it is written, and the same of the prefix before. Between words it is empty. */
    readonly word: string,
    private readonly wordBefore: string,
    /** With the open one. */
    readonly words: number,
    readonly lmState: CharacterState,
    readonly progress: BoostState | undefined,
    /** Its rank but for the acoustic part. */
    readonly prior: number,
    readonly sibling: Prefix | undefined,
  ) {}

  get loan(): number {
    return this.progress?.loan ?? 0;
  }

  /** Takes over the path that came in. `parts` are its label's text, cut at the edges of words. */
  enter(parts: string[], frame: number, acoustic: number): void {
    const { inTrace, wordBefore } = this;
    if (parts.length === 1 && wordBefore !== "") {
      this.trace = inTrace;
      return;
    }
    let { last } = inTrace;
    for (let at = 0; at < parts.length - 1; at++) {
      const before = at === 0 ? wordBefore : "";
      const [start, end] = [before ? inTrace.start : frame, parts[at] ? frame : this.inFrame];
      if (before || parts[at]) last = new WordArc(last, whole(before + parts[at]), start, end + 1, acoustic);
    }
    this.trace = { last, start: frame, alternatives: inTrace.alternatives };
  }

  /** Its trace, if its open word ends here. */
  closed(acoustic: number): Trace {
    const { trace, word, lastFrame } = this;
    if (word === "") return trace;
    const end = Math.max(lastFrame, trace.start) + 1;
    return { ...trace, last: new WordArc(trace.last, whole(word), trace.start, end, acoustic) };
  }
}

/** An accent may be a label of its own. */
export function whole(word: string): string {
  return /[\u0300-\uffff]/.test(word) ? word.normalize("NFC") : word;
}

/** Whether all that follows scores much the same after both. */
export function haveOneFuture(a: Prefix, b: Prefix): boolean {
  return (
    a.lmState.context === b.lmState.context &&
    a.label === b.label &&
    a.word === b.word &&
    a.progress?.nodes[0] === b.progress?.nodes[0]
  );
}

/** A usual beam is short and nearly in order, which suits sorting by insertion. */
export function rankedAbove(prefixes: Prefix[], least: number): Prefix[] {
  if (prefixes.length > 200)
    return prefixes.filter(({ rank }) => rank > least).sort((a, b) => b.rank - a.rank);
  const ranked: Prefix[] = [];
  for (const prefix of prefixes) {
    if (!(prefix.rank > least)) continue;
    let at = ranked.push(prefix) - 1;
    for (; at > 0 && ranked[at - 1].rank < prefix.rank; at--) ranked[at] = ranked[at - 1];
    ranked[at] = prefix;
  }
  return ranked;
}
