import { wantsJson } from "./json-flag.js";

/** A call that only asks for help or the version has nothing to watch over, and is spared the start of a thread. */
const words = process.argv.slice(2);
const onlyAsks = words.length <= 2 && ["--help", "-h", "--version", "-V"].includes(words.at(-1) ?? "--help");

if (onlyAsks) await import("./program.js");
else
  (await import("./watcher.js")).watch("bin/program", (error) => {
    console.error(`morphlm: ${error.message}`);
    if (wantsJson()) console.log(JSON.stringify({ error }, null, 2));
  });
