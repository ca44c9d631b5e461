/** Reads the reference and the recognizer's output, each in the format that a flag names or that the files show. */

import type { Control } from "../../src/base/control.js";
import { inputError, quote, usageError } from "../../src/base/errors.js";
import { trailingId } from "../../src/recognize/transcripts/lines.js";
import { bareName } from "../../src/recognize/transcripts/record-ids.js";
import {
  apparentFormat,
  formatWithIds,
  isSigned,
  type ReferenceFormat,
  signedFormat,
  type TranscriptFile,
  type TranscriptFormat,
} from "../../src/recognize/transcripts/transcript-format.js";
import {
  parseTranscripts,
  readBestOfLists,
  readTranscriptFile,
  type Transcripts,
} from "../../src/recognize/transcripts/transcripts.js";
import type { LineOptions } from "../../src/system/io/lines.js";
import type { Source } from "../../src/system/io/source.js";
import { splitAtSpaces } from "../../src/text/symbols.js";
import { shareOf } from "../../src/text/tables/rows.js";

export interface SideSettings extends LineOptions, Control {
  format?: TranscriptFormat;
  refFormat?: ReferenceFormat;
  field?: string;
  refField?: string;
}

export async function readSides(
  referenceFile: TranscriptFile,
  output: Source,
  settings: SideSettings,
): Promise<[reference: Transcripts, heard: Transcripts]> {
  const asReference = { ...settings, side: "reference", field: settings.refField } as const;
  const known =
    settings.refFormat ??
    (settings.format === "text" ? "text" : signedFormat(referenceFile, "reference", settings.refField));
  let reference = known && (await parseTranscripts(referenceFile, known, asReference));
  const heard = await readOutput(output, settings, reference);
  reference ??= await parseTranscripts(referenceFile, formatBeside(referenceFile, heard), asReference);

  const [plain, other] = reference.format === "text" ? [reference, heard] : [heard, reference];
  if (plain.format === "text" && other.matchedBy === "id" && !isSigned(other.format))
    throw usageError(
      "missing-option",
      "one file is plain text, which is matched by line, and the other has ids",
      "Give both files ids, and name the output's format with 'format'",
    );
  for (const [option, { format, file }] of [
    ["refField", reference],
    ["field", heard],
  ] as const)
    if (settings[option] !== undefined && !["jsonl", "tsv", "csv"].includes(format))
      throw inputError(
        "missing-column",
        `there is no field ${quote(settings[option])}`,
        `Check '${option}', which is for manifests and tables`,
        { file },
      );
  return [reference, heard];
}

export async function readOutput(
  output: Source,
  settings: SideSettings,
  reference?: Transcripts,
): Promise<Transcripts> {
  if (settings.format === "nbest") return readBestOfLists(output, settings);
  const file = await readTranscriptFile(output, settings);
  const format =
    settings.format ??
    signedFormat(file, "output", settings.field) ??
    (reference && isSigned(reference.format) ? formatBeside(file, reference) : "text");
  return parseTranscripts(file, format, { ...settings, side: "output" });
}

/** The format of a file that shows no sure sign, from the ids of the `other`. */
function formatBeside({ lines }: TranscriptFile, other: Transcripts): ReferenceFormat {
  if (other.matchedBy === "line" && !other.idColumns?.length) return "text";
  if (other.matchedBy === "whole") return apparentFormat(lines);
  const names = other.idColumns && new Set(other.idColumns.flatMap(({ ids }) => ids.map(bareName)));
  const ids = names ? { has: (id: string) => names.has(bareName(id)) } : other.utterances;
  const format = formatWithIds(lines, { ids, hasTimes: other.recordings !== undefined });
  // A flag that names one file's format holds for another that looks the same.
  if (other.format === "kaldi" && other.looksLike === format) return "kaldi";
  if (!names) return format;
  const rows = lines.filter(Boolean);
  const idOf = (text: string): string =>
    (format === "trn" ? trailingId(text)?.id : splitAtSpaces(text)[0]) ?? "";
  if (shareOf(rows, (text) => ids.has(idOf(text))) > 0.5) return format;
  return other.matchedBy === "line" ? "text" : apparentFormat(lines);
}
