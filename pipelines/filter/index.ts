import { z } from "zod";
import { expectString } from "../../src/base/arguments.js";
import { type CommonOptions, Meter } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { usageError } from "../../src/base/errors.js";
import { count } from "../../src/evaluate/report/wording.js";
import { type Judge, scoreRecords } from "../../src/lm/scoring/record-scores.js";
import { readSegmenterModel } from "../../src/morphs/segmenters/model-file.js";
import { type Sink, writeOutput } from "../../src/system/io/output.js";
import { type Input, listInputs, type Source, totalSize } from "../../src/system/io/source.js";
import { Workspace } from "../../src/system/workspace/workspace.js";
import { withoutDataCards } from "../../src/text/corpus/data-cards.js";
import { readWholeRecords, type WholeRecords } from "../../src/text/corpus/whole-records.js";
import { secureInputs } from "../build/folder/inputs.js";
import { openBuild } from "../build/folder/layout.js";
import { machineSettings, readingSettings, streamingSettings } from "../settings/groups.js";
import type { Numeric, ReadingOptions, StreamingOptions } from "../settings/options.js";
import { parseOptions, type Settings } from "../settings/parse.js";
import { anyNumber, path, share } from "../settings/values.js";
import { loadLanguageModel, quickestModelInput } from "../steps/open-model.js";
import { withFiles } from "../steps/validate-paths.js";
import { keepPaired, RecordWriter, Verdicts } from "./output.js";
import { bestShare, rounded } from "./share.js";

const { encoding, format, field, skipBadLines } = readingSettings;
const SETTINGS = {
  keep: share.optional(),
  maxBits: anyNumber.optional(),
  against: path.optional(),
  addField: z.string().min(1).optional(),
  pair: path.optional(),
  ...{ encoding, format, field, skipBadLines },
  ...streamingSettings,
  tempDir: machineSettings.tempDir,
};
type FilterSettings = Settings<typeof SETTINGS>;

export interface FilterOptions
  extends CommonOptions, Omit<ReadingOptions, "splitSentences" | "dedupe">, StreamingOptions {
  /** The share of the records to keep, as in `"20%"` or 0.2. Default: none. Give this, `maxBits` or `addField`. */
  keep?: Numeric;
  /** Keeps the records that need at most so many bits for each character. Default: no limit. */
  maxBits?: Numeric;
  /** A second build folder. A record's score is then how many more bits it needs under the first. Default: none. */
  against?: string;
  /** The name under which each record gets its score. Default: the records are unchanged. */
  addField?: string;
  /** A file with a line for each record, such as its translation. Default: none. */
  pair?: string;
  /** Where the lines of `pair` go whose records are kept. Default: nowhere. */
  pairOutput?: Sink;
  /** For work files. Default: beside the output. */
  tempDir?: string;
}

export interface FilterSummary {
  records: number;
  kept: number;
  /** The highest score that was kept, if any was. */
  maxBits?: number;
  badLinesSkipped: number;
}

/** Keeps the records that suit the build in `folder`, and writes them as they are. */
export async function filter(
  folder: string,
  text: Source | Source[],
  output: Sink,
  { pairOutput, ...options }: FilterOptions = {},
): Promise<FilterSummary> {
  const settings = parseOptions(SETTINGS, options);
  const { against, pair, keep, maxBits } = settings;
  expectString(folder, "the build folder", "Give its path");
  checkSettings(settings, pairOutput);
  const files = { reads: [folder, against, pair, text].flat(), writes: [output, pairOutput] };
  return withFiles(files, settings, () =>
    Workspace.with(settings, output, async (workspace) => {
      const listed = withoutDataCards(await listInputs(text), text, settings);
      const judges = await Promise.all(
        [folder, against].flatMap((one) => (one ? openJudge(one, settings) : [])),
      );
      // A share is known only at the end, so the text is then read twice.
      const isReadTwice = keep !== undefined && totalSize(listed) === undefined;
      const inputs = isReadTwice ? (await secureInputs(listed, workspace)).inputs : listed;
      const summary: FilterSummary = { records: 0, kept: 0, badLinesSkipped: 0 };
      const scored = scoreRecords(
        judges,
        recordsOf(inputs, "scoring", settings, summary),
        workspace.resources,
      );
      const { batches, keeps } =
        keep === undefined
          ? { batches: scored, keeps: (score: number) => rounded(score) <= (maxBits ?? Infinity) }
          : await bestShare(keep, scored, recordsOf(inputs, "filtering", settings), workspace);

      const writer = new RecordWriter(settings.addField, settings.encoding);
      let wordless = 0;
      const verdicts = pair === undefined ? undefined : new Verdicts(workspace.path("verdicts"));
      async function* kept(): AsyncGenerator<Buffer> {
        for await (const [batch, scores] of batches) {
          const chosen = Array.from(scores, keeps);
          for (const score of scores.filter((_, at) => chosen[at])) {
            summary.kept++;
            if (score < Infinity) summary.maxBits = Math.max(summary.maxBits ?? -Infinity, rounded(score));
            else wordless++;
          }
          summary.records += scores.length;
          verdicts?.add(chosen);
          yield writer.write(batch, scores, chosen);
        }
      }
      await writeOutput(output, kept(), settings.signal).finally(() => verdicts?.close());
      if (verdicts) await writeOutput(pairOutput!, keepPaired(pair!, verdicts, settings), settings.signal);
      if (summary.kept === 0)
        settings.onNote?.(
          summary.records === 0
            ? note("empty-list", "The input has no records", "Check its path")
            : note("empty-list", "No record is kept", "'addField' shows their scores"),
        );
      if (wordless > 0 && keep !== undefined && keep < 1)
        settings.onNote?.(
          note(
            "empty-list",
            `The share takes in ${count(wordless, "record")} without words`,
            "Check 'field', or lower 'keep'",
          ),
        );
      return summary;
    }),
  );
}

function checkSettings({ keep, maxBits, addField, pair }: FilterSettings, pairOutput?: Sink): void {
  if (keep !== undefined && maxBits !== undefined)
    throw usageError("conflicting-options", "'keep' and 'maxBits' both say what to keep", "Give one of them");
  if ((keep ?? maxBits ?? addField) === undefined)
    throw usageError(
      "missing-option",
      "filter needs 'keep', 'maxBits' or 'addField'",
      "Give one, such as 'keep' 20%",
    );
  if ((pair === undefined) !== (pairOutput === undefined))
    throw usageError("missing-option", "'pair' and 'pairOutput' go together", "Give both");
}

async function openJudge(
  folder: string,
  { signal, onNote, onProgress, memory }: FilterSettings,
): Promise<Judge> {
  const { segmenter, marker } = await openBuild(folder);
  const control = { signal, onNote, onProgress, memory };
  const model = await loadLanguageModel(await quickestModelInput(folder, control), control);
  return { model, marker, segmenter: await readSegmenterModel(segmenter) };
}

async function* recordsOf(
  inputs: Input[],
  stage: string,
  settings: FilterSettings,
  counts = { badLinesSkipped: 0 },
): AsyncGenerator<WholeRecords> {
  const meter = new Meter(settings, stage, "bytes", totalSize(inputs));
  const onBadLine = settings.skipBadLines ? () => void counts.badLinesSkipped++ : undefined;
  for (const input of inputs)
    yield* readWholeRecords(input, { ...settings, meter, onBadLine, canSkip: true });
}
