/** Says when plain text looks like something else. None of these signs is sure enough to act on. */
import { detectMarker } from "../../../morphs/markers/mark.js";
import type { Marker } from "../../../morphs/markers/styles.js";
import { splitAtSpaces } from "../../symbols.js";
import { splitCells } from "../../tables/cells.js";
import { headerOver, isRegular } from "./layout.js";

/** Nearly all of the lines must show a sign. */
const MOST = 0.9;

const ID = /^(?=\S*\d)(?=\S*[A-Za-z_-])[\w./:-]+(\s|$)/;
const NUMBERED = /^\s*(\d+)[.):]?\s+\S/;
/** Chapter and verse look like minutes and seconds, so those need brackets or a line of their own. */
const TIMED = /^\s*([[(]\d+:\d\d[\d:.,]*[\])]|\d+:\d\d(:\d\d|\.\d|\s*$)|[[(]?\d[\d:.,]*s? *--?> *\d)/;

/** What a text looks like, and what to do about it. */
export interface Resemblance {
  kind: string;
  remedy: string;
}

export function resemblance(head: string[]): Resemblance | undefined {
  const [separator] = ["\t", "|", ",", ";"].filter(
    (candidate) => isRegular(head, candidate) && head.length > +(candidate !== "\t"),
  );
  const mostly = (pattern: RegExp): boolean => mostlyMatch(head, pattern);
  if (separator ?? mostly(/\S\t+\S/)) {
    const column = longestColumn(head, separator ?? "\t");
    const name = headerOver(head, separator ?? "\t", column);
    return {
      kind: "a table",
      remedy: `'field' ${name ?? column + 1} takes its longest column${name ? " without the first row" : ""}`,
    };
  }
  // A time may have a line to itself, between a cue's number and its text.
  const timed = head.filter((line) => TIMED.test(line));
  if (
    timed.some((line) => line.includes("-->")) ||
    (timed.length > +(head.length > 2) && timed.length >= head.length / 4)
  )
    return { kind: "a timed transcript", remedy: "Cut the times off first" };
  if (mostly(/^\S+\s+\S+\s+\d*\.\d+\s+\d*\.\d+\s/))
    return { kind: "CTM or STM, with ids and times", remedy: "Cut those columns off first" };
  if (mostly(/^\s*\d+ \S+$/) || mostly(/^\S+ \d+$/))
    return { kind: "a word list", remedy: '"morphlm train --word-list" reads its counts' };
  if (startUnalike(head) && mostly(NUMBERED))
    return { kind: "numbered lines", remedy: "'format' kaldi leaves out the first field of each" };
  if (startWithIds(head))
    return { kind: "lines with utterance ids", remedy: "'format' kaldi separates those from the text" };
  if (mostly(/\s\([^\s()]*\d[^\s()]*\)$/))
    return { kind: "transcripts that end in their ids", remedy: "Cut those off first" };
  return undefined;
}

/** Whether the lines seem to be Kaldi text. */
export function startWithIds(head: string[]): boolean {
  return startUnalike(head) && mostlyMatch(head, ID);
}

function startUnalike(head: string[]): boolean {
  return new Set(head.map((line) => line.trim().split(/\s/, 1)[0])).size === head.length;
}

function mostlyMatch(head: string[], pattern: RegExp): boolean {
  return head.length > 1 && head.filter((line) => pattern.test(line)).length >= MOST * head.length;
}

/** The style of the marks, if the lines have enough of them to be tokens. */
export function markerShown(head: string[]): Marker | undefined {
  return detectMarker(
    head
      .flatMap((line) => splitAtSpaces(line.slice(0, 1000)))
      .filter((token) => !/^(\+\d|c\+\+|c#)/i.test(token)),
  );
}

function longestColumn(head: string[], separator: string): number {
  const words: number[] = [];
  for (const line of head)
    (splitCells(line, separator)?.cells ?? []).forEach(
      (cell, at) => (words[at] = (words[at] ?? 0) + (cell.match(/(^|\s)\p{L}/gu)?.length ?? 0)),
    );
  return words.reduce((best, count, at) => (count >= words[best] ? at : best), 0);
}
