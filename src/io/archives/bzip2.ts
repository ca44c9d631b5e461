import type { Bytes } from "../source.js";
import type { Codec } from "./codec.js";

export const bzip2: Codec = {
  name: "bzip2",
  matches: (head) => /^BZh\d(1AY&SY|.rE8P)/s.test(head.toString("latin1", 0, 10)),
  expand: bunzip,
};

async function* bunzip(bytes: Bytes): AsyncGenerator<Buffer> {
  const decoder = (await import("unbzip2-stream")).default();
  const blocks: Buffer[] = [];
  let failure: unknown;
  // The decoder works synchronously inside `write`, so small writes keep memory bounded.
  decoder.on("data", (block: Buffer) => blocks.push(block)).on("error", (error) => (failure ??= error));
  for await (const chunk of bytes) {
    for (let at = 0; at < chunk.length; at += 1 << 16) {
      decoder.write(chunk.subarray(at, at + (1 << 16)));
      if (failure) throw failure;
      yield* blocks.splice(0);
    }
  }
  decoder.end();
  if (failure) throw failure;
  yield* blocks;
}
