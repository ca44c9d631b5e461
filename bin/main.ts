/**
 * Runs the command on a thread of its own. This one stays free to hear Ctrl-C, whatever loop or regular
 * expression the other is in, and cleans up after it.
 */
import { Worker } from "node:worker_threads";
import { type Leftover, removeLeftovers } from "../src/io/leftovers.js";

const SIGNAL_EXITS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
/** How long the command has to stop by itself, and then to be stopped. */
const [ASKED_MS, FORCED_MS] = [1000, 1000];

const leftovers: Leftover[] = [];
let stopCode: number | undefined;

// The command writes to the descriptors itself, which is much faster than through this thread.
const command = new Worker(new URL("program.js", import.meta.url), {
  argv: process.argv.slice(2),
  stdout: true,
  stderr: true,
});
command.on("message", (leftover: Leftover) => leftovers.push(leftover));
command.on("error", (error: NodeJS.ErrnoException) => {
  const isOutOfMemory = error.code === "ERR_WORKER_OUT_OF_MEMORY";
  const details = process.env.MORPHLM_DEBUG ? error.stack : String(error);
  console.error(
    `morphlm: ${isOutOfMemory ? "Node's heap is full. Give less input, or set NODE_OPTIONS=--max-old-space-size=MEGABYTES." : details}`,
  );
});
command.on("exit", (code) => {
  removeLeftovers(leftovers);
  process.exit(stopCode ?? code);
});

for (const [signal, code] of Object.entries(SIGNAL_EXITS)) {
  process.on(signal, () => {
    if (stopCode !== undefined) return;
    stopCode = code;
    command.postMessage("stop");
    setTimeout(() => void command.terminate(), ASKED_MS);
    // A thread that waits in the kernel, as on a full pipe, ends only with the process.
    setTimeout(() => {
      removeLeftovers(leftovers);
      process.removeAllListeners(signal).kill(process.pid, signal);
    }, ASKED_MS + FORCED_MS);
  });
}
