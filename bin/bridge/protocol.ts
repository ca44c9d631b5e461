/**
 * Messages between Python and Node, over standard input and output. Each has two little-endian 32-bit lengths, then
 * that much JSON, then that many bytes of arrays. Reading blocks the thread, which answers sooner than an event would.
 */
import { readSync, writeSync } from "node:fs";

/** Both ends must have the same. */
export const PROTOCOL = { version: 1, mostJsonBytes: 2 ** 28, mostArrayBytes: 2 ** 31 - 1 };

export interface Tensor {
  data: Float32Array | Float64Array;
  dims: number[];
}

export interface Request {
  call: string;
  /** The object that is called or opened. */
  id: number;
  args: unknown[];
  options: Record<string, unknown>;
  /** Each array starts at a multiple of eight bytes. */
  tensors: Tensor[];
}

const PREFIX_BYTES = 8;

/** Undefined at the end of the input. */
export function receive(): Request | undefined {
  const prefix = read(PREFIX_BYTES);
  if (!prefix) return undefined;
  const [jsonBytes, arrayBytes] = [prefix.readUInt32LE(0), prefix.readUInt32LE(4)];
  if (jsonBytes > PROTOCOL.mostJsonBytes || arrayBytes > PROTOCOL.mostArrayBytes)
    throw new Error("A message is over the limits of the protocol.");
  const [json, bytes] = [read(jsonBytes), read(arrayBytes)];
  if (!json || !bytes) return undefined;
  const { arrays = [], ...request } = JSON.parse(json.toString()) as Partial<Request> & {
    arrays?: { itemBytes: number; dims: number[] }[];
  };
  let offset = 0;
  const tensors = arrays.map(({ itemBytes, dims }): Tensor => {
    const length = dims.reduce((product, size) => product * size, 1);
    const data = new (itemBytes === 8 ? Float64Array : Float32Array)(
      bytes.buffer as ArrayBuffer,
      offset,
      length,
    );
    offset += 8 * Math.ceil(data.byteLength / 8);
    return { data, dims };
  });
  return { call: "", id: 0, args: [], options: {}, ...request, tensors };
}

export function send(message: object): void {
  const json = JSON.stringify(message);
  const bytes = Buffer.allocUnsafe(PREFIX_BYTES + Buffer.byteLength(json));
  bytes.writeUInt32LE(bytes.write(json, PREFIX_BYTES), 0);
  bytes.writeUInt32LE(0, 4);
  for (let at = 0; at < bytes.length;) at += writeSync(1, bytes, at);
}

/** The buffer is one of its own, so that arrays can lie in it. */
function read(length: number): Buffer | undefined {
  const bytes = Buffer.allocUnsafeSlow(length);
  for (let at = 0, count; at < length; at += count) {
    count = readSync(0, bytes, at, length - at, null);
    if (count === 0) return undefined;
  }
  return bytes;
}
