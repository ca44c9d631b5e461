/** The lines that `decode` writes. */
import { wordOf, type WordSettings } from "../../src/recognize/ctc/output.js";
import type { Decoded } from "../../src/recognize/ctc/recognition.js";
import { sharesOfTime } from "../../src/recognize/transcripts/ctm.js";
import { textOfWords, TimedTextWriter } from "../../src/recognize/transcripts/timed-text.js";
import { type DecodedFormat, mosesLine } from "../../src/recognize/transcripts/write.js";
import type { Restorer } from "../../src/recognize/written/restorer.js";

export class DecodedWriter {
  private readonly timed?: TimedTextWriter;

  constructor(
    private readonly format: DecodedFormat,
    private readonly settings: WordSettings,
    private readonly restorer?: Restorer,
  ) {
    if (format !== "kaldi" && format !== "ctm" && format !== "nbest")
      this.timed = new TimedTextWriter(format);
  }

  add(id: string, { texts, words: heard }: Decoded): string[] {
    const { format, restorer } = this;
    if (format === "nbest") return texts.map((text) => mosesLine(id, text));
    if (format === "kaldi" && !restorer) return [`${id} ${texts[0].text}`.trimEnd()];
    const spoken = heard.map((word) => wordOf(word, this.settings));
    const words = restorer?.restoreWords(spoken) ?? spoken;
    if (this.timed) return this.timed.add(words, id);
    if (format === "kaldi") return [`${id} ${textOfWords(words)}`.trimEnd()];
    return words.flatMap(({ word, start, end, confidence }) =>
      sharesOfTime(word, start, end - start).map(
        ([part, from, length]) =>
          `${id} 1 ${from.toFixed(3)} ${length.toFixed(3)} ${part} ${confidence.toFixed(3)}`,
      ),
    );
  }

  finish(): Iterable<string> {
    return this.timed?.finish() ?? [];
  }
}
