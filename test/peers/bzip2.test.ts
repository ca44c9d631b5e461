import { execFileSync } from "node:child_process";
import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { expect, it } from "vitest";
import { Random } from "../../src/base/math/random.js";
import { bzip2 } from "../../src/system/io/archives/bzip2.js";

const packed = (input, level = 9) => execFileSync("bzip2", [`-${level}`], { input, maxBuffer: 1 << 26 });
async function* inChunks(bytes) {
  for (let at = 0; at < bytes.length; at += 70_001) yield bytes.subarray(at, at + 70_001);
}
const unpacked = (bytes) => buffer(bzip2.expand(inChunks(bytes)));

it("reads what bzip2 writes, of any runs and repeats, in several streams", async () => {
  const repeats = fc
    .array(fc.tuple(fc.uint8Array({ maxLength: 4 }), fc.constantFrom(1, 3, 4, 5, 259, 260, 60_000)))
    .map((parts) => Buffer.concat(parts.flatMap(([bytes, times]) => Array(times).fill(bytes))));
  await fc.assert(
    fc.asyncProperty(fc.array(repeats, { minLength: 1, maxLength: 3 }), async (texts) => {
      const archive = Buffer.concat(texts.map((text) => packed(text, 1)));
      expect((await unpacked(archive)).equals(Buffer.concat(texts))).toBe(true);
    }),
    { numRuns: 40 },
  );
});

it("reads full blocks of noise, and of rare bytes with long codes", async () => {
  const random = new Random(1);
  const noise = Buffer.alloc(5e6).map((_, at) =>
    at < 3e6 ? random.below(256) : -3 * Math.log(1 - random.next()),
  );
  expect((await unpacked(packed(noise))).equals(noise)).toBe(true);
});

it("gives no other text for an archive with any bit changed, and refuses one that is cut off", async () => {
  const text = Buffer.from("talossa on valoa, talolla on aaaaaaita\n".repeat(9));
  const archive = packed(text);
  for (let bit = 32; bit < 8 * archive.length; bit++) {
    const damaged = archive.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
    expect(await unpacked(damaged).catch(() => text)).toEqual(text);
  }
  for (let length = 4; length < archive.length; length++)
    await expect(unpacked(archive.subarray(0, length))).rejects.toThrow();
});
