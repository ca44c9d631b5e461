/** Words as the tagger takes and gives them. */
import type { Place } from "../../base/diagnostics.js";

export interface Annotation {
  lemma: string;
  /** Sub-labels separated by `|`, the word class first. */
  label: string;
}

export interface Word {
  form: string;
  /** What an analyzer proposes, if one was run. A lemma may be empty. */
  candidates?: Annotation[];
  /** In running text: whether no space follows. */
  touchesNext?: boolean;
}

export type TaggedWord = Word & Annotation;

export interface Sentence {
  /** Their lemmas and labels are empty unless it was read as part of a treebank. */
  words: TaggedWord[];
  /** Its lines, if it came as CoNLL-U, without their lemmas and tags. */
  conllu?: string[];
}

/** Gathers the lines of one file into sentences. */
export interface LineReader {
  add(line: string, place: Place): void;
  end(): void;
}

/** Lower case of the same length, so that a place in one is a place in the other. */
export function lowerCase(text: string): string {
  return (text.includes("İ") ? text.replaceAll("İ", "i") : text).toLowerCase();
}

/** As `Xx-d` for `Boeing-747`. */
export function shapeOf(form: string): string {
  if (/^\p{Ll}+$/u.test(form)) return "x";
  return form
    .replace(/[\p{Ll}\p{Lo}\p{M}]+/gu, "x")
    .replace(/\p{Lu}+/gu, (capitals) => (capitals.length > 1 ? "XX" : "X"))
    .replace(/\p{N}+/gu, "d")
    .slice(0, 8);
}
