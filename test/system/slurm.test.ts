import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { estimate } from "../../src/index.js";
import { SlurmRunner } from "../../src/system/slurm/runner.js";
import { BIN, ROOT, read, scratch } from "../support/files.js";
import { mockSlurm } from "../support/mock-slurm.js";

// Waits pass a hundred times faster.
vi.mock("node:timers/promises", async (original) => {
  const timers = await original();
  return { ...timers, setTimeout: (ms, ...rest) => timers.setTimeout(ms / 100, ...rest) };
});
afterEach(() => vi.unstubAllEnvs());

const file = scratch();
const WRITE = {
  module: join("../".repeat(ROOT.split("/").length), file("write")),
  run: function write() {},
};
file("package.json", '{ "type": "module" }');
file(
  "write.js",
  `import { writeFileSync } from "node:fs";
   export const write = ({ path }) => (writeFileSync(path, process.env.TEXT ?? "done"), { path });`,
);

/** Starts a round of `tasks` tasks, each of which writes a file. */
function start(scripts, { tasks = 1, sbatch = [] } = {}) {
  const slurm = mockSlurm(file(), scripts);
  const [folder, notes, stop] = [file(), [], new AbortController()];
  mkdirSync(folder);
  const runner = new SlurmRunner({
    sbatch,
    jobs: 200,
    scratchPath: (name) => join(folder, name),
    logFolder: folder,
    signal: stop.signal,
    onNote: (note) => notes.push(note.message),
  });
  const inputs = Array.from({ length: tasks }, (_, at) => ({ path: join(folder, `out${at}`) }));
  const result = runner.map(WRITE, inputs, () => {}).finally(() => runner.close());
  return { ...slurm, folder, notes, inputs, result, stop };
}

/** Stops a round once it has asked about its job. */
async function stopped(scripts, options) {
  const round = start({ squeue: "echo PENDING", ...scripts }, options);
  await vi.waitUntil(() => round.calls("squeue").join().includes("--jobs"), { timeout: 20_000, interval: 5 });
  round.stop.abort();
  await expect(round.result).rejects.toThrow(/abort/i);
  return round;
}

