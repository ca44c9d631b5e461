/** A caller's own streams, whose failures must become ours. */
import { Duplex, Stream, type Writable } from "node:stream";

function ignore(): void {}

/**
 * Node ends the process on an `error` event that nobody listens for. A stream keeps its error,
 * and whoever reads or writes it later gets that.
 */
export function holdErrors(stream: unknown): void {
  if (stream instanceof Stream && !stream.listeners("error").includes(ignore)) stream.on("error", ignore);
}

/** Waits until the piece is written. A duplex stream with room is not waited for: it may be read only when the job is done. */
export function writeTo(stream: Writable, piece: Buffer | string): Promise<void> {
  return new Promise((resolve, reject) => {
    if (stream.errored) return reject(stream.errored);
    const hasRoom = stream.write(piece, (error) => (error ? reject(stream.errored ?? error) : resolve()));
    if (hasRoom && stream instanceof Duplex && stream !== process.stdout && !stream.errored) resolve();
  });
}
