/** Restores a transcript line by line, and keeps what stands around its words. */
import type { Control } from "../../src/base/control.js";
import { note, type Place } from "../../src/base/diagnostics.js";
import { inputError, quote } from "../../src/base/errors.js";
import type { JoinedWord } from "../../src/morphs/markers/join.js";
import { type CtmRow, isCtmRow } from "../../src/recognize/transcripts/ctm.js";
import { type CtmBatch, CtmBatcher } from "../../src/recognize/transcripts/join-ctm.js";
import { isScore, isTranscriptComment, LINE_PARSERS } from "../../src/recognize/transcripts/lines.js";
import { TIMING } from "../../src/recognize/transcripts/subtitles.js";
import { type HeardWord, mergedWords, TimedTextWriter } from "../../src/recognize/transcripts/timed-text.js";
import { apparentFormat } from "../../src/recognize/transcripts/transcript-format.js";
import { isSubtitles } from "../../src/recognize/transcripts/write.js";
import type { Restorer, Timing } from "../../src/recognize/written/restorer.js";
import { identify } from "../../src/text/identify.js";
import { splitAtSpaces } from "../../src/text/symbols.js";
import { looksLikeId } from "../../src/text/utterance-id.js";
import { type RestoredFormat, SPOKEN_FORMATS, type SpokenFormat } from "./formats.js";

export interface RestoreSummary {
  utterances: number;
  /** Those that were read. */
  words: number;
}

/** What NIST's column before the speaker may have. */
const WORD_TYPE = /^(lex|frag|fp|(un|for|non)-lex|misc|noscore)$/;
const MORPH = /^(<w>|[+▁]\p{L}+\+?|\p{L}{2,}(\+|@@))$/u;

export class TranscriptRestorer {
  readonly summary: RestoreSummary = { utterances: 0, words: 0 };
  private readonly writer?: TimedTextWriter;
  private readonly batcher = new CtmBatcher();
  /** Of the file at hand. */
  private format?: SpokenFormat;
  private hasNotedMorphs = false;

  constructor(
    private readonly restorer: Restorer,
    private readonly given: SpokenFormat | undefined,
    private readonly to: RestoredFormat | undefined,
    private readonly control: Control,
  ) {
    this.writer = to && new TimedTextWriter(to);
  }

  /** Each method returns the lines that are ready. */
  add(text: string, place: Required<Place>): string[] {
    const isComment = isTranscriptComment(text) && (this.format ?? this.given) !== "text";
    if (this.format !== "ctm" && (text.trim() === "" || isComment)) {
      const isUtterance = this.format === "text" && !isSubtitles(this.to);
      if (!this.writer) return [text];
      if (!isUtterance) return [];
    }
    const format = (this.format ??= this.formatFrom(text, place));
    if (format === "ctm") return this.restoreBatch(this.batcher.add(text, place));

    if (TIMING.test(text))
      throw inputError(
        "wrong-kind",
        "these are subtitles, not a recognizer's words",
        "Give the words as a CTM file",
        place,
      );
    const { before, tokens, after, id } = LINE_PARSERS[format](text, place);
    if (format === "kaldi" && !this.given && !looksLikeId(id!))
      throw inputError(
        "malformed-line",
        `the first line starts with an id, but this one with ${quote(id!)}`,
        "Give 'format' text or kaldi",
        place,
      );
    const words = this.restoreTokens(tokens).map(({ text }) => text);
    return (
      this.writer?.add(
        words.map((word) => ({ word })),
        id,
      ) ?? [[...before, ...words, ...after].join(" ")]
    );
  }

  endFile(): string[] {
    this.format = undefined;
    return this.restoreBatch(this.batcher.endFile());
  }

  finish(): Iterable<string> {
    if (this.batcher.scatteredNote) this.control.onNote?.(this.batcher.scatteredNote);
    return this.writer?.finish() ?? [];
  }

  private formatFrom(text: string, place: Place): SpokenFormat {
    const found = identify([text]);
    const apparent = found && !found.mayBeList ? undefined : apparentFormat([text.trim()]);
    // Spoken words have no digits, so two numbers in those places are times.
    const isCtm = apparent !== "stm" && isCtmRow(splitAtSpaces(text));
    const format = this.given ?? (isCtm ? "ctm" : SPOKEN_FORMATS.find((name) => name === apparent));
    if (!format || (!this.given && text.includes(" ||| ")))
      throw inputError(
        "wrong-kind",
        `${quote(text)} is not a recognizer's words`,
        `Give ${SPOKEN_FORMATS.join(", ")}, and name it with 'format' if this is one of them`,
        place,
      );
    if (format !== "ctm" && isSubtitles(this.to))
      throw inputError(
        "wrong-kind",
        "subtitles need the times of the words, and this has none",
        "Give a CTM file",
        place,
      );
    return format;
  }

  private restoreBatch(batch?: CtmBatch): string[] {
    const timed = (rows: CtmRow[]): (Timing & HeardWord)[] =>
      rows.map(({ token, start, duration, confidence, more }) => ({
        word: token,
        start: Number(start),
        end: Math.round(1e6 * (Number(start) + Number(duration))) / 1e6,
        confidence: isScore(confidence) ? Number(confidence) : undefined,
        speaker: more.slice(0, 2).findLast((column) => !WORD_TYPE.test(column)),
      }));
    const { writer } = this;
    if (!writer) return batch?.joined((tokens, rows) => this.restoreTokens(tokens, timed(rows))) ?? [];
    return (batch?.rows() ?? []).flatMap((rows) => {
      const words = timed(rows);
      const spans = this.restoreTokens(
        words.map(({ word }) => word),
        words,
      );
      return writer.add(mergedWords(words, spans), rows[0].id, rows[0].channel);
    });
  }

  private restoreTokens(tokens: string[], times?: Timing[]): JoinedWord[] {
    this.summary.utterances++;
    this.summary.words += tokens.length;
    const morph = this.hasNotedMorphs ? undefined : tokens.find((token) => MORPH.test(token));
    if (morph !== undefined) {
      this.hasNotedMorphs = true;
      this.control.onNote?.(
        note(
          "looks-segmented",
          `${quote(morph)} looks like a marked morph, and is taken for a word`,
          'Run "morphlm join" first',
        ),
      );
    }
    return this.restorer.restore(tokens, times);
  }
}
