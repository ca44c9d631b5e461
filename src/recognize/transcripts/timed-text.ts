/** Writes utterances with the times of their words: as JSON, as their text alone, or as the subtitles of one recording. */
import { quote, usageError } from "../../base/errors.js";
import { isSilent } from "../../morphs/markers/roles.js";
import type { JoinedWord } from "../../morphs/markers/join.js";
import { type Cue, cuesOf, linesOfSubtitles, type TimedWord } from "./cues.js";
import type { TimedFormat } from "./write.js";

/** Times are in seconds. */
export interface HeardWord {
  word: string;
  start?: number;
  end?: number;
  confidence?: number;
}

/** A word that stands for several runs from the first to the last, and is as sure as the least sure of them. */
export function mergedWords<Word extends HeardWord>(words: readonly Word[], spans: JoinedWord[]): Word[] {
  return spans.map(({ text, first, last }) => {
    const merged = { ...words[first], word: text };
    for (const { end, confidence } of words.slice(first + 1, last + 1)) {
      if (end !== undefined) merged.end = end;
      if (confidence! < merged.confidence!) merged.confidence = confidence;
    }
    return merged;
  });
}

export function textOfWords(words: readonly HeardWord[]): string {
  return words.map(({ word }) => word).join(" ");
}

export function refuseSecondRecording(first: string, second: string): never {
  throw usageError(
    "conflicting-options",
    `subtitles are of one recording, and here are ${quote(first)} and ${quote(second)}`,
    "Give one at a time",
  );
}

export class TimedTextWriter {
  private first?: { id?: string };
  private held?: string;
  private cues: Cue[] = [];

  constructor(private readonly format: TimedFormat | "text") {}

  /** Returns the lines that are ready. For subtitles the words must have times. */
  add(words: HeardWord[], id?: string, channel?: string): string[] {
    const { format, held } = this;
    if (format === "srt" || format === "vtt") {
      if ((this.first ??= { id }).id !== id) refuseSecondRecording(this.first.id!, id!);
      this.cues = this.cues.concat(cuesOf(words.filter(({ word }) => !isSilent(word)) as TimedWord[]));
      return [];
    }
    if (format === "text") return [textOfWords(words)];
    const line = JSON.stringify({ id, channel, text: textOfWords(words), words });
    if (format === "jsonl") return [line];
    this.held = line;
    return [held === undefined ? "[" : `${held},`];
  }

  finish(): Iterable<string> {
    const { format, held, cues } = this;
    if (format === "jsonl" || format === "text") return [];
    if (format === "json") return [held ?? "[", "]"];
    return linesOfSubtitles(
      cues.sort((a, b) => a.start - b.start),
      format,
    );
  }
}
