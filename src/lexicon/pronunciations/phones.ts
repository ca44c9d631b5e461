import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { inputError, quote } from "../../base/errors.js";
import { explainSystemError } from "../../system/io/errors.js";
import { readJson } from "../../system/io/json.js";
import { readAllLines } from "../../system/io/lines.js";
import { isFolder, singleInput } from "../../system/io/source.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { DIGITS } from "../../text/tables/numbers.js";
import { readTable } from "../../text/tables/read-table.js";
import type { ListOptions } from "../../text/tables/rows.js";
import { isFillerEntry, type Lexicon } from "./lexicon.js";

/** The phones or tokens of an acoustic model. */
export interface PhoneSet {
  file: string;
  /** In the model's order. Kaldi's forms of one phone for each place in a word count once. */
  phones: string[];
  /** Each symbol with its id, if the file is a table. */
  table?: [symbol: string, id: number][];
  /** What the files beside a Kaldi table say. */
  lists?: { silence?: string[]; optionalSilence?: string; noise?: string };
}

/** `a_B` is Kaldi's `a` at the beginning of a word. */
export function withoutPosition(symbol: string): string {
  return symbol.replace(/_[BEIS]$/, "");
}

/** Reads a list, a symbol table, a Hugging Face `vocab.json`, a Kaldi folder, or a PocketSphinx model's folder or `mdef`. */
export async function readPhones(path: string, options?: ListOptions): Promise<PhoneSet> {
  const file = await phonesFile(path);
  if (await isFolder(file))
    throw inputError(
      "wrong-kind",
      "this folder has no phones.txt, mdef or vocab.json",
      "Give a Kaldi lang or graph folder, or the file itself",
      { file },
    );
  const set =
    basename(file) === "mdef"
      ? { file, phones: await mdefPhones(file) }
      : file.endsWith(".json")
        ? { file, phones: await jsonTokens(file) }
        : await listedPhones(file, options);
  if (set.phones.length === 0)
    throw inputError("empty-input", "this lists no phones", "Give one on each line", { file });
  return set;
}

async function listedPhones(file: string, options?: ListOptions): Promise<PhoneSet> {
  const { words, numbers } = await readTable(file, "units", options);
  const ids = numbers[0]?.cells;
  if (!ids?.every((id) => DIGITS.test(id))) return { file, phones: words.flatMap(splitAtSpaces) };
  const table = words.map((symbol, at): [string, number] => [symbol, Number(ids[at])]);
  const phones = [...new Set(words.map(withoutPosition))];
  return { file, phones, table, lists: await kaldiLists(dirname(file), table, options) };
}

/** A lang folder has all of these files, a graph's has most, and a model's has none. */
async function kaldiLists(
  folder: string,
  table: [string, number][],
  options?: ListOptions,
): Promise<PhoneSet["lists"]> {
  const linesOf = async (name: string): Promise<string[]> =>
    existsSync(join(folder, name)) ? readAllLines(await singleInput(join(folder, name)), options ?? {}) : [];
  const phonesOf = async (name: string): Promise<string[] | undefined> => {
    const ids = (await linesOf(`phones/${name}.csl`))[0]?.split(":").map(Number);
    return ids && table.filter(([, id]) => ids.includes(id)).map(([symbol]) => withoutPosition(symbol));
  };
  const [oov] = await linesOf("oov.txt");
  const isOov = (word = ""): boolean => (oov ? word === oov.trim() : /^[<[]unk[>\]]$/i.test(word));
  const entry = (await linesOf("phones/align_lexicon.txt")).find((line) => isOov(line.split(/\s/, 1)[0]));
  const noise = entry && splitAtSpaces(entry)[2];
  return {
    silence: await phonesOf("silence"),
    optionalSilence: (await phonesOf("optional_silence"))?.[0],
    noise: noise ? withoutPosition(noise) : undefined,
  };
}

async function jsonTokens(file: string): Promise<string[]> {
  const ids = Object.entries((await readJson(file, "a table of tokens")) ?? {}) as [string, number][];
  return ids
    .filter(([, id]) => Number.isInteger(id))
    .sort((a, b) => a[1] - b[1])
    .map(([token]) => token);
}

async function mdefPhones(file: string): Promise<string[]> {
  const bytes = await readFile(file).catch((error: unknown) =>
    Promise.reject(explainSystemError(error, file)),
  );
  return bytes.toString("latin1", 0, 4) === "BMDF"
    ? binaryMdefPhones(bytes)
    : textMdefPhones(bytes.toString());
}

export async function phonesFile(path: string): Promise<string> {
  const inside = (await isFolder(path))
    ? ["mdef", "phones.txt", "vocab.json"].map((name) => join(path, name))
    : [];
  return inside.find((file) => existsSync(file)) ?? path;
}

export function refuseStrangePhones(lexicon: Lexicon, { file, phones }: PhoneSet): void {
  const known = new Set(phones);
  const examples = new Map<string, string>();
  for (const [unit, variants] of lexicon) {
    for (const phone of isFillerEntry(variants) ? [] : variants.flatMap((variant) => variant.phones)) {
      if (!known.has(phone) && !examples.has(phone)) examples.set(phone, unit);
    }
  }
  if (examples.size === 0) return;
  const listed = [...examples].slice(0, 5).map(([phone, unit]) => `${quote(phone)} (in ${quote(unit)})`);
  throw inputError(
    "mismatched-inputs",
    `the acoustic model lacks ${listed.join(", ")}${examples.size > 5 ? ` and ${examples.size - 5} more` : ""}`,
    "Build with the 'dictionary' that came with it, or with a 'lang' profile whose rules fit it. A profile's alphabet keeps stray letters out",
    { file },
  );
}

/** Context-independent phones have a dash for the left, the right and the position. */
function textMdefPhones(text: string): string[] {
  return Array.from(text.matchAll(/^[ \t]*(\S+)[ \t]+-[ \t]+-[ \t]+-[ \t]/gm), ([, phone]) => phone);
}

/** After the magic, a version and a description come ten counts, the first that of the phones, and then their names. */
function binaryMdefPhones(bytes: Buffer): string[] {
  const counts = bytes.length > 12 ? 12 + bytes.readUInt32LE(8) : Infinity;
  if (counts + 40 > bytes.length) return [];
  return bytes.toString("utf8", counts + 40, counts + 40 + (1 << 14)).split("\0", bytes.readUInt32LE(counts));
}
