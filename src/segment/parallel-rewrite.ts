import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import type { Tinypool } from "tinypool";
import { packagePath } from "../io/package.js";
import { MB, type Resources } from "../run/resources.js";
import { Rewriter, type WordRule } from "../text/rewrite.js";
import type { RewriteSetup, RewrittenBlock, RuleSpec } from "./rewrite-worker.js";

/** Enough for the half million commonest words. A cache starts afresh when it is full. */
const CACHE_BYTES = 128 * MB;
/** Under this much text, a worker would still be starting when the work is done. */
const LEAST_BYTES_TO_SHARE = 8 * MB;
const LEAST_BLOCK_TO_SEND = 1 << 14;
const BLOCKS_PER_WORKER = 3;
/** One thread reads and writes for all, and cannot feed more. */
const MOST_THREADS = 8;

/** Rewrites blocks on worker threads, and on this one whenever they all have enough to do. */
export class ParallelRewriter {
  private readonly local: Rewriter;
  private readonly setup: RewriteSetup;
  private readonly workers: number;
  private pool?: Tinypool;
  private sent = 0;
  private bytesSeen = 0;

  constructor(
    rule: WordRule,
    spec: RuleSpec,
    ids: boolean,
    resources: Resources,
    private readonly expectedBytes = 0,
  ) {
    this.setup = { spec, ids, cacheBytes: Math.min(CACHE_BYTES, resources.taskBytes / 2) };
    this.local = new Rewriter(rule, this.setup.cacheBytes, ids);
    this.workers = Math.min(resources.threads, MOST_THREADS) - 1;
  }

  /** How many blocks should be under way at once. */
  get concurrency(): number {
    return this.workers ? 48 + 2 * BLOCKS_PER_WORKER * this.workers : 1;
  }

  get changes(): Float64Array {
    return this.local.changes;
  }

  async rewrite(bytes: Buffer): Promise<Buffer> {
    this.bytesSeen += bytes.length;
    if (
      this.workers === 0 ||
      bytes.length < LEAST_BLOCK_TO_SEND ||
      Math.max(this.bytesSeen, this.expectedBytes) < LEAST_BYTES_TO_SHARE
    ) {
      return this.local.rewrite(bytes);
    }
    const { Tinypool } = await import("tinypool");
    this.pool ??= new Tinypool({
      filename: pathToFileURL(packagePath("dist/src/segment/rewrite-worker.js")).href,
      minThreads: this.workers,
      maxThreads: this.workers,
      concurrentTasksPerWorker: BLOCKS_PER_WORKER,
      execArgv: [],
      workerData: this.setup,
    });
    await setImmediate(); // lets finished blocks come back
    if (this.sent >= BLOCKS_PER_WORKER * this.workers) return this.local.rewrite(bytes);
    this.sent++;
    const { text, changes } = (await this.pool.run(bytes)) as RewrittenBlock;
    this.sent--;
    changes.forEach((times, bits) => (this.local.changes[bits] += times));
    return Buffer.from(text.buffer, text.byteOffset, text.length);
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }
}
