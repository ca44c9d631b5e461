/**
 * Runs the command, or the bridge to Python, on a thread of its own. This one stays free to hear Ctrl-C, whatever loop or regular
 * expression the other is in, and cleans up after it.
 */
import { Worker } from "node:worker_threads";
import { type Diagnostic, diagnostic } from "../src/base/diagnostics.js";
import { type Leftover, removeLeftovers } from "../src/system/io/leftovers.js";
import { modulePath } from "../src/system/io/package.js";
import { type SentArray, withdraw } from "../src/system/slurm/sent.js";
import { unexpected } from "./unexpected.js";

const SIGNAL_EXITS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
/** How long the command has to stop by itself, and then to be stopped. */
const [ASKED_MS, FORCED_MS] = [1000, 1000];
/** How long each of Slurm's programs may hold up the end. */
const SLURM_MS = 700;

const leftovers: Leftover[] = [];
const arrays = new Map<string, SentArray>();

/** `onCrash` gets the failure that the thread itself could not report. */
export function watch(module: string, onCrash: (found: Diagnostic) => void): void {
  let stopCode: number | undefined;

  // The command writes to the descriptors itself, which is much faster than through this thread.
  const command = new Worker(modulePath(module), {
    argv: process.argv.slice(2),
    stdout: true,
    stderr: true,
  });
  command.on("message", (message: Leftover | SentArray) => {
    if ("stem" in message) arrays.set(message.stem, message);
    else leftovers.push(message);
  });
  command.on("error", (error: NodeJS.ErrnoException) => {
    const found =
      error.code === "ERR_WORKER_OUT_OF_MEMORY"
        ? diagnostic(
            "out-of-memory",
            "Node's heap is full",
            "Give less input, or set NODE_OPTIONS=--max-old-space-size=MEGABYTES",
          )
        : unexpected(error);
    onCrash(found);
  });
  command.on("exit", (code) => {
    cleanUp();
    process.exit(stopCode ?? code);
  });

  for (const [signal, code] of Object.entries(SIGNAL_EXITS)) {
    process.on(signal, () => {
      if (stopCode !== undefined) return;
      stopCode = code;
      command.postMessage("stop");
      setTimeout(() => {
        void command.terminate();
        cancelJobs();
      }, ASKED_MS);
      // A thread that waits in the kernel, as on a full pipe, ends only with the process.
      setTimeout(() => {
        cleanUp();
        process.removeAllListeners(signal).kill(process.pid, signal);
      }, ASKED_MS + FORCED_MS);
    });
  }
}

/** The command cancels its own Slurm jobs, unless it is stopped by force or runs out of memory. */
function cancelJobs(): void {
  arrays.forEach((sent) => withdraw(sent, SLURM_MS));
  arrays.clear();
}

function cleanUp(): void {
  cancelJobs();
  removeLeftovers(leftovers);
}
