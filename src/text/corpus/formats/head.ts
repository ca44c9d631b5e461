/** The start of a file, from which its format is detected. */
import { LINE_FEED } from "../../../base/bytes.js";
import type { Block } from "../../../system/io/lines.js";

const HEAD_LINES = 40;
const HEAD_BYTES = 1 << 18;
/** The first lines of a file that are not empty. They do not depend on how the file arrives. */
export class Head {
  readonly lines: string[] = [];
  private bytes = 0;

  get isFull(): boolean {
    return this.lines.length === HEAD_LINES || this.bytes >= HEAD_BYTES;
  }

  add({ bytes }: Block): this {
    for (let start = 0, end; start < bytes.length && !this.isFull; start = end + 1) {
      end = bytes.indexOf(LINE_FEED, start);
      this.bytes += end + 1 - start;
      // Of a huge line, its two ends tell enough.
      const line =
        end - start > 2 * HEAD_BYTES
          ? bytes.toString("utf8", start, start + HEAD_BYTES) + bytes.toString("utf8", end - 100, end)
          : bytes.toString("utf8", start, end);
      if (line.trim()) this.lines.push(line);
    }
    return this;
  }
}

/** Reads ahead until the head is full, or its first line `isEnough`. */
export async function peekLines(
  stream: AsyncIterable<Block>,
  isEnough: (lines: string[]) => boolean,
): Promise<[head: string[], whole: AsyncIterable<Block>]> {
  const iterator = stream[Symbol.asyncIterator]();
  const [head, taken] = [new Head(), [] as Block[]];
  while (!head.isFull && !isEnough(head.lines)) {
    const { done, value } = await iterator.next();
    if (done) break;
    head.add(value);
    taken.push(value);
  }
  async function* whole(): AsyncGenerator<Block> {
    try {
      while (taken.length) yield taken.shift()!;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [isEnough(head.lines) ? head.lines.slice(0, 1) : head.lines, whole()];
}

/** Passes the blocks on, and shows their head to `look` once it is whole. Nothing waits for it. */
export async function* watchHead(
  blocks: AsyncIterable<Block>,
  look: (head: string[]) => void,
): AsyncGenerator<Block> {
  const head = new Head();
  for await (const block of blocks) {
    if (!head.isFull && head.add(block).isFull) look(head.lines);
    yield block;
  }
  if (!head.isFull) look(head.lines);
}
