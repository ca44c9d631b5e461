/** SRT and WebVTT. */

import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { splitAtSpaces } from "../../text/symbols.js";

export const TIMING = /^\s*(\d+:)?\d\d?:\d\d[,.]\d+\s*-->/;
/** Styles, voices and times inside a cue. A `<` before a space or a lone number is text. */
const MARKUP = /<\/?(?:[biu]|font|c|v|lang|ruby|rt)(?:[. ][^<>]*)?>|<[\d:]+\.\d+>|\{\\[^{}]*\}/gi;
/** At a line's start, a dash or `>>` marks a new speaker, and at its end a sentence that goes on. A minus sign stays. */
const TURN_MARKS = /^(?:[-–—](?!\d)|>>+)|\s[-–—]$/g;
const INVISIBLE = /[\u200e\u200f\u2060]/g;

/** The words of all cues, in their order. */
export async function wordsOfSubtitles(
  lines: string[],
  format: "srt" | "vtt",
  { file, onNote }: Control & { file: string },
): Promise<string[]> {
  const { decodeHTMLStrict } = await import("entities/decode");
  const texts = linesOfCues(lines, format)
    .map((line) => decodeHTMLStrict(line.replace(MARKUP, "")).replace(INVISIBLE, ""))
    .map((line) => line.trim().replace(TURN_MARKS, ""))
    .filter(Boolean);
  const repeats = texts.filter((text, at) => text === texts[at - 1]).length;
  if (repeats > 1 && 3 * repeats > texts.length)
    onNote?.(
      note(
        "transcript-doubt",
        `The cues of ${file} repeat their lines, as rolling captions do, and every repeat is scored`,
        "Keep each line once",
        { file },
      ),
    );
  return texts.flatMap(splitAtSpaces);
}

function linesOfCues(lines: string[], format: "srt" | "vtt"): string[] {
  let isInCue = false;
  return lines.filter((line, at) => {
    if (TIMING.test(line)) isInCue = true;
    // YouTube opens a cue with a line of spaces.
    else if (/^\s+$/.test(line) && TIMING.test(lines[at - 1] ?? "")) return false;
    // Only in WebVTT can something other than a cue's number follow an empty line.
    else if (line.trim() === "") isInCue &&= format === "srt";
    else return isInCue && !(/^\d+$/.test(line.trim()) && TIMING.test(lines[at + 1] ?? ""));
    return false;
  });
}
