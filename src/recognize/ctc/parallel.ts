import { range } from "../../base/math/arrays.js";
import type { Boost } from "../../lm/prefix/boost.js";
import { type AnyModel, share } from "../../lm/scoring/sharing.js";
import type { Input } from "../../system/io/source.js";
import { mapInOrder } from "../../system/threads/ordered-map.js";
import { WorkerPool } from "../../system/threads/pool.js";
import type { StoredArray } from "./arrays.js";
import { Decoder } from "./decoder.js";
import { type Job, runJob } from "./job.js";
import type { DecoderPlan } from "./plan.js";
import type { Decoded, DecodeSettings } from "./recognition.js";
import type { WorkerTask } from "./worker.js";

/** Until this many frames have been asked for at the usual beam, workers would still be warming up at the end. */
const LEAST_FRAMES_TO_SHARE = 125_000;
/** A frame with this many labels takes as long to read as to search. */
const WIDE_FRAME = 500;

/** Decodes utterances as often as it is asked to, one on each thread. */
export class ParallelDecoder {
  private readonly decoder: Decoder;
  private readonly pool: WorkerPool<WorkerTask, Decoded[]>;
  private readonly width: number;
  private framesAsked = 0;

  constructor(
    model: AnyModel,
    plan: DecoderPlan,
    private readonly threads: number,
    private readonly leastFramesToShare = LEAST_FRAMES_TO_SHARE,
  ) {
    this.decoder = new Decoder(model, plan);
    this.width = plan.alphabet.labelOf.length;
    this.pool = new WorkerPool("src/recognize/ctc/worker", {
      size: threads,
      data: () => ({ model: share(model), plan }),
    });
  }

  /** In the order of the inputs. */
  async *decode(
    inputs: (StoredArray | Float32Array | Float64Array)[],
    settings: DecodeSettings,
    boosts: readonly Boost[],
    signal?: AbortSignal,
  ): AsyncGenerator<Decoded> {
    const { threads, pool, width } = this;
    for (const input of inputs) {
      const frames = ArrayBuffer.isView(input) ? input.length / width : input.shape[0] * input.shape[1];
      this.framesAsked += frames * (Math.max(settings.beam, 16) / 16 + width / WIDE_FRAME);
    }
    const jobs = inputs.flatMap((input): Job[] =>
      ArrayBuffer.isView(input) ? [input] : rowsOf(input, threads),
    );
    const shares = threads > 1 && jobs.length > 1 && this.framesAsked >= this.leastFramesToShare;
    const json = shares ? JSON.stringify(boosts) : "";
    const run = (job: Job): Promise<Decoded[]> => {
      const sent = shares && sendable(job);
      return sent
        ? pool.run({ job: sent, settings, boosts: json })
        : runJob(this.decoder, job, settings, boosts, signal);
    };
    // Several at once on each thread, so that files are read meanwhile.
    for await (const results of mapInOrder(jobs, run, { concurrency: 4 * (shares ? threads : 1), signal }))
      yield* results;
  }

  async close(): Promise<void> {
    await this.pool.close();
  }
}

/** A batch is cut into a run of utterances for each thread. */
function rowsOf(array: StoredArray, threads: number): Job[] {
  const [rows] = array.shape;
  const step = Math.ceil(rows / threads);
  return range(Math.ceil(rows / step)).map((at) => ({
    array,
    from: at * step,
    to: Math.min((at + 1) * step, rows),
  }));
}

/** A worker opens a file by its path. A view is copied, or its whole buffer would be sent. */
function sendable(job: Job): Job | undefined {
  if (ArrayBuffer.isView(job)) return job.slice();
  const { name, path, size } = job.array.file;
  return path === undefined
    ? undefined
    : { ...job, array: { ...job.array, file: { name, path, size } as Input } };
}
