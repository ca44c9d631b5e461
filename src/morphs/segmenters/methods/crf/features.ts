import { ABSENT, PairIndex, ROOT } from "../../../../base/math/pair-index.js";

/** Stands beyond both ends of a word. */
const EDGE = 32;
/** A distance is a digit in the stored name of its feature. */
const DIGIT_ZERO = 48;
// A feature is a group and then a substring. Each signal has two groups of its own, after these.
const RIGHT = 0;
const LEFT = 1;
const AROUND = 2;
const TO_END = 3;
const FROM_START = 4;
const SIGNALS = 5;
/** A signal also weighs the shortest substrings, at a lower scale since they have far fewer examples. */
const SIGNAL_RIGHT = 2;
const SIGNAL_LEFT = 1;
const SIGNAL_SUBSTRING_SCALE = 0.4;

/** The features of each letter of a word. Those of letter t lie from `starts[t]` to `starts[t + 1]`. */
export interface WordFeatures {
  starts: number[];
  ids: number[];
  values: number[];
}

/** Numbers the features: the substrings on each side of a cut (Ruokolainen et al. 2013), alone and times each signal. */
export class Features {
  private readonly trie = new PairIndex();

  /** The word in hand, and its features so far. */
  private word = "";
  private found: WordFeatures = { starts: [], ids: [], values: [] };
  private grows = false;

  constructor(private readonly window: number) {}

  get size(): number {
    return this.trie.size;
  }

  /** `signals` has those of each cut, or none at all. Features not yet known are left out, unless `grows`. */
  of(word: string, edges: number[], signals: number[][], grows: boolean): WordFeatures {
    const { window } = this;
    const features = this.begin(word, grows);
    for (let letter = 0; letter + 1 < edges.length; letter++) {
      const cut = edges[letter];
      this.walk(this.step(ROOT, RIGHT, 1), cut, 1, window, 1);
      if (letter > 0) {
        this.walk(this.step(ROOT, LEFT, 0), cut - 1, -1, window, 1);
        this.walk(this.walk(this.step(ROOT, AROUND, 0), cut - 1, -1, 1, 0), cut, 1, 3, 1);
        this.step(this.step(ROOT, TO_END, 0), DIGIT_ZERO + Math.min(word.length - cut, 9), 1);
        this.step(this.step(ROOT, FROM_START, 0), DIGIT_ZERO + Math.min(cut, 9), 1);
        signals[letter - 1]?.forEach((value, signal) => value !== 0 && this.addSignal(signal, cut, value));
      }
      features.starts.push(features.ids.length);
    }
    return features;
  }

  /** The features that each of `count` signals has at a cut, when its value is 1. They depend only on `contextOf` the cut. */
  ofSignals(word: string, cut: number, count: number): WordFeatures {
    const features = this.begin(word, false);
    for (let signal = 0; signal < count; signal++) {
      this.addSignal(signal, cut, 1);
      features.starts.push(features.ids.length);
    }
    return features;
  }

  contextOf(word: string, cut: number): string {
    return word.slice(cut - SIGNAL_LEFT, cut + SIGNAL_RIGHT);
  }

  /** `group:substring`, with the substring as it is read away from the cut. */
  nameOf(id: number): string {
    const [parent, symbol] = [this.trie.first(id), this.trie.second(id)];
    return parent === ROOT ? `${symbol}:` : this.nameOf(parent) + String.fromCharCode(symbol);
  }

  add(name: string): number {
    let node = this.trie.add(ROOT, parseInt(name));
    for (let at = name.indexOf(":") + 1; at < name.length; at++)
      node = this.trie.add(node, name.charCodeAt(at));
    return node;
  }

  private begin(word: string, grows: boolean): WordFeatures {
    [this.word, this.grows] = [word, grows];
    return (this.found = { starts: [0], ids: [], values: [] });
  }

  private addSignal(signal: number, cut: number, value: number): void {
    const scaled = SIGNAL_SUBSTRING_SCALE * value;
    this.walk(this.step(ROOT, SIGNALS + 2 * signal, value), cut, 1, SIGNAL_RIGHT, scaled);
    this.walk(this.step(ROOT, SIGNALS + 2 * signal + 1, 0), cut - 1, -1, SIGNAL_LEFT, scaled);
  }

  private step(node: number, symbol: number, value: number): number {
    const next =
      node === ABSENT ? ABSENT : this.grows ? this.trie.add(node, symbol) : this.trie.find(node, symbol);
    if (next !== ABSENT && value !== 0) {
      this.found.ids.push(next);
      this.found.values.push(value);
    }
    return next;
  }

  private walk(node: number, from: number, direction: number, length: number, value: number): number {
    const { word } = this;
    for (let at = from; length-- > 0 && at >= -1 && at <= word.length && node !== ABSENT; at += direction)
      node = this.step(node, (at >= 0 && at < word.length && word.charCodeAt(at)) || EDGE, value);
    return node;
  }
}
