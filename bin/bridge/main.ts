/** The process that the Python package starts, with its own process id for an argument. It ends when Python does. */
import { watch } from "../watcher.js";
import { forPython } from "./names.js";
import { send } from "./protocol.js";

const CHECK_MS = 250;
const [python, parent] = [Number(process.argv[2]), process.ppid];

watch("bin/bridge/serve", (error) => send({ error: forPython(error), isLast: true }));

// The end of the input tells that too, but only a thread that is not busy would see it.
setInterval(() => {
  if (process.ppid !== parent || !isAlive(python)) process.emit("SIGTERM");
}, CHECK_MS);

function isAlive(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
