import {
  accessSync,
  chmodSync,
  chownSync,
  closeSync,
  constants,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  statSync,
  writeFile,
} from "node:fs";
import { open } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import type { Writable } from "node:stream";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { abortable } from "../../base/control.js";
import { inputError } from "../../base/errors.js";
import { expectSink } from "./arguments.js";
import { explainSystemError } from "./errors.js";
import { holdErrors, writeTo } from "./streams.js";
import { claimTemporary, release } from "./temporary.js";

/** A file (compressed if named `.gz`), `-` for standard output, or a stream, which is left open. */
export type Sink = string | Writable;

export type Content = AsyncIterable<Buffer | string> | Iterable<Buffer | string>;

/** Where `sink` lives if it is, or will be, a regular file: not a stream, a device or a pipe. */
export function regularFile(sink: Sink): string | undefined {
  if (
    typeof sink !== "string" ||
    sink === "-" ||
    descriptorOf(sink) !== undefined ||
    sink.startsWith("/proc/")
  )
    return undefined;
  try {
    const stats = statSync(sink, { throwIfNoEntry: false });
    if (stats?.isDirectory())
      throw inputError("wrong-kind", "this is a folder", "Name a file to write", { file: sink });
    if (!stats) {
      const isLink = lstatSync(sink, { throwIfNoEntry: false }) !== undefined;
      return isLink ? regularFile(resolve(realpathSync(dirname(sink)), readlinkSync(sink))) : sink;
    }
    return stats.isFile() ? realpathSync(sink) : undefined;
  } catch (error) {
    throw explainSystemError(error, sink);
  }
}

/** A name for a descriptor that is open already. Opening it anew would empty a file that the shell appends to. */
function descriptorOf(path: string): number | undefined {
  const [, name, number] = /^\/(?:dev\/(stdout|stderr)|(?:dev|proc\/self)\/fd\/(\d+))$/.exec(path) ?? [];
  return name ? { stdout: 1, stderr: 2 }[name] : number ? Number(number) : undefined;
}

/** Refuses an output that cannot be written, before any work is spent on it. */
export function checkWritable(sink: Sink): void {
  const path = regularFile(sink);
  if (path !== undefined) release(createBeside(path));
  else if (typeof sink === "string" && sink !== "-") {
    try {
      accessSync(sink, constants.W_OK);
    } catch (error) {
      throw explainSystemError(error, sink);
    }
  }
}

/** The files that `together` holds back, each with its finished draft once there is one. */
const held = new Map<string, string | undefined>();

/** Whether a running command is about to replace the file. */
export function isHeld(path: string): boolean {
  return held.size > 0 && held.has(realpathSync(path));
}

/** Runs `work`, and puts the files at `paths` in place only when all of it has gone well, and `approve` has seen each draft. */
export async function together<Result>(
  paths: string[],
  work: () => Promise<Result>,
  approve?: (draft: string, path: string) => Promise<void>,
): Promise<Result> {
  const own = paths.map((path) => resolve(path));
  const busy = paths.find((path) => held.has(resolve(path)));
  if (busy)
    throw inputError("locked", "another call is writing this file", "Wait for it to end", { file: busy });
  for (const path of own) held.set(path, undefined);
  try {
    const result = await work();
    for (const path of own) if (held.get(path)) await approve?.(held.get(path)!, path);
    for (const path of own) if (held.get(path)) putInPlace(held.get(path)!, path);
    return result;
  } finally {
    for (const path of own) {
      if (held.get(path)) release(held.get(path)!);
      held.delete(path);
    }
  }
}

/** Lets `fill` write a temporary file, which becomes `path` only if all goes well. */
export async function replaceFile<Result>(
  path: string,
  fill: (draft: string) => Promise<Result>,
): Promise<Result> {
  const draft = createBeside(path);
  try {
    const result = await fill(draft);
    if (held.has(resolve(path))) held.set(resolve(path), draft);
    else putInPlace(draft, path);
    return result;
  } catch (error) {
    throw explainSystemError(error, path);
  } finally {
    if (held.get(resolve(path)) !== draft) release(draft);
  }
}

