/** SRT and WebVTT. */

import { splitAtSpaces } from "../../text/symbols.js";

const TIMING = /^\s*(\d+:)?\d\d?:\d\d[,.]\d+\s*-->/;
/** Styles, voices and times inside a cue. A `<` before a space or a lone number is text. */
const MARKUP = /<\/?(?:[biu]|font|c|v|lang|ruby|rt)(?:[. ][^<>]*)?>|<[\d:]+\.\d+>|\{\\[^{}]*\}/gi;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", nbsp: " ", lrm: "", rlm: "" };

/** The words of all cues, in their order. */
export function wordsOfSubtitles(lines: string[], format: "srt" | "vtt"): string[] {
  let isInCue = false;
  return lines.flatMap((line, at) => {
    if (TIMING.test(line)) isInCue = true;
    // Only in WebVTT can something other than a cue's number follow an empty line.
    else if (line === "") isInCue &&= format === "srt";
    else if (isInCue && !(/^\d+$/.test(line) && TIMING.test(lines[at + 1] ?? "")))
      return splitAtSpaces(
        line.replace(MARKUP, "").replace(/&(amp|lt|gt|nbsp|lrm|rlm);/g, (_, name: string) => ENTITIES[name]),
      );
    return [];
  });
}
