/** Files, folders and streams as inputs. */
import { createReadStream, fstatSync, statSync } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { addAbortSignal, Readable } from "node:stream";
import { isatty } from "node:tty";
import { abortable, type Meter } from "../../base/control.js";
import { inputError } from "../../base/errors.js";
import { expectSource } from "./arguments.js";
import { bufferOf } from "./buffer.js";
import { explainSystemError } from "./errors.js";
import { isHeld } from "./output.js";
import { isStandardOutput } from "./same-file.js";
import { holdErrors } from "./streams.js";

/** A file, a folder of files, `-` for standard input, or a stream of bytes or text. */
export type Source = string | AsyncIterable<Uint8Array | string>;

/** One file or stream, ready to be read. */
export interface Input {
  /** What messages call it. */
  name: string;
  /** Known for regular files, which alone can be read twice. */
  size?: number;
  path?: string;
  open(signal?: AbortSignal): AsyncIterable<Buffer>;
}

export type Bytes = AsyncIterable<Buffer>;

/** An input that is being read. Each stage of reading takes one and gives one. */
export interface OpenFile {
  name: string;
  bytes: Bytes;
  /** Where the input is stored, if it is a regular file. */
  path?: string;
}

export const STANDARD_INPUT = "standard input";
const READ_BYTES = 1 << 19;

/** Lists what `sources` stand for. Folders are walked in name order, passing over hidden files and the command's own output. */
export async function listInputs(sources: Source | Input | (Source | Input)[]): Promise<Input[]> {
  const inputs: Input[] = [];
  for (const source of [sources].flat()) {
    if (isInput(source)) inputs.push(source);
    else if (source === "-" || namesTerminal(source))
      inputs.push(streamInput(STANDARD_INPUT, standardInput()));
    else if (typeof source !== "string") {
      expectSource(source);
      inputs.push(streamInput("input stream", source));
    } else {
      const before = inputs.length;
      await walk(source, inputs, []);
      if (inputs.length === before)
        throw inputError("empty-input", "the folder holds no files", "Check the path", { file: source });
    }
  }
  return inputs;
}

function isInput(source: Source | Input): source is Input {
  return "open" in Object(source) && !(Symbol.asyncIterator in Object(source));
}

function namesTerminal(source: Source): boolean {
  return (
    typeof source === "string" && /^\/(dev\/(stdin|tty|fd\/0)|proc\/self\/fd\/0)$/.test(source) && isatty(0)
  );
}

/** The input for a source that must not be a folder. */
export async function singleInput(source: Source | Input): Promise<Input> {
  if (isInput(source)) return source;
  if (await isFolder(source))
    throw inputError("wrong-kind", "this is a folder", "Name a file", { file: source as string });
  return (await listInputs(source))[0];
}

export async function isFolder(source: Source): Promise<boolean> {
  return typeof source === "string" && ((await stat(source).catch(() => undefined))?.isDirectory() ?? false);
}

export function totalSize(inputs: Input[]): number | undefined {
  if (inputs.some((input) => input.size === undefined)) return undefined;
  return inputs.reduce((sum, input) => sum + input.size!, 0);
}

/** Undefined for a file that this machine cannot see. */
export function sizeOf(path: string): number | undefined {
  try {
    return statSync(path).size;
  } catch {
    return undefined;
  }
}

async function walk(path: string, inputs: Input[], ancestors: string[]): Promise<void> {
  try {
    const stats = await stat(path);
    if (!stats.isDirectory()) {
      const isWritten = isStandardOutput(path);
      if (ancestors.length > 0 && (isWritten || isHeld(path))) return;
      if (isWritten) inputs.push(growingInput(path, stats.size));
      else inputs.push(fileInput(path, stats.isFile() ? stats.size : undefined));
      return;
    }
    const folder = await realpath(path);
    if (ancestors.includes(folder)) return;
    for (const name of (await readdir(path)).sort()) {
      if (!name.startsWith(".")) await walk(join(path, name), inputs, [...ancestors, folder]);
    }
  } catch (error) {
    throw explainSystemError(error, path);
  }
}

export function fileInput(path: string, size: number | undefined, name = path): Input {
  return {
    name,
    size,
    path: size === undefined ? undefined : path,
    open: (signal) => asBuffers(name, createReadStream(path, { highWaterMark: READ_BYTES }), signal),
  };
}

/** Only the `size` bytes that the file has now, or a command would read its own output without end. */
function growingInput(path: string, size: number): Input {
  const open = (): Readable => (size > 0 ? createReadStream(path, { end: size - 1 }) : Readable.from([]));
  return { name: path, open: (signal) => asBuffers(path, open(), signal) };
}

/** `meter` counts the bytes as stored. */
export function openFile(
  input: Input,
  { signal, meter }: { signal?: AbortSignal; meter?: Meter } = {},
): OpenFile {
  async function* metered(): AsyncGenerator<Buffer> {
    for await (const chunk of input.open(signal)) {
      meter?.add(chunk.length);
      yield chunk;
    }
  }
  return { name: input.name, bytes: metered(), path: input.path };
}

/** `process.stdin` reads a redirected file in pieces too small for our blocks. */
function standardInput(): Readable {
  return fstatSync(0).isFile()
    ? createReadStream("", { fd: 0, autoClose: false, highWaterMark: READ_BYTES })
    : process.stdin;
}

function streamInput(name: string, stream: AsyncIterable<Uint8Array | string>): Input {
  holdErrors(stream);
  return {
    name,
    open: (signal) => asBuffers(name, stream instanceof Readable ? stream : Readable.from(stream), signal),
  };
}

async function* asBuffers(name: string, stream: Readable, signal?: AbortSignal): AsyncGenerator<Buffer> {
  if (signal) addAbortSignal(signal, stream);
  const chunks = (stream as AsyncIterable<Uint8Array | string>)[Symbol.asyncIterator]();
  try {
    // Destroying a stream does not end the wait for a stalled generator or a named pipe.
    for (let next; !(next = await abortable(chunks.next(), signal)).done;) {
      const chunk = next.value;
      if (chunk.length > 0) yield typeof chunk === "string" ? Buffer.from(chunk) : bufferOf(chunk);
    }
  } catch (error) {
    throw explainSystemError(error, name);
  } finally {
    if (!signal?.aborted) await chunks.return?.();
  }
}

/** Reads ahead until `enough` is satisfied or the stream ends, and returns that head with the whole stream. */
export async function peek(
  stream: AsyncIterable<Buffer>,
  enough: (head: Buffer) => boolean,
  /** What was taken from the stream before. */
  head: Buffer = Buffer.alloc(0),
): Promise<[head: Buffer, whole: AsyncIterable<Buffer>]> {
  const iterator = stream[Symbol.asyncIterator]();
  while (!enough(head)) {
    const next = await iterator.next();
    if (next.done) break;
    head = head.length ? Buffer.concat([head, next.value]) : next.value;
  }
  async function* whole(): AsyncGenerator<Buffer> {
    try {
      if (head.length) yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head, whole()];
}
