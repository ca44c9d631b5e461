/** Reads whole n-best lists. */
import { dirname } from "node:path";
import { type Diagnostic, type Place, note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { entryOf } from "../../base/math/arrays.js";
import { type LineOptions, linesOf, readBlocks } from "../../system/io/lines.js";
import { type Input, type Source, listInputs } from "../../system/io/source.js";
import { addCosts, isBesideList, refuseNumberedWords } from "./kaldi-costs.js";
import {
  type Hypothesis,
  type NbestLine,
  idOfFile,
  isNbestComment,
  isSphinxFile,
  isWritten,
  nbestFormatOf,
  parseNbestLine,
} from "./nbest-lines.js";
import { type RawLine, readWrittenLists, writtenFormatOf } from "./written-lists.js";

export interface NbestList {
  hypotheses: Hypothesis[];
  /** The force-aligned reference, which is no candidate. */
  reference?: Hypothesis;
  /** Absent for an empty list. */
  format?: Hypothesis["format"];
}

type PlacedLine = Hypothesis & Pick<NbestLine, "id" | "rank" | "isReference"> & { place: Place };
type ListOptions = LineOptions & { listSize?: number };

/** Comparing two hypotheses takes time in proportion to the product of their lengths. */
const MAX_LINE_LENGTH = 200_000;

/** Reads n-best lists by utterance. Kaldi's costs come from files beside the text. */
export async function readNbest(
  source: Source | (Source | Input)[],
  options: ListOptions,
): Promise<Map<string, NbestList>> {
  const utterances = new Map<string, PlacedLine[]>();
  const inputs = await listInputs(source);
  const names = new Set(inputs.map(({ name }) => name));
  const files = new Map<string, string>();
  let pooled: Diagnostic | undefined;
  for (const input of inputs) {
    const file = input.name;
    if (isBesideList(file, names)) continue;
    const lines = await readLines(input, options);
    // A forced alignment may lie in a file of its own.
    const ids = new Set(lines.filter(({ isReference }) => !isReference).map(({ id }) => id));
    // PocketSphinx leaves an empty file where it found nothing.
    if (lines.length === 0 && isSphinxFile(file)) {
      ids.add(idOfFile(file));
      utterances.set(idOfFile(file), []);
    }
    for (const id of ids) {
      const earlier = files.get(id);
      files.set(id, file);
      if (earlier === undefined) continue;
      if (!namesUtterance(id, file, lines[0]?.format))
        throw inputError(
          "duplicate-entry",
          `the id ${quote(id)} is also in ${earlier}`,
          "Give each utterance an id of its own, and all its hypotheses in one file",
          { file },
        );
      pooled ??= note(
        "repeated-entry",
        `${quote(id)} is in both ${earlier} and ${file}. Lists of the same id are taken for one`,
        "If they are two utterances, give each its own id",
        { file },
      );
    }
    for (const line of lines) entryOf(utterances, line.id, () => []).push(line);
  }
  if (pooled) options.onNote?.(pooled);
  if (utterances.size === 0)
    throw inputError("empty-input", "there are no hypotheses here", "Check the path", {
      file: inputs[0]?.name,
    });
  return new Map([...utterances].map(([id, lines]) => [id, listOf(lines)]));
}

/** A file's name may come again in another folder, and each shard of Moses counts from 0. */
function namesUtterance(id: string, file: string, format: Hypothesis["format"]): boolean {
  if (isWritten({ format }) && id === idOfFile(file)) return false;
  return format === "kaldi" || (format !== undefined && format !== "pocketsphinx" && !/^\d+$/.test(id));
}

/** The lines that are not empty. They are not trimmed, as a column of text may be empty. */
async function readRawLines(input: Input, options: LineOptions): Promise<RawLine[]> {
  const lines: RawLine[] = [];
  for await (const block of readBlocks(input, options))
    linesOf(block).forEach((text, at) => {
      const place = { file: block.file, line: block.line + at };
      if (text.trim().length > MAX_LINE_LENGTH)
        throw inputError(
          "over-limit",
          `the line is over the limit of ${MAX_LINE_LENGTH} characters`,
          "Decode shorter utterances",
          place,
        );
      if (text.trim()) lines.push({ text, place });
    });
  return lines;
}

async function readLines(input: Input, options: ListOptions): Promise<PlacedLine[]> {
  const raw = await readRawLines(input, options);
  const uncommented = raw.filter(({ text }) => !isNbestComment(text.trim()));
  if (uncommented.length === 0) return [];
  const written = isSphinxFile(input.name) ? undefined : writtenFormatOf(uncommented, input.name);
  if (written) {
    // Written text may start with "#", so a row is never a comment.
    const rows = raw.filter(({ text }) => text.includes("\t") || !isNbestComment(text.trim()));
    return readWrittenLists(rows, written, options).map((line) => ({ ...line, format: written }));
  }
  const format = nbestFormatOf(uncommented[0].text.trim(), input.name);
  const lines = uncommented.map(({ text, place }) =>
    Object.assign(parseNbestLine(format, text.trim(), place), { place, format }),
  );
  if (format !== "kaldi") return lines;
  if ([0, -1].some((at) => lines.every(({ tokens }) => /^-?\d+\.\d+$/.test(tokens.at(at) ?? ""))))
    options.onNote?.(
      note(
        "format-doubt",
        `${input.name} has a number on each line, which is read as a word`,
        'If it is a score, write "id ||| words ||| ||| score"',
        { file: input.name },
      ),
    );
  refuseNumberedWords(lines, input.name);
  await addCosts(lines, dirname(input.name), options);
  return lines;
}

/** Kaldi's ranks give the order, however the lines were sorted. */
function listOf(lines: PlacedLine[]): NbestList {
  const bare = ({ tokens, score, acoustic, language, graph, format }: Hypothesis): Hypothesis => ({
    tokens,
    score,
    acoustic,
    language,
    graph,
    format,
  });
  const candidates = lines
    .filter(({ isReference }) => !isReference)
    .sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0));
  // A missing score would count as 0, which beats all real ones.
  for (const [kind, name] of [
    ["score", "score"],
    ["acoustic", "acoustic score"],
  ] as const) {
    const lacking = candidates.find((line) => line[kind] === undefined);
    if (lacking && candidates.some((line) => line[kind] !== undefined)) {
      throw inputError(
        "malformed-line",
        `this hypothesis of ${quote(lacking.id)} has no ${name}, and others have`,
        "Give one to all of them or to none",
        lacking.place,
      );
    }
  }
  const reference = lines.filter(({ isReference }) => isReference).at(-1);
  return {
    hypotheses: candidates.length ? candidates.map(bare) : [{ tokens: [], score: 0 }],
    reference: reference && bare(reference),
    format: lines[0]?.format,
  };
}
