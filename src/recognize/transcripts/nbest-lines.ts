/** The lines of n-best lists, as Moses, Kaldi and PocketSphinx write them. */
import { basename } from "node:path";
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { withoutCompression } from "../../system/io/compressed-name.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { type OutputLine, isScore, parseKaldi } from "./lines.js";

/** Scores are natural logarithms, and higher is better. */
export interface Hypothesis {
  tokens: string[];
  score?: number;
  acoustic?: number;
  language?: number;
  /** What Kaldi's graph gave beside its language model: transitions, pronunciations and silences. */
  graph?: number;
  /** That of its list. */
  format?: NbestFormat | WrittenFormat;
}

export type NbestLine = OutputLine & Hypothesis & { id: string; rank?: number; isReference?: boolean };
export type NbestFormat = "moses" | "kaldi" | "pocketsphinx";
/** These hold text as people write it, with no marks of morphs and no tags. */
export type WrittenFormat = "jsonl" | "tsv";

export function isWritten({ format }: Pick<Hypothesis, "format">): boolean {
  return format === "jsonl" || format === "tsv";
}

/** PocketSphinx scores in steps of log(1.0001) times 2^10. */
const NATS_PER_SPHINX_STEP = 1024 * Math.log(1.0001);

const [ACOUSTIC, LANGUAGE, REFERENCE] = ["am|ac|acoustic", "lm|language", "ref"].map(
  (names) => new RegExp(`(?:^|\\s)(?:${names})0?[=:]\\s*(\\S+)`, "i"),
);

const PARSERS = {
  /** `id ||| tokens ||| features ||| score` */
  moses(text: string, place: Place): NbestLine {
    const [id, sentence, ...rest] = text.split("|||").map((field) => field.trim());
    if (!/^\S+$/.test(id) || sentence === undefined || (rest[1] !== undefined && !isScore(rest[1]))) {
      throw inputError(
        "malformed-line",
        `${quote(text)} is not a line of a Moses n-best list`,
        'Write "id ||| words ||| features ||| score", with a score such as -7.25',
        place,
      );
    }
    if (isOutOfOrder(id, sentence, rest)) {
      throw inputError(
        "malformed-line",
        `${quote(text)} seems to have its columns in another order`,
        'Write "id ||| words ||| features ||| score"',
        place,
      );
    }
    const feature = (pattern: RegExp): number | undefined => {
      const value = pattern.exec(rest[0] ?? "")?.[1];
      if (value === undefined || isScore(value)) return value === undefined ? undefined : Number(value);
      if (!/^[-+]?\d/.test(value)) return undefined;
      throw inputError(
        "malformed-line",
        `the feature ${quote(value)} is not a number`,
        "Write it as in -7.25, with a space after it",
        place,
      );
    };
    return {
      id,
      before: [id, "|||"],
      tokens: splitAtSpaces(sentence),
      after: rest.flatMap((field) => (field ? ["|||", field] : ["|||"])),
      score: rest[1] === undefined ? undefined : Number(rest[1]),
      acoustic: feature(ACOUSTIC),
      language: feature(LANGUAGE),
      isReference: feature(REFERENCE) === 1,
    };
  },

  /** `id-rank tokens`, with the costs in files of their own. */
  kaldi(text: string, place: Place): NbestLine {
    const line = parseKaldi(text);
    const [, id, rank] = /^(.+)-(\d+|ref)$/.exec(line.id ?? "") ?? [];
    if (id !== undefined) return { ...line, id, rank: Number(rank) || 0, isReference: rank === "ref" };
    throw inputError(
      "malformed-line",
      `${quote(text)} is not a line of an n-best list`,
      'Write "id-1 words" as Kaldi does, or the format of Moses or PocketSphinx',
      place,
    );
  },

  /** `tokens score`, in one file for each utterance. */
  pocketsphinx(text: string, place: Place): NbestLine {
    const tokens = splitAtSpaces(text).filter((token) => token !== "(null)");
    const after = tokens.splice(-1);
    if (!/^-?\d{1,15}$/.test(after[0]))
      throw inputError(
        "malformed-line",
        `${quote(text)} does not end in a score`,
        'Write "words score" as PocketSphinx does, "id-1 words" as Kaldi does, "id ||| words ||| features ||| score", JSON Lines, or a text and its score with a tab between',
        place,
      );
    return {
      id: idOfFile(place.file!),
      before: [],
      tokens,
      after,
      score: Number(after[0]) * NATS_PER_SPHINX_STEP,
    };
  },
};

export function isSphinxFile(file: string): boolean {
  return withoutCompression(file).endsWith(".hyp");
}

export function idOfFile(file: string): string {
  return withoutCompression(basename(file)).replace(/\.[^.]*$/, "");
}

/** A score stands for the id, or scores for the words and words for the features. */
function isOutOfOrder(id: string, sentence: string, rest: string[]): boolean {
  if (isScore(id) && (id.startsWith("-") || (id.includes(".") && /^\d+$/.test(rest.at(-1) ?? ""))))
    return true;
  const areScores = (field: string): boolean =>
    splitAtSpaces(field).every((token) => isScore(token.replace(/^\w+[=:]/, "") || "0"));
  return (
    /\d/.test(sentence) &&
    areScores(sentence) &&
    /\p{L}/u.test(rest[0] ?? "") &&
    !/[=:]/.test(rest[0]) &&
    !areScores(rest[0])
  );
}

/** An id may start with `#`, and so may the words before PocketSphinx's score. */
export function isNbestComment(text: string): boolean {
  return /^(#|;;)/.test(text) && !/^#\S+( \|\|\||-\d+(\s|$))|\s-\d+$/.test(text);
}

export function nbestFormatOf(firstLine: string, file: string): NbestFormat {
  if (firstLine.includes("|||")) return "moses";
  return isSphinxFile(file) || /(^|\s)-\d+$/.test(firstLine) || !/^\S+-(\d+|ref)(\s|$)/.test(firstLine)
    ? "pocketsphinx"
    : "kaldi";
}

export function parseNbestLine(format: NbestFormat, text: string, place: Place): NbestLine {
  return PARSERS[format](text, place);
}
