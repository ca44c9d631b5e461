import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Place, inputError, quote } from "../io/errors.js";
import { type LineOptions, forEachLine } from "../io/lines.js";
import { type Source, listInputs } from "../io/source.js";
import { splitAtSpaces } from "../text/symbols.js";
import { type OutputLine, parseKaldi } from "./lines.js";

/** Scores are natural logarithms, and higher is better. */
export interface Hypothesis {
  tokens: string[];
  score?: number;
  acoustic?: number;
  language?: number;
}

export interface NbestList {
  hypotheses: Hypothesis[];
  /** The force-aligned reference, which is no candidate. */
  reference?: Hypothesis;
}

export type NbestLine = OutputLine & Hypothesis & { id: string; isReference?: boolean };
export type NbestFormat = keyof typeof PARSERS;

/** PocketSphinx scores in steps of log(1.0001) times 2^10. */
const NATS_PER_SPHINX_STEP = 1024 * Math.log(1.0001);

const PARSERS = {
  /** `id ||| tokens ||| features ||| score` */
  moses(text: string, place: Place): NbestLine {
    const [id, sentence, ...rest] = text.split("|||").map((field) => field.trim());
    if (sentence === undefined || (rest[1] !== undefined && !Number.isFinite(parseFloat(rest[1])))) {
      throw inputError(
        `${quote(text)} is not a line of a Moses n-best list`,
        'Write "id ||| words ||| features ||| score"',
        place,
      );
    }
    const feature = (names: string): number | undefined => {
      const value = new RegExp(`(?:^|\\s)(?:${names})0?[=:]\\s*(\\S+)`, "i").exec(rest[0] ?? "")?.[1];
      return Number.isFinite(Number(value)) ? Number(value) : undefined;
    };
    return {
      id,
      before: [id, "|||"],
      tokens: splitAtSpaces(sentence),
      after: rest.flatMap((field) => (field ? ["|||", field] : ["|||"])),
      score: rest[1] === undefined ? undefined : parseFloat(rest[1]),
      acoustic: feature("am|ac|acoustic"),
      language: feature("lm|language"),
      isReference: feature("ref") === 1,
    };
  },

  /** `id-rank tokens`, with the costs in files of their own. */
  kaldi(text: string, place: Place): NbestLine {
    const line = parseKaldi(text);
    const [, id, rank] = /^(.+)-(\d+|ref)$/.exec(line.id!) ?? [];
    if (id !== undefined) return { ...line, id, isReference: rank === "ref" };
    throw inputError(
      `${quote(text)} is not a line of an n-best list`,
      'Write "id-1 words" as Kaldi does, or the format of Moses or PocketSphinx',
      place,
    );
  },

  /** `tokens score`, in one file for each utterance. */
  pocketsphinx(text: string, place: Place): NbestLine {
    const tokens = splitAtSpaces(text).filter((token) => token !== "(null)");
    const after = tokens.splice(-1);
    if (!/^-?\d+$/.test(after[0]))
      throw inputError(
        `${quote(text)} does not end in a score`,
        "Give the lists of one recognizer at a time",
        place,
      );
    return {
      id: basename(place.file!).replace(/\.[^.]*$/, ""),
      before: [],
      tokens,
      after,
      score: Number(after[0]) * NATS_PER_SPHINX_STEP,
    };
  },
};

export function nbestFormatOf(firstLine: string, file: string): NbestFormat {
  if (firstLine.includes("|||")) return "moses";
  return file.endsWith(".hyp") || /(^|\s)-\d+$/.test(firstLine) || !/^\S+-(\d+|ref)(\s|$)/.test(firstLine)
    ? "pocketsphinx"
    : "kaldi";
}

export function parseNbestLine(format: NbestFormat, text: string, place: Place): NbestLine {
  return PARSERS[format](text, place);
}

const COST_FILES = { acoustic: "ac_cost", language: "lm_cost" } as const;

/** Reads n-best lists by utterance. Kaldi's costs come from `ac_cost` and `lm_cost` beside the text. */
export async function readNbest(
  source: Source | Source[],
  options?: LineOptions,
): Promise<Map<string, NbestList>> {
  const lists = new Map<string, NbestList>();
  const inputs = await listInputs(source);
  for (const input of inputs.filter(
    ({ name }) => !Object.values<string>(COST_FILES).includes(basename(name)),
  )) {
    let format: NbestFormat | undefined;
    const lines: NbestLine[] = [];
    await forEachLine(
      input,
      (text, place) => lines.push(parseNbestLine((format ??= nbestFormatOf(text, input.name)), text, place)),
      options,
    );
    if (format === "kaldi") await addCosts(lines, dirname(input.name));
    for (const { id, tokens, score, acoustic, language, isReference } of lines) {
      const list = lists.get(id) ?? lists.set(id, { hypotheses: [] }).get(id)!;
      if (isReference) list.reference = { tokens, score, acoustic, language };
      else list.hypotheses.push({ tokens, score, acoustic, language });
    }
    // PocketSphinx leaves an empty file where it found nothing.
    if (lines.length === 0 && input.name.endsWith(".hyp"))
      lists.set(basename(input.name, ".hyp"), { hypotheses: [] });
  }
  if (lists.size === 0)
    throw inputError("there are no hypotheses here", "Check the path", { file: inputs[0].name });
  for (const { hypotheses } of lists.values())
    if (hypotheses.length === 0) hypotheses.push({ tokens: [], score: 0 });
  return lists;
}

/** The acoustic weight of Kaldi's recipes, for the total of two costs. */
const KALDI_ACOUSTIC_SCALE = 0.1;

async function addCosts(lines: NbestLine[], folder: string): Promise<void> {
  for (const kind of ["acoustic", "language"] as const) {
    const file = join(folder, COST_FILES[kind]);
    if (!existsSync(file)) continue;
    const costs = new Map<string, number>();
    await forEachLine(file, (text) => costs.set(splitAtSpaces(text)[0], Number(splitAtSpaces(text)[1])));
    for (const line of lines) {
      const cost = costs.get(line.before[0]);
      if (!Number.isFinite(cost))
        throw inputError(`${quote(line.before[0])} has no cost`, "Give one for each hypothesis", { file });
      line[kind] = -cost!;
      line.score = (line.score ?? 0) - cost! * (kind === "acoustic" ? KALDI_ACOUSTIC_SCALE : 1);
    }
  }
}
