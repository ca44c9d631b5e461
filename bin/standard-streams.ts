/** Gives a worker thread the process's own standard streams. Node would pass every write through the main thread. */
import { createReadStream, fstatSync, writeSync } from "node:fs";
import { Socket } from "node:net";
import { type Readable, Writable } from "node:stream";
import { ReadStream, WriteStream, isatty } from "node:tty";
import { errorCode } from "../src/system/io/errors.js";

const pause = new Int32Array(new SharedArrayBuffer(4));
let onTerminalRead: (() => void) | undefined;

export function openStandardStreams(): void {
  const openers = { stdin: openInput, stdout: () => openOutput(1), stderr: () => openOutput(2) };
  for (const [name, open] of Object.entries(openers)) {
    let stream: Readable | Writable | undefined;
    Object.defineProperty(process, name, { get: () => (stream ??= open().on("error", () => {})) });
  }
}

export function whenTerminalIsRead(listener: () => void): void {
  onTerminalRead = listener;
}

function openInput(): Readable {
  if (isatty(0)) {
    onTerminalRead?.();
    return new ReadStream(0);
  }
  const stats = fstatSync(0);
  return stats.isFIFO() || stats.isSocket()
    ? new Socket({ fd: 0, readable: true, writable: false })
    : createReadStream("", { fd: 0, autoClose: false });
}

/** Writes are whole before they return, so nothing is lost at an exit. */
function openOutput(descriptor: number): Writable {
  if (isatty(descriptor)) return new WriteStream(descriptor);
  return new Writable({
    write(bytes: Buffer, _, done): void {
      for (let at = 0; at < bytes.length;) {
        try {
          at += writeSync(descriptor, bytes, at);
        } catch (error) {
          if (errorCode(error) !== "EAGAIN") return done(error as Error);
          Atomics.wait(pause, 0, 0, 1);
        }
      }
      done();
    },
  });
}
