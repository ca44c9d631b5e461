/** The header of KenLM's binary files, format version 5 (Heafield 2011). All numbers are little-endian. */
import type { ByteReader } from "../../../base/byte-reader.js";
import { startsWith, textOf, utf8Of, viewOf } from "../../../base/bytes.js";
import { inputError } from "../../../base/errors.js";
import { MAX_ORDER, MAX_UNITS } from "../../model/vocabulary.js";
import type { Structure } from "./names.js";

/** A stock build of KenLM loads no higher order. */
export const STOCK_MAX_ORDER = 6;

export interface Header {
  structure: Structure;
  counts: number[];
  /** Buckets for each entry of a hash table. */
  multiplier: number;
  /** Only in a quantized trie. */
  quantization?: Quantization;
  /** Only in a trie with compressed pointers: the most high bits that are taken off each. */
  pointerBits?: number;
}

/** How many bits number the bins of each kind. */
export interface Quantization {
  probabilityBits: number;
  backoffBits: number;
}

/** What the start of a file tells. The numbers of bits lie in the sections that use them. */
export interface Opening extends Pick<Header, "structure" | "counts" | "multiplier"> {
  isQuantized: boolean;
  hasCompressedPointers: boolean;
  hasWords: boolean;
}

export const SIGNATURE = "mmap lm http://kheafield.com/code ";
const VERSION = 5;
const CODES = { probing: { type: 0, version: 0 }, trie: { type: 2, version: 1 } };
/** What is added to a trie's type. */
const [QUANTIZED, COMPRESSED_POINTERS] = [1, 2];
const REST_COSTS_TYPE = 1;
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

export function writeHeader({
  structure,
  counts,
  multiplier,
  quantization,
  pointerBits,
}: Header): Uint8Array {
  const bytes = new Uint8Array(headerBytes(counts.length));
  bytes.set(opening());
  bytes[AT.order] = counts.length;
  viewOf(bytes).setFloat32(AT.multiplier, multiplier, true);
  bytes[AT.type] =
    CODES[structure].type +
    (quantization ? QUANTIZED : 0) +
    (pointerBits === undefined ? 0 : COMPRESSED_POINTERS);
  bytes[AT.hasWords] = 1;
  bytes[AT.version] = CODES[structure].version;
  counts.forEach((count, at) => viewOf(bytes).setUint32(AT.counts + 8 * at, count, true));
  return bytes;
}

export async function readHeader(reader: ByteReader, file: string): Promise<Opening> {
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
  if (type === REST_COSTS_TYPE)
    throw refuse(
      "is a probing model with rest costs, which morphlm does not read",
      `${FROM_ARPA}, or run build_binary without -r`,
    );
  if (type > CODES.trie.type + QUANTIZED + COMPRESSED_POINTERS)
    throw refuse(`is of the unknown type ${type}`);
  const structure = type === CODES.probing.type ? "probing" : "trie";
  const ownVersion = viewOf(bytes).getUint32(AT.version, true);
  if (ownVersion !== CODES[structure].version)
    throw partVersionError(`the ${structure} structure`, ownVersion, CODES[structure].version, file);

  const [order, multiplier] = [bytes[AT.order], viewOf(bytes).getFloat32(AT.multiplier, true)];
  if (order < 2 || order > MAX_ORDER || !(multiplier >= 1)) throw damagedError(file);
  const rest = await reader.take(headerBytes(order) - AT.counts);
  const counts = Array.from({ length: order }, (_, at) => Number(viewOf(rest).getBigUint64(8 * at, true)));
  if (counts[0] === 0 || counts[0] > MAX_UNITS) throw damagedError(file);
  const variant = type - CODES[structure].type;
  return {
    structure,
    counts,
    multiplier,
    isQuantized: (variant & QUANTIZED) !== 0,
    hasCompressedPointers: (variant & COMPRESSED_POINTERS) !== 0,
    hasWords: bytes[AT.hasWords] !== 0,
  };
}

export function partVersionError(part: string, found: number, known: number, file: string): Error {
  const cause = `this KenLM file has version ${found} of ${part}, and morphlm reads version ${known}`;
  return inputError("unsupported", cause, FROM_ARPA, { file });
}

export function damagedError(file: string): Error {
  return inputError(
    "damaged-file",
    "this KenLM file is cut off or damaged",
    "Get a whole copy, or convert the ARPA file again",
    { file },
  );
}
