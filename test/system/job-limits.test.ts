import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { jobLimits } from "../../src/system/threads/job-limits.js";
import { planResources } from "../../src/system/threads/resources.js";
import { scratch } from "../support/files.js";

const file = scratch();
const GB = 2 ** 30;
afterEach(() => vi.unstubAllEnvs());

function limitsOf(groups, mounts, files, env = {}) {
  const root = file();
  const all = { "proc/self/cgroup": groups, "proc/self/mountinfo": mounts, ...files };
  for (const [path, content] of Object.entries(all)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${content}\n`);
  }
  return jobLimits(env, root);
}

const V2 = "30 22 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate";
const v1 = (top) =>
  `31 22 0:27 ${top} /cg/memory rw - cgroup cgroup rw,memory\n32 22 0:28 ${top} /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct`;

it("takes the least limit on the path in v2", () => {
  const limits = limitsOf("0::/slurm/job_7/step_0/task_0", V2, {
    "cg/slurm/memory.max": 24 * GB,
    "cg/slurm/cpu.max": "250000 100000",
    "cg/slurm/job_7/memory.max": 2 * GB,
    "cg/slurm/job_7/step_0/task_0/memory.max": "max",
    "cg/slurm/job_7/step_0/task_0/cpu.max": "max 100000",
    "cg/slurm/job_8/memory.max": GB,
  });
  expect(limits).toEqual({ bytes: 2 * GB, cores: 3 });
});

it("takes the least limit on the path in v1, where each controller has a path of its own", () => {
  const limits = limitsOf("5:memory:/job_7/step_0\n3:cpu,cpuacct:/user/a\n0::/", `${v1("/")}\n${V2}`, {
    "cg/memory/job_7/memory.limit_in_bytes": 2 * GB,
    "cg/memory/job_7/step_0/memory.limit_in_bytes": "9223372036854771712",
    "cg/cpu/user/cpu.cfs_quota_us": 50_000,
    "cg/cpu/user/cpu.cfs_period_us": 100_000,
    "cg/cpu/user/a/cpu.cfs_quota_us": -1,
    "cg/cpu/user/a/cpu.cfs_period_us": 100_000,
  });
  expect(limits).toEqual({ bytes: 2 * GB, cores: 1 });
});

it("finds a container's group at the top of the mount", () => {
  const files = { "cg/memory/memory.limit_in_bytes": GB, "cg/memory.high": 3 * GB };
  expect(limitsOf("5:memory:/docker/abc", v1("/docker/abc"), files).bytes).toBe(GB);
  expect(limitsOf("5:memory:/docker/other", v1("/docker/abc"), files).bytes).toBe(Infinity);
  expect(limitsOf("0::/", V2, files).bytes).toBe(3 * GB);
});

it.each([
  [{}, Infinity, Infinity],
  [{ SLURM_MEM_PER_NODE: "2048", SLURM_CPUS_ON_NODE: "4" }, 2 * GB, 4],
  [{ SLURM_MEM_PER_CPU: "512", SLURM_CPUS_ON_NODE: "2" }, GB, 2],
  [{ SLURM_MEM_PER_NODE: "0" }, Infinity, Infinity],
])("without control groups, follows Slurm's %j", (env, bytes, cores) => {
  expect(limitsOf("", "", {}, env)).toEqual({ bytes, cores });
});

it("sets the default memory and threads", () => {
  vi.stubEnv("SLURM_MEM_PER_NODE", "300");
  vi.stubEnv("SLURM_CPUS_ON_NODE", "1");
  expect(planResources()).toMatchObject({ memory: 240 * 2 ** 20, threads: 1 });
});
