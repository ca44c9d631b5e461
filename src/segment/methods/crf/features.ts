import { ABSENT, PairIndex } from "../../../math/pair-index.js";

const ROOT = -2;
/** Stands beyond both ends of a word. */
const EDGE = 32;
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

  constructor(private readonly window: number) {}

  get size(): number {
    return this.trie.size;
  }

  /** `signals` has those of each cut. Features not yet known are left out, unless `grows`. */
  of(word: string, edges: number[], signals: number[][], grows: boolean): WordFeatures {
    const { trie, window } = this;
    const features: WordFeatures = { starts: [0], ids: [], values: [] };
    const step = (node: number, symbol: number, value: number): number => {
      const next = node === ABSENT ? ABSENT : grows ? trie.add(node, symbol) : trie.find(node, symbol);
      if (next !== ABSENT && value !== 0) {
        features.ids.push(next);
        features.values.push(value);
      }
      return next;
    };
    const walk = (node: number, from: number, direction: number, length: number, value: number): number => {
      for (let at = from; length-- > 0 && at >= -1 && at <= word.length && node !== ABSENT; at += direction) {
        node = step(node, word.charCodeAt(at) || EDGE, value);
      }
      return node;
    };
    edges.slice(0, -1).forEach((cut, letter) => {
      walk(step(ROOT, RIGHT, 1), cut, 1, window, 1);
      if (letter > 0) {
        walk(step(ROOT, LEFT, 0), cut - 1, -1, window, 1);
        walk(walk(step(ROOT, AROUND, 0), cut - 1, -1, 1, 0), cut, 1, 3, 1);
        step(step(ROOT, TO_END, 0), 48 + Math.min(word.length - cut, 9), 1);
        step(step(ROOT, FROM_START, 0), 48 + Math.min(cut, 9), 1);
        signals[letter - 1].forEach((value, signal) => {
          if (value === 0) return;
          walk(step(ROOT, SIGNALS + 2 * signal, value), cut, 1, SIGNAL_RIGHT, SIGNAL_SUBSTRING_SCALE * value);
          walk(
            step(ROOT, SIGNALS + 2 * signal + 1, 0),
            cut - 1,
            -1,
            SIGNAL_LEFT,
            SIGNAL_SUBSTRING_SCALE * value,
          );
        });
      }
      features.starts.push(features.ids.length);
    });
    return features;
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
}
