import { type Control, Meter } from "../../base/control.js";
import { type AnyModel, share } from "../../lm/scoring/sharing.js";
import { type Input, totalSize } from "../../system/io/source.js";
import { MB } from "../../system/threads/names.js";
import { mapInOrder } from "../../system/threads/ordered-map.js";
import { WorkerPool } from "../../system/threads/pool.js";
import { type Decoded, Decoder, type DecodeSettings } from "./decoder.js";
import { withFrames } from "./npy.js";
import type { DecoderPlan } from "./plan.js";

/** With less than this to decode, workers would still be warming up at the end. */
const LEAST_BYTES_TO_SHARE = 16 * MB;

/** Decodes a set of arrays, as often as it is asked to, an utterance on each thread. */
export class ParallelDecoder {
  private readonly decoder: Decoder;
  private readonly threads: number;
  private readonly pool: WorkerPool<{ path: string; settings: DecodeSettings }, Decoded>;
  private bytesAsked = 0;

  constructor(
    model: AnyModel,
    plan: DecoderPlan,
    private readonly inputs: Input[],
    threads: number,
    private readonly control: Control,
  ) {
    this.decoder = new Decoder(model, plan);
    this.threads = Math.min(threads, inputs.length);
    this.pool = new WorkerPool("src/recognize/ctc/worker", {
      size: this.threads,
      data: () => ({ model: share(model), plan }),
    });
  }

  /** In the order of the inputs. */
  async *decode(
    { beam, lmWeight, insertionPenalty, nbest, keepsAlternatives }: DecodeSettings,
    stage: string,
  ): AsyncGenerator<Decoded> {
    const { inputs, threads, pool, control } = this;
    const settings = { beam, lmWeight, insertionPenalty, nbest, keepsAlternatives };
    this.bytesAsked += ((totalSize(inputs) ?? 0) * Math.max(beam, 16)) / 16;
    const shares = threads > 1 && this.bytesAsked >= LEAST_BYTES_TO_SHARE;
    const { signal } = control;
    const decodeOne = (input: Input): Promise<Decoded> =>
      shares && input.path !== undefined
        ? pool.run({ path: input.path, settings })
        : withFrames(
            input,
            (frames) => this.decoder.decodeChunks(frames, input.name, { ...settings, signal }),
            signal,
          );
    const meter = new Meter(control, stage, "utterances", inputs.length);
    // Several at once on each thread, so that files are read meanwhile.
    for await (const result of mapInOrder(inputs, decodeOne, {
      concurrency: 4 * (shares ? threads : 1),
      signal,
    })) {
      meter.add(1);
      yield result;
    }
  }

  async close(): Promise<void> {
    await this.pool.close();
  }
}
