import { Readable } from "node:stream";
import { type Control, Meter } from "../../base/control.js";
import { type AnyModel, share } from "../../lm/scoring/sharing.js";
import { type Input, totalSize } from "../../system/io/source.js";
import { MB } from "../../system/threads/names.js";
import { type WorkerPool, startWorkerPool } from "../../system/threads/pool.js";
import { type DecodeSettings, type Decoded, Decoder } from "./decoder.js";
import { withFrames } from "./npy.js";
import type { DecoderPlan } from "./plan.js";

/** With less than this to decode, workers would still be warming up at the end. */
const LEAST_BYTES_TO_SHARE = 16 * MB;

/** Decodes a set of arrays, as often as it is asked to, an utterance on each thread. */
export class ParallelDecoder {
  private readonly decoder: Decoder;
  private readonly threads: number;
  private pool?: Promise<WorkerPool<{ path: string; settings: DecodeSettings }, Decoded>>;
  private bytesAsked = 0;

  constructor(
    private readonly model: AnyModel,
    private readonly plan: DecoderPlan,
    private readonly inputs: Input[],
    threads: number,
    private readonly control: Control,
  ) {
    this.decoder = new Decoder(model, plan);
    this.threads = Math.min(threads, inputs.length);
  }

  /** In the order of the inputs. */
  async *decode(
    { beam, lmWeight, insertionPenalty, nbest, keepsAlternatives }: DecodeSettings,
    stage: string,
  ): AsyncGenerator<Decoded> {
    const { inputs, threads, plan, control } = this;
    const settings = { beam, lmWeight, insertionPenalty, nbest, keepsAlternatives };
    this.bytesAsked += ((totalSize(inputs) ?? 0) * Math.max(beam, 16)) / 16;
    if (threads > 1 && this.bytesAsked >= LEAST_BYTES_TO_SHARE)
      this.pool ??= startWorkerPool("src/recognize/ctc/worker", { model: share(this.model), plan }, threads);
    const pool = await this.pool;
    // A failure waits for its turn, so that the same one is reported whatever the threads.
    const decodeOne = (input: Input): Promise<Decoded | Error> =>
      (pool && input.path !== undefined
        ? pool.run({ path: input.path, settings })
        : withFrames(input, (frames) =>
            this.decoder.decodeChunks(frames, input.name, { ...settings, signal: control.signal }),
          )
      ).catch((error: Error) => error);
    const meter = new Meter(control, stage, "utterances", inputs.length);
    // Several at once on each thread, so that files are read meanwhile.
    const results = Readable.from(inputs).map(decodeOne, {
      concurrency: 4 * (pool ? threads : 1),
      signal: control.signal,
    });
    for await (const result of results as AsyncIterable<Decoded | Error>) {
      if (result instanceof Error) throw result;
      meter.add(1);
      yield result;
    }
  }

  async close(): Promise<void> {
    await (await this.pool)?.close();
  }
}