describe("--sbatch", () => {
  it.each([
    ["--quiet", /--quiet, which hides the job's id/],
    ["-p short -Q", /-Q \(--quiet\)/],
    ["-HQ", /--quiet/],
    ["--qui", /--quiet/],
    ["--wait", /--wait/],
    ["-W", /--wait/],
    ["--test-only", /submit nothing/],
    ["--array=0-9%2", /'jobs'/],
    ["-a0-3", /--array/],
    ["--wrap 'sleep 1'", /--wrap/],
    ["--mem=1G job.sh", /"job.sh", which is no option/],
    ["--exclusive : -N2", /":", which is no option/],
  ])("refuses %s before anything is sent", async (sbatch, message) => {
    const { calls } = mockSlurm(file(), {});
    await expect(estimate(file.with("a b\n"), file(), { runner: "slurm", sbatch })).rejects.toThrow(message);
    expect(calls("sbatch")).toEqual([]);
  });

  it("passes on options that only look like those", async () => {
    const sbatch = ["-JQuick", "--qos", "long", "--wait-all-nodes=1", "-A", "-Q", "--time=5"];
    const { calls } = await stopped({ sbatch: "echo 101" }, { sbatch });
    expect(calls("sbatch")[0]).toContain(sbatch.join(" "));
  });
});

describe("the job that is followed and cancelled", () => {
  it.each([
    ["101;other", ["--clusters=home,other"], {}],
    ["Submitted batch job 101 on cluster other", [], {}],
    ["101", ["-M", "other"], { SLURM_CLUSTERS: "home" }],
    ["101", [], { SBATCH_CLUSTERS: "other" }],
    ["101;other", [], { SLURM_CLUSTERS: "home,other" }],
  ])("is on the other cluster after %s, with %j and %j", async (answer, sbatch, env) => {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const { calls } = await stopped({ sbatch: `echo '${answer}'` }, { sbatch });
    expect(calls("scancel")).toEqual(["--clusters=other 101"]);
    expect(calls("squeue").filter((call) => !call.includes("--jobs=101 --clusters=other"))).toEqual([]);
  });

  it("is not hidden by the user's variables", async () => {
    const unwanted = ["SQUEUE_PARTITION", "SQUEUE_STATES", "SCANCEL_INTERACTIVE", "SLURM_CLUSTERS"];
    for (const name of [...unwanted, "SBATCH_WAIT", "SBATCH_ACCOUNT"]) vi.stubEnv(name, "x");
    const round = await stopped({
      sbatch: "env >sbatch.env; echo 101",
      squeue: "env >>others.env; echo PENDING",
      scancel: "env >>others.env",
    });
    expect(read(round.file("others.env"))).not.toMatch(new RegExp(unwanted.join("|")));
    expect(read(round.file("sbatch.env")).match(/^SBATCH_\w+/gm)).toEqual(["SBATCH_ACCOUNT"]);
  });

  it("is told from a banner", async () => {
    const { calls } = await stopped({ sbatch: "echo 'Project 77 has 5000 hours left'; echo 101" });
    expect(calls("scancel")).toEqual(["101"]);
  });

  it.each([
    ["a banner has a number on a line of its own", "echo 101; echo 5000"],
    ["sbatch prints nothing", ""],
    ["sbatch times out", "echo 'Socket timed out on send/recv operation' >&2; exit 1"],
  ])("is looked up by its script when %s", async (_, answer) => {
    const { calls } = await stopped({
      sbatch: `echo "$log.job.sh" >script; ${answer}`,
      squeue: 'echo "5000 /home/me/job.sh"; echo "101 $(cat script)"; echo PENDING',
    });
    expect(calls("scancel")).toEqual(["101"]);
    expect(calls("sbatch")).toHaveLength(1);
  });

  it("must have our name where its id stays in doubt", async () => {
    const { calls } = await stopped({ sbatch: "echo 5000; echo 101" });
    expect(calls("scancel")).toEqual([`--name=morphlm-write --user=${process.getuid()} 101`]);
  });

  it.each([
    ["echo 101; echo 'invalid partition' >&2; exit 1", [], /invalid partition/],
    ["echo 'Welcome'", [], /no job id/],
    ["echo 101", ["-Mhome,other"], /no job id/],
  ])("is none after %s, with %j", async (answer, sbatch, message) => {
    const { result, calls } = start({ sbatch: answer }, { sbatch });
    await expect(result).rejects.toThrow(message);
    expect(calls("scancel")).toEqual([]);
  });

  it("is cancelled by a process that exits while sbatch is still answering", async () => {
    const { calls } = mockSlurm(file(), { sbatch: "echo 101; exec sleep 20" });
    const program = `
      import { estimate } from ${JSON.stringify(join(ROOT, "dist/src/index.js"))};
      process.stdin.on("end", () => process.exit()).resume();
      await estimate(process.argv[1], process.argv[2], { runner: "slurm" });`;
    const child = spawn(process.execPath, ["--input-type=module", "-e", program, file.with("a b\n"), file()]);
    await vi.waitUntil(() => calls("sbatch").length, { timeout: 20_000 });
    child.stdin.end();
    await once(child, "exit");
    expect(calls("scancel")).toEqual([expect.stringMatching(/ 101$/)]);
  });
});

describe("Ctrl-C", () => {
  /** Interrupts the command once the scripts have made the file `ready`. */
  async function interrupted(scripts, env = {}) {
    const slurm = mockSlurm(file(), scripts);
    const folder = file();
    mkdirSync(folder);
    const args = [BIN, "estimate", file.with("a b\n"), "-o", join(folder, "lm"), "--runner", "slurm"];
    const child = spawn(process.execPath, args, { env: { ...process.env, ...env }, stdio: "ignore" });
    await vi.waitUntil(() => existsSync(slurm.file("ready")), { timeout: 30_000 });
    child.kill("SIGINT");
    const [code, signal] = await once(child, "exit");
    expect([130, "SIGINT"]).toContain(code ?? signal);
    expect(readdirSync(folder)).toEqual([]);
    return slurm;
  }

  it("cancels the job of a command that is stuck in a loop, and not one that has ended", async () => {
    const stuck = file(
      "stuck.cjs",
      `const { existsSync, writeFileSync } = require("node:fs");
       const mock = process.env.PATH.split(":")[0];
       if (!require("node:worker_threads").isMainThread)
         setInterval(() => {
           if (existsSync(mock + "/asked")) for (writeFileSync(mock + "/ready", ""); ; );
         }, 10).unref();`,
    );
    const { calls } = await interrupted(
      {
        sbatch: '[ $n = 1 ] && run "$@"; echo 10$n',
        squeue: 'case "$*" in *102*) touch asked;; esac; echo PENDING',
      },
      { NODE_OPTIONS: `--require=${stuck}` },
    );
    expect(calls("scancel")).toEqual(["102"]);
  });

  it("cancels a job that sbatch has not named yet, though squeue is slow at first", async () => {
    const { calls } = await interrupted({
      sbatch: 'echo "$log.job.sh" >script; touch ready; sleep 20',
      squeue: '[ $n = 1 ] && exec sleep 5; echo "5000 /home/me/job.sh"; echo "101 $(cat script)"',
    });
    expect(calls("scancel")).toEqual(["101"]);
  });

  it("leaves a slow scancel to finish", async () => {
    const { file } = await interrupted({
      sbatch: "echo 101",
      squeue: "touch ready; echo PENDING",
      scancel: 'sleep 2; echo "$*" >cancelled',
    });
    await expect.poll(() => read(file("cancelled")), { timeout: 20_000 }).toBe("101\n");
  });
});

describe("a result that shows late", () => {
  it("cancels the retry, whose files are its own", async () => {
    // The first attempt's outcome is hidden until the second has written its file, and before it ends.
    const { result, calls, inputs, notes } = start({
      sbatch: `TEXT=attempt$n; export TEXT; run "$@"; folder=$(dirname "$log")
        mv "$folder"/outcome.* .; [ $n = 2 ] && mv outcome.0.1.json "$folder"; echo 10$n`,
      squeue: 'case "$*" in *102*) echo RUNNING;; esac',
    });
    expect(await result).toEqual(inputs);
    expect(read(inputs[0].path)).toBe("attempt1");
    expect(notes).toEqual(["No result came from task 0 of write (Slurm job 101_0). Retrying."]);
    expect(calls("scancel")).toEqual(["102"]);
  });

  it("is waited for if Slurm says that its job succeeded, until its files are there too", async () => {
    const { result, calls, inputs } = start({
      sbatch: 'run "$@"; mv "$(dirname "$log")"/../out0.* late; echo 101',
      squeue: "echo 'CLUSTER: home'",
      sacct: "echo '101_0|COMPLETED'",
    });
    await vi.waitUntil(() => calls("sacct").length, { timeout: 20_000, interval: 5 });
    writeFileSync(`${inputs[0].path}.attempt1`, "late");
    await result;
    expect(read(inputs[0].path)).toBe("late");
    expect([calls("sbatch").length, calls("scancel").length]).toEqual([1, 0]);
  });
});

describe("a task that Slurm kills", () => {
  const logs = (text) => `echo '${text}' >"$log.1.log"; echo 101`;
  it.each([
    [{ squeue: "echo '101_1 TIMEOUT (TimeLimit)'" }, /TIMEOUT.*--time/, []],
    [{ squeue: "echo '101_0 RUNNING (None)'; echo '101_1 OUT_OF_MEMORY (None)'" }, /MEMORY.*--mem/, ["101"]],
    [{ sacct: "echo '101_1|FAILED'; echo '101_1.batch|OUT_OF_MEMORY'" }, /OUT_OF_MEMORY/, []],
    [{ sbatch: logs("error: *** JOB 102 ON n1 CANCELLED AT 12:00 DUE TO TIME LIMIT ***") }, /TIMEOUT/, []],
    [{ sbatch: logs("error: Detected 1 oom_kill event in StepId=102.batch") }, /OUT_OF_MEMORY/, []],
  ])("at a limit is named and not retried: %j", async (scripts, reason, cancelled) => {
    const { result, calls } = start({ sbatch: "echo 101", ...scripts }, { tasks: 2 });
    const { message } = await result.catch((error) => error);
    expect(message).toMatch(/^task 1 of write \(Slurm job 101_1\)/);
    expect(message).toMatch(reason);
    expect(calls("sbatch")).toHaveLength(1);
    expect(calls("scancel")).toEqual(cancelled);
  });

  it("with its node is tried three times", async () => {
    const { result, calls, folder } = start({ sbatch: "echo 10$n", squeue: "echo '101_0 NODE_FAIL (None)'" });
    await expect(result).rejects.toThrow(/103_0\) failed 3 times, last as NODE_FAIL/);
    expect(calls("scancel")).toEqual([]);
    expect(readdirSync(folder)).toEqual(["slurm"]);
  });
});