function putInPlace(draft: string, path: string): void {
  try {
    inheritAccess(draft, path);
    renameSync(draft, path);
  } catch (error) {
    throw explainSystemError(error, path);
  }
}

/** Gives `successor` the mode and, where that is allowed, the owner of the file at `path`. */
export function inheritAccess(successor: string, path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return;
  const steps = [
    () => chownSync(successor, -1, stats.gid),
    () => chmodSync(successor, stats.mode & 0o777),
    () => chownSync(successor, stats.uid, -1),
  ];
  for (const step of steps) {
    try {
      step();
    } catch {
      // Only root gives files away, and some file systems have no modes.
    }
  }
}

/**
 * Writes `content` to `sink`. A file appears whole or not at all. Each piece is written before the next is
 * asked for, so the producer may reuse its buffer.
 */
export async function writeOutput(sink: Sink, content: Content, signal?: AbortSignal): Promise<void> {
  const drain = async (
    pieces: Content,
    write: (piece: Buffer | string) => Promise<unknown>,
  ): Promise<void> => {
    for await (const piece of pieces) {
      signal?.throwIfAborted();
      if (piece.length) await abortable(write(piece), signal);
    }
  };
  const failAs = (name: string) => (error: unknown) => Promise.reject(explainSystemError(error, name));
  if (typeof sink !== "string") {
    expectSink(sink);
    holdErrors(sink);
    // A caller's stream may keep what it is given.
    return drain(content, (piece) => writeTo(sink, Buffer.from(piece))).catch(failAs("output stream"));
  }
  const descriptor = sink === "-" ? 1 : descriptorOf(sink);
  if (descriptor === 1)
    return drain(content, (piece) => writeTo(process.stdout, piece)).catch(failAs("standard output"));
  if (descriptor !== undefined)
    return drain(content, (piece) => promisify(writeFile)(descriptor, piece)).catch(failAs(sink));
  const write = async (path: string): Promise<void> => {
    const file = await open(path, "w");
    await drain(sink.endsWith(".gz") ? compress(content) : content, (piece) => file.writeFile(piece)).finally(
      () => file.close(),
    );
  };
  const path = regularFile(sink);
  if (path !== undefined) return replaceFile(path, write);
  // Opening a named pipe waits for its reader.
  return abortable(write(sink), signal).catch(failAs(sink));
}

/** Joins lines into pieces that are worth a write each. */
export function* inBatches(lines: Iterable<string>): Generator<string> {
  let batch = "";
  for (const line of lines) {
    batch += `${line}\n`;
    if (batch.length < 1 << 18) continue;
    yield batch;
    batch = "";
  }
  yield batch;
}

export function writeLines(sink: Sink, lines: Iterable<string>, signal?: AbortSignal): Promise<void> {
  return writeOutput(sink, inBatches(lines), signal);
}

function createBeside(path: string): string {
  const draft = claimTemporary(dirname(path), "draft");
  try {
    // The draft of a private file is private from the start.
    const mode = statSync(path, { throwIfNoEntry: false })?.mode ?? 0o666;
    closeSync(openSync(draft, "w", (mode & 0o777) | 0o600));
  } catch (error) {
    throw explainSystemError(error, path);
  }
  return draft;
}

const MEMBER_BYTES = 2 << 20;
const MEMBERS_AT_ONCE = 4;

/** Gzip members of a fixed size compress side by side, and the bytes do not depend on how the content arrived. */
async function* compress(content: Content): AsyncGenerator<Buffer> {
  const members: Promise<Buffer>[] = [];
  let member = Buffer.allocUnsafe(MEMBER_BYTES);
  let filled = 0;
  for await (const piece of content) {
    const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
    for (let at = 0; at < bytes.length;) {
      if (filled === MEMBER_BYTES) {
        members.push(promisify(gzip)(member));
        [member, filled] = [Buffer.allocUnsafe(MEMBER_BYTES), 0];
        if (members.length === MEMBERS_AT_ONCE) yield await members.shift()!;
      }
      const copied = bytes.copy(member, filled, at);
      at += copied;
      filled += copied;
    }
  }
  yield* [...members, promisify(gzip)(member.subarray(0, filled))];
}
