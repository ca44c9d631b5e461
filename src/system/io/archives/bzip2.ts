import type { Bytes } from "../source.js";
import type { Codec } from "./codec.js";

export const bzip2: Codec = {
  name: "bzip2",
  matches: (head) => /^BZh\d(1AY&SY|.rE8P|(1(A(Y(&S?)?)?)?)?$)/s.test(head.toString("latin1", 0, 10)),
  expand: bunzip,
};

/** No block is longer: 900,000 symbols of 20 bits, and its tables. */
const MOST_BLOCK_BYTES = 2_400_000;

async function* bunzip(bytes: Bytes): AsyncGenerator<Buffer> {
  const decoder = new (await import("./bzip2-decoder.js")).Bzip2Decoder();
  let [waiting, length]: [Buffer[], number] = [[], 0];
  for await (const chunk of bytes) {
    waiting.push(chunk);
    if ((length += chunk.length) < MOST_BLOCK_BYTES) continue;
    yield* decoder.decode(waiting, MOST_BLOCK_BYTES);
    [waiting, length] = [[], 0];
  }
  yield* decoder.decode(waiting, 0);
  decoder.end();
}