describe("a site's limits on jobs", () => {
  const POLICY = "Job violates accounting/QOS policy (job submit limit, size and/or time limits)";
  const refuse = (complaint) => `{ echo '${complaint}' >&2; exit 1; }`;
  const sizes = (calls) => calls("sbatch").map((call) => Number(/--array=0-(\d+)/.exec(call)[1]) + 1);

  it.each([`AssocMaxSubmitJobLimit\n${POLICY}`, POLICY, "Invalid job array specification"])(
    "make the arrays smaller: %s",
    async (complaint) => {
      const { result, calls, inputs, notes } = start(
        { sbatch: `[ $last -lt 2 ] || ${refuse(complaint)}; run "$@"; echo 10$n` },
        { tasks: 3 },
      );
      expect(await result).toEqual(inputs);
      expect(sizes(calls)).toEqual([3, 2, 1]);
      expect(notes).toEqual([expect.stringContaining("smaller arrays")]);
    },
  );

  it("are waited out for a while", async () => {
    const full = refuse("QOSMaxSubmitJobPerUserLimit");
    const { result, inputs } = start({ sbatch: `[ $n = 3 ] || ${full}; run "$@"; echo 101` });
    expect(await result).toEqual(inputs);
    await expect(start({ sbatch: full }).result).rejects.toThrow(/QOSMaxSubmit.*other jobs/);
  });

  it("are not mistaken for a limit on time", async () => {
    const { result, calls } = start(
      { sbatch: refuse(`QOSMaxWallDurationPerJobLimit\n${POLICY}`) },
      { tasks: 3 },
    );
    await expect(result).rejects.toThrow(/QOSMaxWallDuration/);
    expect(sizes(calls)).toEqual([3]);
  });
});

it("writes the same model as threads", async () => {
  mockSlurm(file(), { sbatch: 'run "$@"; echo 10$n' });
  const [tokens, local, shared] = [file.with("a b c\nb c a\n"), file(), file()];
  await estimate(tokens, local, { order: 2 });
  await estimate(tokens, shared, { order: 2, runner: "slurm" });
  expect(read(shared)).toBe(read(local));
});
