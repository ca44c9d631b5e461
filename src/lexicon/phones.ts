import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { explainSystemError, inputError } from "../io/errors.js";
import { forEachLine } from "../io/lines.js";
import { isFolder } from "../io/source.js";
import { splitAtSpaces } from "../text/symbols.js";

/**
 * The inventory of an acoustic model, in its own order: a list of phones or tokens, a symbol table with an
 * id after each, or a PocketSphinx model's folder or `mdef` file.
 */
export async function readPhones(path: string): Promise<string[]> {
  const file = await phonesFile(path);
  const rows: string[][] = [];
  if (basename(file) === "mdef") {
    const bytes = await readFile(file).catch((error: unknown) =>
      Promise.reject(explainSystemError(error, file)),
    );
    rows.push(
      bytes.toString("latin1", 0, 4) === "BMDF" ? binaryMdefPhones(bytes) : textMdefPhones(bytes.toString()),
    );
  } else await forEachLine(file, (text) => rows.push(splitAtSpaces(text)));
  const isTable = rows.length > 1 && rows.every((row) => row.length === 2 && /^\d+$/.test(row[1]));
  const phones = isTable ? rows.map(([phone]) => phone) : rows.flat();
  if (phones.length === 0) throw inputError("this lists no phones", "Give one on each line", { file });
  // Kaldi's phones.txt has each phone once for each place in a word.
  return [...new Set(isTable ? phones.map((phone) => phone.replace(/_[BEIS]$/, "")) : phones)];
}

export async function phonesFile(path: string): Promise<string> {
  return (await isFolder(path)) && existsSync(join(path, "mdef")) ? join(path, "mdef") : path;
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
