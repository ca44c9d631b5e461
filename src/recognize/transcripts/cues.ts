/** Breaks timed words into subtitles, and writes those as SRT or WebVTT. */

export interface TimedWord {
  word: string;
  /** In seconds. */
  start: number;
  end: number;
}

export interface Cue {
  start: number;
  end: number;
  lines: string[];
}

/** The limits that broadcasters usually set: characters in each of two lines, and seconds. */
const LIMITS = { line: 42, longest: 7, shortest: 1, pause: 1 };
/** A reader's pace, in characters a second. A cue stays for that long if the next one leaves room. */
const READING_PACE = 17;
/** What it costs to end a cue or a line after a word. A pause takes off so much for each second. */
const BREAK = { plain: 1, comma: 0.3, perSecond: 1.5, cue: 0.5 };

const endsSentence = (word: string): boolean => /\p{Sentence_Terminal}\P{L}{0,2}$/u.test(word);
const widthOf = (text: string): number => [...text].length;

export function cuesOf(words: TimedWord[]): Cue[] {
  const cues: Cue[] = [];
  for (let start = 0, at = 0; at < words.length; at++) {
    const next = words[at + 1];
    // The full stop of an ordinal comes before a small letter.
    const isEnd = endsSentence(words[at].word) && !/^[\p{Ll}§]/u.test(next?.word ?? "");
    if (next && !isEnd && next.start - words[at].end < LIMITS.pause) continue;
    for (const cue of cuesOfSentence(words.slice(start, (start = at + 1)))) cues.push(cue);
  }
  cues.forEach((cue, at) => {
    const needed = Math.max(LIMITS.shortest, widthOf(cue.lines.join(" ")) / READING_PACE);
    const latest = Math.max(
      Math.min(cues[at + 1]?.start ?? Infinity, cue.start + LIMITS.longest),
      cue.start + 0.001,
    );
    cue.end = Math.min(Math.max(cue.end, cue.start + needed), latest);
  });
  return cues;
}

/** The fewest and most even cues that keep to the limits, broken at commas and pauses where they can be. */
function cuesOfSentence(words: TimedWord[]): Cue[] {
  const best: { cost: number; from: number; lines: string[] }[] = [{ cost: 0, from: 0, lines: [] }];
  for (let end = 1; end <= words.length; end++)
    for (let from = end - 1; from >= 0; from--) {
      const lines = linesOf(words.slice(from, end));
      if (!lines || (end - from > 1 && words[end - 1].end - words[from].start > LIMITS.longest)) break;
      const empty = 1 - widthOf(lines.join(" ")) / (2 * LIMITS.line);
      const cost = best[from].cost + BREAK.cue + empty ** 2 + breakCost(words, end);
      if (!(best[end]?.cost <= cost)) best[end] = { cost, from, lines };
    }
  const cues: Cue[] = [];
  for (let end = words.length; end > 0; end = best[end].from)
    cues.push({ start: words[best[end].from].start, end: words[end - 1].end, lines: best[end].lines });
  return cues.reverse();
}

function breakCost(words: TimedWord[], at: number): number {
  if (at === words.length) return 0;
  const pause = Math.max(words[at].start - words[at - 1].end, 0);
  return Math.max(
    (/\p{P}$/u.test(words[at - 1].word) ? BREAK.comma : BREAK.plain) - BREAK.perSecond * pause,
    0,
  );
}

/** One line or two even ones, if the words fit. A single word always does. */
function linesOf(words: TimedWord[]): string[] | undefined {
  const texts = words.map(({ word }) => word);
  const width = widthOf(texts.join(" "));
  if (width <= LIMITS.line || words.length === 1) return [texts.join(" ")];
  let [best, least] = [0, Infinity];
  for (let at = 1, upper = widthOf(texts[0]); at < words.length; upper += 1 + widthOf(texts[at++])) {
    const lower = width - upper - 1;
    const cost = Math.abs(upper - lower) / LIMITS.line + breakCost(words, at) / 2;
    if (Math.max(upper, lower) <= LIMITS.line && cost < least) [best, least] = [at, cost];
  }
  return best > 0 ? [texts.slice(0, best).join(" "), texts.slice(best).join(" ")] : undefined;
}

export function* linesOfSubtitles(cues: Cue[], format: "srt" | "vtt"): Generator<string> {
  if (format === "vtt") yield* ["WEBVTT", ""];
  for (const [at, { start, end, lines }] of cues.entries()) {
    const timing = `${timestamp(start)} --> ${timestamp(end)}`;
    if (format === "srt") yield* [String(at + 1), timing.replaceAll(".", ","), ...lines.map(asSrtText), ""];
    else yield* [timing, ...lines.map(asVttText), ""];
  }
}

function timestamp(seconds: number): string {
  const total = Math.max(Math.round(1000 * seconds), 0);
  const hours = String(Math.floor(total / 3_600_000)).padStart(2, "0");
  return hours + new Date(total % 3_600_000).toISOString().slice(13, 23);
}

/** SRT has no escapes, so an invisible word joiner keeps a player from seeing a tag, a style or a time. */
function asSrtText(text: string): string {
  return text.replace(/[<{\\]|&(?=\S)|--(?=>)/g, "$&\u2060");
}

/** Players that show WebVTT as they show SRT would still take `{\an8}` for a style. */
function asVttText(text: string): string {
  return text
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replace(/[{\\]/g, "$&\u2060");
}
