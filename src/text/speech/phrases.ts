/** Finds the phrases of a text, which are its numbers with the cues around them, and has them spoken. */
import {
  allocate,
  bufferWithRoom,
  COPY_SLACK,
  LINE_FEED,
  startsWith,
  textOf,
  utf8Of,
  writeUtf8,
} from "../../base/bytes.js";
import { withRoom } from "../../base/math/arrays.js";
import { CACHE_BYTES_PER_WORD, IS_SPACE, WordTable } from "../../base/word-table.js";
import { isAddress } from "../symbols.js";
import { evenedOut } from "./even-out.js";
import type { Speech } from "./schema.js";
import { type Neighbour, NO_NEIGHBOUR, Speaker } from "./speaker.js";
import { offerSample, type PhraseTally } from "./tally.js";

const [ZERO, NINE, CAPITAL_A, SMALL_A, FIRST_OF_QUOTE] = utf8Of("09Aa’");
/** A table of figures is read in phrases of this many words. */
const LONGEST_PHRASE = 32;

const TRIGGER = /\d|^\p{P}*[IVXL]+(?:[:'’-]\p{Ll}+)?\p{P}*$/u;
/** A trigger is looked for only at these bytes, and at the profile's own. So a lone `L` is none. */
const MAY_TRIGGER = new Uint8Array(256);
for (const byte of utf8Of("0123456789IVX")) MAY_TRIGGER[byte] = 1;

const enum Role {
  Neighbour,
  Cue,
  Trigger,
}
const SHAPE_BITS = 0xff00;
const IS_CLOSER = 1 << 24;
const HAS_OPEN_CASE = 1 << 25;
const SHAPES = ["other", "lower", "name"] as const;

/** Only the words around a trigger are looked at, and each distinct phrase is spoken once. */
export class PhraseReader {
  /** What speaking has done so far. */
  tally: PhraseTally = { numbers: 0, addedWords: 0, spoken: 0, samples: [] };
  readonly speaker: Speaker;
  private readonly mostCached: number;
  private readonly ownTriggers: string[];
  private readonly evensOut: boolean;
  private readonly words = new WordTable();
  /** By word: its role, its shape, its case plus one, and its flags, a byte each. */
  private traits = new Int32Array(256);
  /** Keyed by their text and their neighbours' traits. */
  private readonly phrases = new WordTable();
  /** By phrase: where its speech starts in `speech`, its numbers, and its added words. */
  private entries = new Int32Array(256);
  private speech: Uint8Array = allocate(1 << 12);
  private key: Uint8Array = allocate(1 << 8);

  /** The caches start afresh when they have `cacheBytes`. */
  constructor(speech: Speech, profileName: string, cacheBytes = 16 << 20) {
    this.mostCached = cacheBytes / CACHE_BYTES_PER_WORD;
    this.speaker = new Speaker(speech, profileName);
    this.ownTriggers = speech.triggers;
    this.evensOut = speech.evensOut ?? false;
  }

  rewriteLine(line: string): string {
    const bytes = utf8Of(`${line}\n`);
    const spoken = this.rewrite(bytes);
    return spoken === bytes ? line : textOf(spoken, 0, spoken.length - 1);
  }

  /** `bytes` are whole lines. With `hasIds`, the first word of each stays as it is. */
  rewrite(bytes: Uint8Array, hasIds = false): Uint8Array {
    let result: Uint8Array | undefined;
    let [length, copied] = [0, 0];
    let evenUntil = this.evensOut ? 0 : bytes.length;
    const stops = this.ownTriggers.flatMap((trigger) => placesOf(trigger, bytes)).sort((a, b) => b - a);
    for (let at = 0; ;) {
      while (stops.length > 0 && stops.at(-1)! < at) stops.pop();
      at = nextCandidate(bytes, at, stops.at(-1) ?? bytes.length);
      if (at === bytes.length) break;
      if (at >= evenUntil) {
        const first = textStart(bytes, at, hasIds);
        evenUntil = bytes.indexOf(LINE_FEED, at) + 1;
        const even = evenedOut(bytes, first, evenUntil - 1);
        if (even) {
          const spoken = this.rewrite(even);
          const room = length + first - copied + spoken.length + bytes.length - evenUntil;
          result = bufferWithRoom(result ?? allocate(room + (room >> 2)), room);
          length = copy(spoken, 0, spoken.length, result, copy(bytes, copied, first, result, length));
          this.tally.addedWords +=
            countWords(even, 0, even.length)[0] - countWords(bytes, first, evenUntil)[0];
          at = copied = evenUntil;
          continue;
        }
      }
      if (this.words.size > this.mostCached) this.words.clear();
      let [start, end] = [wordStart(bytes, at), wordEnd(bytes, at)];
      at = end;
      let latest = this.traitsOf(bytes, start, end);
      if (roleOf(latest) !== Role.Trigger || (hasIds && opensLine(bytes, start))) continue;

      let [before, after, size] = [0, 0, 1];
      for (let last; (last = previousEnd(bytes, start)) > copied && size < LONGEST_PHRASE; size++) {
        const first = wordStart(bytes, last - 1);
        if (hasIds && opensLine(bytes, first)) break;
        const traits = this.traitsOf(bytes, first, last);
        if (roleOf(traits) !== Role.Cue || traits & IS_CLOSER) {
          // Punctuation after a name separates it from the phrase.
          const endsInPunctuation = bytes[last - 1] < CAPITAL_A;
          before = endsInPunctuation ? 0 : traits & SHAPE_BITS;
          break;
        }
        start = first;
      }
      for (
        let first;
        !(latest & IS_CLOSER) &&
        bytes[(first = nextStart(bytes, end))] !== LINE_FEED &&
        size < LONGEST_PHRASE;
        size++
      ) {
        const last = wordEnd(bytes, first);
        const traits = this.traitsOf(bytes, first, last);
        if (roleOf(traits) === Role.Neighbour) {
          after = traits & HAS_OPEN_CASE ? this.settled(traits, bytes, first, last) : traits;
          break;
        }
        [end, latest] = [last, traits];
      }

      const entry = 3 * this.phraseOf(bytes, start, end, before, after);
      const { entries, speech, tally } = this;
      const room = length + start - copied + entries[entry + 3] - entries[entry] + bytes.length - end;
      result = bufferWithRoom(result ?? allocate(room + (room >> 2)), room);
      length = copy(bytes, copied, start, result, length);
      length = copy(speech, entries[entry], entries[entry + 3], result, length);
      tally.numbers += entries[entry + 1];
      tally.addedWords += entries[entry + 2];
      at = copied = end;
    }
    return result ? result.subarray(0, copy(bytes, copied, bytes.length, result, length)) : bytes;
  }

  private traitsOf(bytes: Uint8Array, start: number, end: number): number {
    const { size } = this.words;
    const id = this.words.add(bytes, start, end);
    if (id < size) return this.traits[id];
    const word = textOf(bytes, start, end);
    const isTrigger =
      (TRIGGER.test(word) && !isAddress(word)) || this.ownTriggers.some((own) => word.startsWith(own));
    const role = isTrigger ? Role.Trigger : this.speaker.isCue(word) ? Role.Cue : Role.Neighbour;
    const neighbour = role === Role.Neighbour ? this.speaker.neighbourOf(word) : NO_NEIGHBOUR;
    const closing = role !== Role.Neighbour && this.speaker.isCloser(word) ? IS_CLOSER : 0;
    const open = role === Role.Neighbour && this.speaker.hasOpenCase(word) ? HAS_OPEN_CASE : 0;
    this.traits = withRoom(this.traits, id + 1);
    return (this.traits[id] =
      role | (SHAPES.indexOf(neighbour.shape) << 8) | ((neighbour.case + 1) << 16) | closing | open);
  }

  /** The traits of a neighbour, with the case that it has before the next word. */
  private settled(traits: number, bytes: Uint8Array, start: number, end: number): number {
    const next = nextStart(bytes, end);
    const found = this.speaker.caseOf(textOf(bytes, start, end), textOf(bytes, next, wordEnd(bytes, next)));
    return (traits & SHAPE_BITS) | ((found + 1) << 16);
  }

  private phraseOf(bytes: Uint8Array, start: number, end: number, before: number, after: number): number {
    if (this.phrases.size > this.mostCached) this.phrases.clear();
    const key = (this.key = bufferWithRoom(this.key, end - start + 2));
    // The shapes of both neighbours, then the case of the one after. No byte of a key may be zero.
    key[0] = 1 + (before >> 8) * SHAPES.length + ((after >> 8) & 0xff);
    key[1] = 1 + (after >> 16);
    const { size } = this.phrases;
    const id = this.phrases.add(key, 0, copy(bytes, start, end, key, 2));
    if (id < size) return id;

    this.tally.spoken++;
    const written = textOf(bytes, start, end);
    const spoken = this.speaker.speak(written, neighbourFrom(before), neighbourFrom(after));
    const entries = (this.entries = withRoom(this.entries, 3 * id + 4));
    this.speech = bufferWithRoom(this.speech, entries[3 * id] + 3 * spoken.length + COPY_SLACK);
    entries[3 * id + 3] = writeUtf8(spoken, this.speech, entries[3 * id]);
    const [words, numbers] = countWords(bytes, start, end);
    entries[3 * id + 1] = numbers;
    entries[3 * id + 2] = countWords(this.speech, entries[3 * id], entries[3 * id + 3])[0] - words;
    offerSample(this.tally, written, spoken);
    return id;
  }
}

function roleOf(traits: number): Role {
  return traits & 0xff;
}

function neighbourFrom(traits: number): Neighbour {
  return { shape: SHAPES[(traits >> 8) & 0xff], case: (traits >> 16) - 1 };
}

/** The next digit, or capital that may be a Roman numeral: one before a small letter is not. */
function nextCandidate(bytes: Uint8Array, at: number, end: number): number {
  const may = MAY_TRIGGER;
  for (; ; at++) {
    // Four at a time leave the processor fewer branches.
    while (
      at + 4 <= end &&
      (may[bytes[at]] | may[bytes[at + 1]] | may[bytes[at + 2]] | may[bytes[at + 3]]) === 0
    )
      at += 4;
    while (at < end && may[bytes[at]] === 0) at++;
    if (at === end || bytes[at] <= NINE || bytes[at + 1] < SMALL_A || bytes[at + 1] === FIRST_OF_QUOTE)
      return at;
  }
}

/** How many words there are, and how many of them have a digit. */
function countWords(bytes: Uint8Array, start: number, end: number): [words: number, numbers: number] {
  let [words, numbers, lastNumber] = [0, 0, 0];
  for (let at = start; at < end; at++) {
    if (IS_SPACE[bytes[at]] === 0 && (at === start || IS_SPACE[bytes[at - 1]] === 1)) words++;
    if (bytes[at] >= ZERO && bytes[at] <= NINE && lastNumber < words)
      [numbers, lastNumber] = [numbers + 1, words];
  }
  return [words, numbers];
}

function placesOf(text: string, bytes: Uint8Array): number[] {
  const places: number[] = [];
  const sought = utf8Of(text);
  for (let at = bytes.indexOf(sought[0]); at >= 0; at = bytes.indexOf(sought[0], at + 1))
    if (startsWith(bytes, sought, at)) places.push(at);
  return places;
}

function wordStart(bytes: Uint8Array, at: number): number {
  while (at > 0 && IS_SPACE[bytes[at - 1]] === 0) at--;
  return at;
}

function wordEnd(bytes: Uint8Array, at: number): number {
  while (IS_SPACE[bytes[at]] === 0) at++;
  return at;
}

/** Where the word before `start` ends, or 0 if its line has none. */
function previousEnd(bytes: Uint8Array, start: number): number {
  while (start > 0 && IS_SPACE[bytes[start - 1]] === 1) if (bytes[--start] === LINE_FEED) return 0;
  return start;
}

/** Where the next word starts, or the line ends. */
function nextStart(bytes: Uint8Array, end: number): number {
  while (bytes[end] !== LINE_FEED && IS_SPACE[bytes[end]] === 1) end++;
  return end;
}

/** Where the line that has `at` starts, or with `hasIds`, what follows its id. */
function textStart(bytes: Uint8Array, at: number, hasIds: boolean): number {
  const start = bytes.lastIndexOf(LINE_FEED, at) + 1;
  return hasIds ? nextStart(bytes, wordEnd(bytes, nextStart(bytes, start))) : start;
}

function opensLine(bytes: Uint8Array, start: number): boolean {
  return previousEnd(bytes, start) === 0;
}

/** For a few bytes, a loop beats the call. */
function copy(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): number {
  if (end - start > 48) {
    target.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), at);
    return at + end - start;
  }
  while (start < end) target[at++] = source[start++];
  return at;
}
