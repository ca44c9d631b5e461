/** A share of the decoding, as any thread can do it. */
import type { Boost } from "../../lm/prefix/boost.js";
import { inputOf, type StoredArray } from "./arrays.js";
import type { Decoder } from "./decoder.js";
import { withArray } from "./npy.js";
import type { Decoded, DecodeSettings } from "./recognition.js";

/** The utterances `from` up to `to` of an array in a file. */
export interface StoredRows {
  array: StoredArray;
  from: number;
  to: number;
}

/** Those, or one utterance's frames in memory. */
export type Job = StoredRows | Float32Array | Float64Array;

export async function runJob(
  decoder: Decoder,
  job: Job,
  settings: DecodeSettings,
  boosts: readonly Boost[],
  signal?: AbortSignal,
): Promise<Decoded[]> {
  if (ArrayBuffer.isView(job)) {
    const recognition = decoder.start(settings, boosts);
    await recognition.feedInTurns(job, signal);
    return [recognition.finish()];
  }
  const { array, from, to } = job;
  const [input, [rows, frames, width]] = [inputOf(array), array.shape];
  return withArray(
    input,
    async (reader) => {
      const results: Decoded[] = [];
      await reader.skip(from * frames * width);
      for (let row = from; row < to; row++) {
        const length = array.lengths?.[row] ?? frames;
        const recognition = decoder.start(
          settings,
          boosts,
          rows > 1 ? `${input.name} (${array.ids[row]})` : input.name,
        );
        for await (const values of reader.frames(length, width))
          await recognition.feedInTurns(values, signal);
        results.push(recognition.finish());
        await reader.skip((frames - length) * width);
      }
      if (to === rows) await reader.expectEnd();
      return results;
    },
    signal,
  );
}
