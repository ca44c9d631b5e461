/** The header of KenLM's binary files, format version 5 (Heafield 2011). All numbers are little-endian. */
import type { ByteReader } from "../../../base/byte-reader.js";
import { startsWith, textOf, utf8Of, viewOf } from "../../../base/bytes.js";
import { inputError } from "../../../base/errors.js";
import { MAX_ORDER, MAX_UNITS } from "../../model/vocabulary.js";
import { STRUCTURES, type Structure } from "./names.js";

/** A stock build of KenLM loads no higher order. */
export const STOCK_MAX_ORDER = 6;

export interface Header {
  structure: Structure;
  counts: number[];
  /** Buckets for each entry of a hash table. */
  multiplier: number;
}

export const SIGNATURE = "mmap lm http://kheafield.com/code ";
const VERSION = 5;
const CODES = { probing: { type: 0, version: 0 }, trie: { type: 2, version: 1 } };
const UNREAD_TYPES: Record<number, string> = {
  1: "a probing model with rest costs",
  3: "a quantized trie",
  4: "a trie with compressed pointers",
  5: "a quantized trie with compressed pointers",
};
const AT = { order: 88, multiplier: 92, type: 96, hasWords: 100, version: 104, counts: 108 };
const FROM_ARPA = "Give the ARPA file that it was made from";

/** The signature, and then known numbers that show the writer's byte order and padding. */
function opening(): Uint8Array {
  const bytes = new Uint8Array(AT.order);
  bytes.set(utf8Of(`${SIGNATURE}format version ${VERSION}\n`));
  [0, 1, -0.5].forEach((value, at) => viewOf(bytes).setFloat32(56 + 4 * at, value, true));
  [1, 0xffffffff, 0, 1, 0].forEach((value, at) => viewOf(bytes).setUint32(68 + 4 * at, value, true));
  return bytes;
}

function headerBytes(order: number): number {
  return 8 * Math.ceil((AT.counts + 8 * order) / 8);
}

export function writeHeader({ structure, counts, multiplier }: Header): Uint8Array {
  const bytes = new Uint8Array(headerBytes(counts.length));
  bytes.set(opening());
  bytes[AT.order] = counts.length;
  viewOf(bytes).setFloat32(AT.multiplier, multiplier, true);
  bytes[AT.type] = CODES[structure].type;
  bytes[AT.hasWords] = 1;
  bytes[AT.version] = CODES[structure].version;
  counts.forEach((count, at) => viewOf(bytes).setUint32(AT.counts + 8 * at, count, true));
  return bytes;
}

export async function readHeader(reader: ByteReader, file: string): Promise<Header> {
  const refuse = (what: string, remedy = FROM_ARPA): Error =>
    inputError("unsupported", `this KenLM file ${what}`, remedy, { file });
  const bytes = await reader.take(AT.counts);
  const statement = textOf(bytes, SIGNATURE.length, 56);
  const version = /^format version (\d+)/.exec(statement)?.[1];
  if (statement.startsWith("incomplete")) throw refuse("was never finished", "Make it again");
  if (version !== undefined && Number(version) !== VERSION)
    throw refuse(`is of format version ${version}, and morphlm reads version ${VERSION}`);
  if (!startsWith(bytes, opening())) throw refuse("is damaged, or from another kind of processor");

  const type = viewOf(bytes).getUint32(AT.type, true);
  const structure = STRUCTURES.find((name) => CODES[name].type === type);
  if (!structure) {
    const what = UNREAD_TYPES[type] ?? `of the unknown type ${type}`;
    throw refuse(
      `is ${what}, which morphlm does not read`,
      `${FROM_ARPA}, or run build_binary without -q, -b, -a and -r`,
    );
  }
  if (viewOf(bytes).getUint32(AT.version, true) !== CODES[structure].version)
    throw refuse(
      `has version ${viewOf(bytes).getUint32(AT.version, true)} of the ${structure} structure, and morphlm reads version ${CODES[structure].version}`,
    );
  if (!bytes[AT.hasWords])
    throw refuse("was saved without its words", `${FROM_ARPA}, or run build_binary without -v`);

  const [order, multiplier] = [bytes[AT.order], viewOf(bytes).getFloat32(AT.multiplier, true)];
  if (order < 2 || order > MAX_ORDER || !(multiplier >= 1)) throw damagedError(file);
  const rest = await reader.take(headerBytes(order) - AT.counts);
  const counts = Array.from({ length: order }, (_, at) => Number(viewOf(rest).getBigUint64(8 * at, true)));
  if (counts[0] === 0 || counts[0] > MAX_UNITS) throw damagedError(file);
  return { structure, counts, multiplier };
}

export function damagedError(file: string): Error {
  return inputError(
    "damaged-file",
    "this KenLM file is cut off or damaged",
    "Get a whole copy, or convert the ARPA file again",
    { file },
  );
}
