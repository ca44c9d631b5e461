/** Reads whole n-best lists. */
import { dirname } from "node:path";
import { type Diagnostic, type Place, note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { entryOf } from "../../base/math/arrays.js";
import { type LineOptions, forEachLine } from "../../system/io/lines.js";
import { type Input, type Source, listInputs } from "../../system/io/source.js";
import { addCosts, isBesideList, refuseNumberedWords } from "./kaldi-costs.js";
import {
  type Hypothesis,
  type NbestFormat,
  type NbestLine,
  idOfFile,
  isNbestComment,
  isSphinxFile,
  nbestFormatOf,
  parseNbestLine,
} from "./nbest-lines.js";

export interface NbestList {
  hypotheses: Hypothesis[];
  /** The force-aligned reference, which is no candidate. */
  reference?: Hypothesis;
  /** Absent for an empty list. */
  format?: NbestFormat;
}

type PlacedLine = NbestLine & { place: Place; format: NbestFormat };

/** Comparing two hypotheses takes time in proportion to the product of their lengths. */
const MAX_LINE_LENGTH = 200_000;

/** Reads n-best lists by utterance. Kaldi's costs come from files beside the text. */
export async function readNbest(
  source: Source | (Source | Input)[],
  options: LineOptions,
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
      if (!namesUtterance(id, lines[0]?.format))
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
function namesUtterance(id: string, format?: NbestFormat): boolean {
  return format === "kaldi" || (format === "moses" && !/^\d+$/.test(id));
}

async function readLines(input: Input, options: LineOptions): Promise<PlacedLine[]> {
  let format: NbestFormat | undefined;
  const lines: PlacedLine[] = [];
  const add = (text: string, place: Place): void => {
    if (text.length > MAX_LINE_LENGTH)
      throw inputError(
        "over-limit",
        `the line is over the limit of ${MAX_LINE_LENGTH} characters`,
        "Decode shorter utterances",
        place,
      );
    if (isNbestComment(text)) return;
    format ??= nbestFormatOf(text, input.name);
    lines.push(Object.assign(parseNbestLine(format, text, place), { place, format }));
  };
  await forEachLine(input, add, options);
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
