/** The limits that a container or a batch system puts on this process. Node 20 sees only some, and only in its own group. */
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";

/** Each is infinite where there is none. */
export interface JobLimits {
  bytes: number;
  cores: number;
}

/** The least limits of the control groups above and around this process, v1 or v2, and of its Slurm job. */
export function jobLimits(env = process.env, root = "/"): JobLimits {
  const read = (...path: string[]): string => {
    try {
      return readFileSync(join(root, ...path), "utf8");
    } catch {
      return "";
    }
  };
  const [groups, mounts] = [read("proc/self/cgroup"), read("proc/self/mountinfo")];
  const folders = (controller: string): string[] => [
    ...groupFolders(groups, mounts, controller),
    ...groupFolders(groups, mounts, UNIFIED),
  ];
  const bytes = folders("memory").flatMap((folder) =>
    ["memory.max", "memory.high", "memory.limit_in_bytes"].map((name) => Number(read(folder, name))),
  );
  const cores = folders("cpu").map((folder) => {
    const both =
      read(folder, "cpu.max") || `${read(folder, "cpu.cfs_quota_us")} ${read(folder, "cpu.cfs_period_us")}`;
    const [quota, period] = both.split(" ").map(Number);
    return Math.ceil(quota / period);
  });
  // A site without control groups watches its jobs instead, and kills those that take more than they asked for.
  const granted = Number(env.SLURM_CPUS_ON_NODE);
  const megabytes = Number(env.SLURM_MEM_PER_NODE) || Number(env.SLURM_MEM_PER_CPU) * granted;
  return { bytes: least([...bytes, megabytes * 2 ** 20]), cores: least([...cores, granted]) };
}

/** The one hierarchy of v2 lists no controllers. */
const UNIFIED = "";

/** The folders of this process's group under `controller`, and of each group above it that is mounted. */
function groupFolders(groups: string, mounts: string, controller: string): string[] {
  const group = [...groups.matchAll(/^\d+:([^:]*):(.*)$/gm)].find(([, controllers]) =>
    controllers.split(",").includes(controller),
  )?.[2];
  if (group === undefined) return [];
  return [...mounts.matchAll(/^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm)].flatMap(
    ([, top, mountPoint, type, options]) => {
      if (controller === UNIFIED ? type !== "cgroup2" : !options.split(",").includes(controller)) return [];
      // A container is often given its own group as the top of the mount.
      const steps = posix.relative(unescaped(top), group).split("/").filter(Boolean);
      if (steps[0] === "..") return [];
      return ["", ...steps].map((_, depth) => join(unescaped(mountPoint), ...steps.slice(0, depth)));
    },
  );
}

function unescaped(path: string): string {
  return path.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));
}

/** "max", -1 and a missing file all mean no limit. */
function least(limits: number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}
