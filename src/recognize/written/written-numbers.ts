/** Lines a written line up with its reading, to see how each spoken number was written. */
import { align } from "../../base/math/edits.js";
import type { Normalizer } from "../../text/normalize/normalize.js";
import type { NumberParser } from "../../text/speech/number-parser.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { type Candidate, grouped, LONGEST, TAIL_SLOT } from "./number-patterns.js";
import { type Item, itemsOf } from "./spoken-numbers.js";

export interface ReadLine {
  items: Item[];
  /** The items that were not written as words. */
  changed: Set<number>;
  /** How they were written, where a pattern can say that. */
  written: Candidate[];
}

/** Some written text, and the spoken words from `start` up to `end`. */
interface Stretch {
  text: string;
  start: number;
  end: number;
}

const PLAIN_WORD = /^\p{P}*\p{L}[^\p{N}§%]*$/u;
const GROUP_SIGNS = [" ", ".", ","];
/** Aligning takes the square of this. */
const MOST_TOKENS = 400;
const LONGEST_FORM = 40;

export function readLine(line: string, normalizer: Normalizer, parser: NumberParser): ReadLine | undefined {
  const tokens = splitAtSpaces(line);
  if (tokens.length > MOST_TOKENS) return undefined;
  const spoken = normalizer.phrased(line);
  const words = splitAtSpaces(spoken).flatMap((token) => normalizer.tokensOf(token));
  const read: ReadLine = { items: itemsOf(words, parser), changed: new Set(), written: [] };
  if (spoken === line) return read;
  for (const { text, start, end } of differences(tokens, words, normalizer)) {
    const inside = [...read.items.keys()].filter(
      (at) => read.items[at].start < end && read.items[at].end > start,
    );
    for (const at of inside) read.changed.add(at);
    if (read.items[inside[0]]?.start === start && read.items[inside.at(-1)!].end === end)
      read.written.push(...patternsOf(text, read.items, inside));
  }
  return read;
}

function* differences(tokens: string[], words: string[], normalizer: Normalizer): Generator<Stretch> {
  // Only a word of letters can match, so a sign is never taken for its name.
  const parts = tokens.flatMap((token) => {
    const own = PLAIN_WORD.test(token) ? normalizer.tokensOf(token) : [];
    return own.length > 0
      ? own.map((word, at) => ({ word, text: at ? "" : token }))
      : [{ word: "", text: token }];
  });
  const edits = align(
    parts.map(({ word }) => word),
    words,
  );
  let open: Stretch | undefined;
  let [part, word] = [0, 0];
  for (const [at, edit] of edits.entries()) {
    // In "$5 million" the sign is said last, so a word that only the reading has belongs to what came before.
    const isBridge = open !== undefined && edits[at + 1] === "I" && edits[at + 2] !== "S";
    if (edit !== "C" || isBridge) {
      open ??= { text: "", start: word, end: word };
      if (edit !== "I") open.text += ` ${parts[part].text}`;
      if (edit !== "D") open.end++;
    } else if (open) {
      // A full stop before a capital ends a sentence.
      yield /^\P{L}*\p{Lu}/u.test(parts[part].text) ? withoutStop(open) : open;
      open = undefined;
    }
    part += +(edit !== "I");
    word += +(edit !== "D");
  }
  if (open) yield withoutStop(open);
}

function withoutStop(stretch: Stretch): Stretch {
  return { ...stretch, text: stretch.text.replace(/\.[^\p{L}\p{N}%§]{0,4}$/u, "") };
}

/** `text` is how the items `inside` were written. Each number that starts a word in it starts a pattern. */
function patternsOf(text: string, items: Item[], inside: number[]): Candidate[] {
  const found: Candidate[] = [];
  // Some corpora have spaces before an ending, and quotes or brackets are not the number's own.
  let rest = text.replace(/ : (?=\p{Ll})/gu, ":").replace(/[{}]/g, "");
  let [first, written, hasSlot] = [inside[0], "", false];
  const close = (end: number, literal: string): void => {
    const tail = items.slice(first, end).findLast(({ number }) => number)!.number!.tail;
    let form = literal.replace(/(?: [.,;:!?"'“”()[\]–—-]+|[ ,;:!?"'“”)\]…‐‑–-])+$/u, "");
    if (tail && form.endsWith(tail)) form = form.slice(0, -tail.length) + TAIL_SLOT;
    form = (written + form).replace(/^(?:[.,;:!?–—-]+ |[ "'“”([`])+/u, "");
    const symbols = items.slice(first, end).map(({ symbol }) => symbol);
    if (symbols.length <= LONGEST.pattern && form.length <= LONGEST_FORM && !/[()[\]"“”]/.test(form))
      found.push({ first, end, spoken: symbols.join(" "), written: form });
  };
  for (const at of inside) {
    const { number } = items[at];
    if (!number) continue;
    const slot = slotIn(rest, number.value);
    if (!slot) return found;
    const before = rest.slice(0, slot.index);
    if (hasSlot && /[^–—:/-] [(["“]?$/u.test(`x${before}`)) {
      close(at, before.replace(/[(["“]$/u, ""));
      [first, written] = [at, `{${slot.sign}}`];
    } else written += `${before}{${slot.sign}}`;
    [rest, hasSlot] = [rest.slice(slot.index + slot.length), true];
  }
  if (hasSlot) close(inside.at(-1)! + 1, rest);
  return found;
}

/** Where `value` stands in `text`: as the next digits if it can, or else as later ones, such as a year after its month. */
function slotIn(text: string, value: number): { index: number; length: number; sign: string } | undefined {
  const forms = [...(value < 1000 ? [] : GROUP_SIGNS), ""].map((sign) => ({
    sign,
    digits: grouped(value, sign),
  }));
  for (const isWhole of [true, false])
    for (const { 0: run, index } of text.matchAll(/\d+/g))
      for (const { sign, digits } of forms) {
        const start = isWhole && run.startsWith("0") && value > 0 ? index + run.search(/[1-9]/) : index;
        if (text.startsWith(digits, start) && !(isWhole && /\d/.test(text[start + digits.length] ?? "")))
          return { index: start, length: digits.length, sign };
      }
  return undefined;
}
