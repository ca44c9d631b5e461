import { type CommonOptions, Meter } from "../../src/base/control.js";
import { usageError } from "../../src/base/errors.js";
import { TIMED_FORMATS, type TimedFormat } from "../../src/recognize/transcripts/write.js";
import { linesOf, readBlocks } from "../../src/system/io/lines.js";
import { inBatches, type Sink, writeOutput } from "../../src/system/io/output.js";
import { listInputs, type Source, totalSize } from "../../src/system/io/source.js";
import { parseOptions } from "../settings/parse.js";
import { choice } from "../settings/values.js";
import { formatOfEnding } from "../steps/hypothesis-format.js";
import { openRestorer, RESTORER_SETTINGS, type RestorerOptions } from "../steps/open-restorer.js";
import { withFiles } from "../steps/validate-paths.js";
import { RESTORED_FORMATS, type RestoredFormat, SPOKEN_FORMATS } from "./formats.js";
import { type RestoreSummary, TranscriptRestorer } from "./transcript.js";

const SETTINGS = {
  ...RESTORER_SETTINGS,
  format: choice([...SPOKEN_FORMATS, ...TIMED_FORMATS]).optional(),
  to: choice(RESTORED_FORMATS).optional(),
};

export interface RestoreOptions extends CommonOptions, RestorerOptions {
  /** That of the input. One that only an output can have stands for `to`. Default: as the first line shows. */
  format?: (typeof SPOKEN_FORMATS)[number] | TimedFormat;
  /** That of the output. Default: as its ending shows, or that of the input. */
  to?: RestoredFormat;
}

/** A recognizer's words to written text. `folder` was built with `written`. */
export async function restore(
  folder: string,
  words: Source | Source[],
  output: Sink,
  options: RestoreOptions = {},
): Promise<RestoreSummary> {
  const settings = parseOptions(SETTINGS, options);
  const format = SPOKEN_FORMATS.find((name) => name === settings.format);
  const named = TIMED_FORMATS.find((name) => name === settings.format);
  if (named && (settings.to ?? named) !== named)
    throw usageError(
      "conflicting-options",
      "'format' and 'to' both name the output's format",
      "Give one of them",
    );
  const to = settings.to ?? named ?? formatOfEnding(output, TIMED_FORMATS);
  // The written text cannot give the times and the spoken words back, so it never replaces them.
  return withFiles({ reads: [folder, words].flat(), writes: output }, settings, async () => {
    const inputs = await listInputs(words);
    const transcript = new TranscriptRestorer(await openRestorer(folder, settings), format, to, settings);
    const meter = new Meter(settings, "restoring", "bytes", totalSize(inputs));
    async function* restored(): AsyncGenerator<string> {
      for (const input of inputs) {
        for await (const block of readBlocks(input, { ...settings, meter })) {
          const { file, line } = block;
          yield* inBatches(
            linesOf(block).flatMap((text, at) => transcript.add(text, { file, line: line + at })),
          );
          await meter.pause(0);
        }
        yield* inBatches(transcript.endFile());
      }
      yield* inBatches(transcript.finish());
    }
    await writeOutput(output, restored(), settings.signal);
    return transcript.summary;
  });
}
