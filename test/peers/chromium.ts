import { execFile } from "node:child_process";
import { promisify } from "node:util";

const OFFLINE = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** The page's HTML once its scripts have run. `profile` is a new folder. */
export async function pageAt(url, profile) {
  const flags = [
    ...OFFLINE,
    `--user-data-dir=${profile}`,
    "--virtual-time-budget=30000",
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
  return (await promisify(execFile)("chromium", [...flags, "--dump-dom", url], { maxBuffer: 1 << 28 }))
    .stdout;
}
