import { spawnSync } from "node:child_process";
import { closeSync, existsSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const MORPHLM = [process.execPath, fileURLToPath(new URL("../bin/morphlm.js", import.meta.url))];

export function onPath(program) {
  return process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, program)));
}

/** Runs a command to its end. Gives its wall time in seconds, its peak memory in MB (by GNU time), and what it printed. */
export function measure(command, { input, output } = {}) {
  const stdio = [input ? openSync(input, "r") : "ignore", output ? openSync(output, "w") : "pipe", "pipe"];
  const [program, ...args] = existsSync("/usr/bin/time")
    ? ["/usr/bin/time", "-f", "\npeak=%M", ...command]
    : command;
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args.map(String), {
    stdio,
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  const seconds = (performance.now() - start) / 1000;
  stdio.filter(Number.isInteger).forEach((descriptor) => closeSync(descriptor));
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${stderr.slice(-2000)}`);
  return { seconds, peak: Number(/peak=(\d+)\s*$/.exec(stderr)?.[1]) / 1024, stdout, stderr };
}

export const morphlm = (args, io) => measure([...MORPHLM, ...args], io);

/** The median of an odd number of runs. */
export function median(run, times = 3) {
  return Array.from({ length: times }, () => run()).sort((a, b) => a.seconds - b.seconds)[times >> 1];
}

export function report(job, ours, peerName, peer, remark = "") {
  const show = ({ seconds, peak }) =>
    `${seconds.toFixed(seconds < 1 ? 2 : 1)} s${peak ? `, ${peak.toFixed(0)} MB` : ""}`;
  const ratio = peer && `${(peer.seconds / ours.seconds).toFixed(2)}×`;
  const versus = peer
    ? [`${peerName}: ${show(peer)}`, ratio]
    : [peerName ? `${peerName} is not on PATH` : "", ""];
  console.log(`| ${[job, show(ours), ...versus, remark].join(" | ")} |`);
}

export const readText = (path) => readFileSync(path, "utf8");
export const linesOf = (file) => readText(file).trimEnd().split("\n");
export const written = (path, lines) => (writeFileSync(path, `${lines.join("\n")}\n`), path);

/** The numbers of an `.npy` file of float32. */
export function readFloats(path) {
  const bytes = readFileSync(path);
  return new Float32Array(new Uint8Array(bytes.subarray(10 + bytes.readUInt16LE(8))).buffer);
}
