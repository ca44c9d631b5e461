import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { vi } from "vitest";
import { linesIn, read } from "./files.js";

// For the scripts: `$n` counts the calls of this program, and `run` runs the array that sbatch was given.
const PRELUDE = `#!/bin/sh
[ "$1" = --version ] && exit
cd "$(dirname "$0")"
me=$(basename "$0")
echo "$me $*" >>calls
n=$(grep -c "^$me" calls)
for arg; do case $arg in
  --array=*) last=\${arg##*-};;
  --output=*) log=\${arg#*=}; log=\${log%.%a.log};;
esac; done
run() {
  while [ "\${1#-}" != "$1" ]; do shift; done
  for i in $(seq 0 $last); do SLURM_ARRAY_TASK_ID=$i sh "$@" 2>"$log.$i.log"; done
}
`;

/** Puts shell scripts in the place of all of Slurm's programs. Those not given do nothing. */
export function mockSlurm(folder, scripts) {
  mkdirSync(folder);
  for (const name of ["sbatch", "squeue", "scancel", "sacct"])
    writeFileSync(join(folder, name), `${PRELUDE}${scripts[name] ?? ""}\n`, { mode: 0o755 });
  vi.stubEnv("PATH", `${folder}:${process.env.PATH}`);
  vi.stubEnv("SLURM_CONF", "/dev/null");
  const log = join(folder, "calls");
  return {
    /** The arguments of each call of `program`. */
    calls: (program) =>
      (existsSync(log) ? linesIn(read(log)) : [])
        .filter((line) => line.startsWith(program))
        .map((line) => line.slice(program.length + 1)),
    file: (name) => join(folder, name),
  };
}
