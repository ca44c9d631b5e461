import { crc32, deflateRawSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { npyOf } from "../../../examples/emissions.js";
import { decode, estimate, loadDecoder } from "../../../src/index.js";
import { captured, scratch, stream } from "../../support/files.js";
import { heard, LETTERS } from "../../support/logits.js";

const file = scratch();
const WIDTH = LETTERS.length;
/** The padding spells letters, as a model's output for silence may. */
const BATCH = Float32Array.from(["taloxxx", "se onxx", "kissaxx"].flatMap((text) => [...heard(text)]));
const [DIMS, LENGTHS] = [
  [3, 14, WIDTH],
  [8, 10, 10],
];
const lengthsOf = (lengths) => npyOf(BigInt64Array.from(lengths, BigInt), [lengths.length], "<i8");
const single = (text) => npyOf(heard(text), [2 * text.length, WIDTH]);

/** A zip archive, as numpy.savez and savez_compressed write. */
function npzOf(arrays, isCompressed = false) {
  const [parts, directory] = [[], []];
  const numbers = (sizes, values) =>
    Buffer.concat(sizes.map((size, at) => Buffer.from(Uint32Array.of(values[at] ?? 0).buffer, 0, size)));
  for (const [key, bytes] of Object.entries(arrays)) {
    const [name, stored] = [Buffer.from(`${key}.npy`), isCompressed ? deflateRawSync(bytes) : bytes];
    const entry = numbers(
      [2, 2, 2, 4, 4, 4, 4, 2, 2],
      [20, 0x800, 8 * isCompressed, 0, crc32(bytes), stored.length, bytes.length, name.length],
    );
    const place = numbers([2, 2, 2, 4, 4], [0, 0, 0, 0, Buffer.concat(parts).length]);
    directory.push(Buffer.from("PK\x01\x02\x14\0"), entry, place, name);
    parts.push(Buffer.from("PK\x03\x04"), entry, name, stored);
  }
  const [body, index, count] = [Buffer.concat(parts), Buffer.concat(directory), Object.keys(arrays).length];
  const end = numbers([4, 2, 2, 4, 4, 2], [0, count, count, index.length, body.length]);
  return Buffer.concat([body, index, Buffer.from("PK\x05\x06"), end]);
}

const decoded = (name, bytes, options = {}) =>
  captured((sink) => decode(file("lm.arpa"), file(name, bytes), sink, { labels: LETTERS, ...options }));

beforeAll(() => estimate(stream("talo se on kissa\n"), file("lm.arpa"), { order: 2 }));

describe("a padded batch", () => {
  const TEXTS = "b-0 talo\nb-1 se on\nb-2 kissa\n";

  it.each([1, 2])("is cut to its lengths, on %i threads", async (threads) => {
    const lengths = file("lengths.npy", lengthsOf(LENGTHS));
    expect(await decoded("b.npy", npyOf(BATCH, DIMS), { lengths, threads })).toBe(TEXTS);
    const npz = npzOf({ logits: npyOf(BATCH, DIMS), lengths: lengthsOf(LENGTHS) });
    expect(await decoded("b.npz", npz, { threads })).toBe(TEXTS);
  });

  it("gets a note without them", async () => {
    await expect(decoded("b.npy", npyOf(BATCH, DIMS), { strict: true })).rejects.toThrow("without lengths");
  });

  it.each([
    ["there are 2 lengths", lengthsOf([8, 10])],
    ["not in samples", lengthsOf([8, 10, 16000])],
    ["not in samples", lengthsOf([8, -1, 10])],
    ["no list of whole numbers", npyOf(Float32Array.of(0.5, 1, 1), [3])],
  ])("is refused: %s", async (message, lengths) => {
    await expect(decoded("b.npz", npzOf({ logits: npyOf(BATCH, DIMS), lengths }))).rejects.toThrow(message);
  });

  it("is decoded from memory too", async () => {
    const [decoder, tensor] = [
      await loadDecoder(file("lm.arpa"), { labels: LETTERS }),
      { data: BATCH, dims: DIMS },
    ];
    const singles = ["talo", "se on", "kissa"].map((text) => heard(text));
    expect(decoder.decodeBatch(tensor, { lengths: BigInt64Array.from(LENGTHS, BigInt) })).toEqual(
      singles.map(decoder.decode),
    );
    expect(decoder.decodeBatch(singles)).toEqual(singles.map(decoder.decode));
    expect(() => decoder.decode(tensor)).toThrow("the call for batches");
  });
});

describe("an .npz file", () => {
  it.each([false, true])("has an utterance for each key, compressed: %s", async (isCompressed) => {
    const npz = npzOf({ yö: single("talo"), u2: single("se on") }, isCompressed);
    expect(await decoded("set.npz", npz)).toBe("yö talo\nu2 se on\n");
    await expect(decoded("set.npz", npz.subarray(0, -30))).rejects.toThrow("cut off");
  });

  it("is named by its file if its one key names no utterance", async () => {
    expect(await decoded("u1.npz", npzOf({ logits: single("talo") }))).toBe("u1 talo\n");
  });
});
