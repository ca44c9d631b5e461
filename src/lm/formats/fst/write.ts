/** OpenFst's two file formats. */
import { sum } from "../../../base/math/arrays.js";
import { type Fst, type FstState, type Symbols, firstFreeLabel } from "./fst.js";

const FST_MAGIC = 2125659606;
const SYMBOLS_MAGIC = 2125658996;
const VECTOR_VERSION = 2;
const HAS_BOTH_TABLES = 3;
const PROPERTIES = { expandedAndMutable: 3, input: 1 << 28, output: 1 << 30 };
const STATE_BYTES = 12;
const ARC_BYTES = 16;
const STATES_AT_ONCE = 1 << 12;

/** Text with numbers for labels, as `fstcompile` reads it without tables. */
export function* fstLines(fst: Fst): Generator<string> {
  let from = 0;
  for (const { arcs, finalCost } of fst.states()) {
    for (const { input, output, cost, to } of arcs)
      yield `${from}\t${to}\t${input}\t${output}\t${cost.toFixed(6)}`;
    if (finalCost < Infinity) yield `${from}\t${finalCost.toFixed(6)}`;
    from++;
  }
}

/** A binary `vector` FST of `standard` arcs, with `symbols` inside it for both sides if they are given. */
export function* fstBytes(fst: Fst, symbols?: Symbols): Generator<Buffer> {
  yield Buffer.concat([
    int32(FST_MAGIC),
    string("vector"),
    string("standard"),
    int32(VECTOR_VERSION),
    int32(symbols ? HAS_BOTH_TABLES : 0),
    int64(PROPERTIES.expandedAndMutable | PROPERTIES[fst.sortedBy]),
    // The start, and the counts of states and arcs. This type of FST leaves the last at zero.
    ...[0, fst.stateCount, 0].map(int64),
  ]);
  if (symbols) yield* Array<Buffer>(2).fill(tableBytes(symbols));
  const batch: FstState[] = [];
  for (const state of fst.states())
    if (batch.push(state) === STATES_AT_ONCE) yield stateBytes(batch.splice(0));
  yield stateBytes(batch);
}

function stateBytes(states: FstState[]): Buffer {
  const bytes = Buffer.alloc(sum(states.map(({ arcs }) => STATE_BYTES + ARC_BYTES * arcs.length)));
  let at = 0;
  for (const { arcs, finalCost } of states) {
    at = bytes.writeFloatLE(finalCost, at);
    at = bytes.writeUInt32LE(arcs.length, at) + 4;
    for (const { input, output, cost, to } of arcs) {
      at = bytes.writeInt32LE(input, at);
      at = bytes.writeInt32LE(output, at);
      at = bytes.writeFloatLE(cost, at);
      at = bytes.writeInt32LE(to, at);
    }
  }
  return bytes;
}

function tableBytes(symbols: Symbols): Buffer {
  return Buffer.concat([
    int32(SYMBOLS_MAGIC),
    string("units"),
    int64(firstFreeLabel(symbols)),
    int64(symbols.size),
    ...[...symbols].flatMap(([symbol, label]) => [string(symbol), int64(label)]),
  ]);
}

function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32LE(value);
  return bytes;
}

function int64(value: number): Buffer {
  return Buffer.concat([int32(value), int32(0)]);
}

function string(text: string): Buffer {
  return Buffer.concat([int32(Buffer.byteLength(text)), Buffer.from(text)]);
}
