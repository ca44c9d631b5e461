import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { hostname, userInfo } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { build, estimate } from "../../src/index.js";
import { inflectedText, markovTokens } from "../support/corpora.js";
import { BIN, output, read, run, scratch } from "../support/files.js";
import { text } from "./data.js";

const file = scratch();
const tokens = file.with(markovTokens(3000, 50));
const daemons = [];
const queue = (...flags) =>
  output("squeue", ["--noheader", "--format=%i", ...flags])
    .split("\n")
    .filter(Boolean);

// One node on loopback, without authentication: for this test only.
beforeAll(async () => {
  const host = hostname().split(".")[0];
  const user = userInfo().username;
  const settings = `ClusterName=test SlurmctldHost=${host}(127.0.0.1) SlurmctldPort=16817 SlurmdPort=16818
    CommunicationParameters=NoInAddrAny,NoCtldInAddrAny AuthType=auth/none CredType=cred/none
    SlurmUser=${user} SlurmdUser=${user} ProctrackType=proctrack/linuxproc TaskPlugin=task/none MpiDefault=none
    MaxArraySize=2 SelectType=select/cons_tres SelectTypeParameters=CR_CPU SlurmdParameters=config_overrides ReturnToService=2
    SchedulerParameters=batch_sched_delay=0,sched_min_interval=0 StateSaveLocation=${file("state")} SlurmdSpoolDir=${file("spool")}
    SlurmctldPidFile=${file("ctld.pid")} SlurmdPidFile=${file("d.pid")}`.split(/\s+/);
  const node = `NodeName=n1 NodeHostname=${host} NodeAddr=127.0.0.1 CPUs=2\nPartitionName=main Nodes=n1 Default=YES State=UP\n`;
  ["state", "spool"].forEach((name) => mkdirSync(file(name)));
  file("cgroup.conf", "CgroupPlugin=cgroup/v1\n");
  process.env.SLURM_CONF = file("slurm.conf", `${settings.join("\n")}\n${node}`);
  daemons.push(
    spawn("slurmctld", ["-D"], { stdio: "ignore" }),
    spawn("slurmd", ["-D", "-N", "n1"], { stdio: "ignore" }),
  );
  await vi.waitUntil(() => run("sinfo", ["--noheader", "--format=%T"]).stdout === "idle\n", {
    timeout: 60_000,
  });
});

afterAll(() => Promise.all(daemons.map((daemon) => (daemon.kill(), once(daemon, "exit")))));

describe("--runner slurm", () => {
  it("builds the same bytes as threads, in a folder with an awkward name, though a task is killed", async () => {
    const [local, folder] = [file(), file("a b%j'$(touch x);\"")];
    const options = { lang: "fi", order: 3 };
    await build(text("fi-answers.train"), local, options);
    const notes = [];
    const building = build(text("fi-answers.train"), folder, {
      ...options,
      runner: "slurm",
      onNote: (note) => notes.push(note),
    });
    let cancelled = 0;
    const killer = setInterval(() => {
      const [job] = cancelled === 2 ? [] : queue("--states=RUNNING", "--name=morphlm-writeSection");
      if (job && run("scancel", [job]).status === 0) cancelled++;
    }, 50);
    await building.finally(() => clearInterval(killer));
    expect(notes.join()).toMatch(/Retrying/);
    for (const name of readdirSync(local))
      expect(read(join(folder, name)) === read(join(local, name)), name).toBe(true);
    expect(readdirSync(folder)).toEqual(readdirSync(local));
  });

  it("ranks and chooses the text for a domain in tasks", async () => {
    const [local, shared, stages] = [file(), file(), new Set()];
    const domain = file.with(inflectedText(5000));
    const options = {
      lang: "fi",
      domain,
      dev: text("fi-answers.dev"),
      exclude: text("fi-answers.test"),
      size: "20k",
      order: 3,
    };
    await build(text("fi-answers.train"), local, options);
    const onProgress = ({ stage }) => stages.add(stage);
    await build(text("fi-answers.train"), shared, { ...options, runner: "slurm", jobs: 2, onProgress });
    expect([...stages]).toContain("ranking sentences");
    expect(run("cmp", [join(local, "lm.arpa"), join(shared, "lm.arpa")]).status).toBe(0);
  });

  it("reads many files and puts a large model together in tasks", async () => {
    const parts = [1, 2].map((seed) => file.with(markovTokens(40_000, 500, seed)));
    const [local, shared, stages] = [file(), file(), new Set()];
    await estimate(parts, local, { order: 8 });
    await estimate(parts, shared, {
      order: 8,
      runner: "slurm",
      jobs: 2,
      onProgress: ({ stage }) => stages.add(stage),
    });
    expect([...stages]).toContain("putting the file together");
    expect(run("cmp", [local, shared]).status).toBe(0);
  });

  it("names a task that keeps failing, with its log, and writes no model", async () => {
    const sbatch = "--export=ALL,NODE_OPTIONS=--no-such-option";
    const error = await estimate(tokens, file("failed.arpa"), { runner: "slurm", sbatch }).catch(
      (error) => error,
    );
    const [, log] = /task 0 of encodeTokens .* failed 3 times. Its log is (.*)\.$/.exec(error.message);
    expect(read(log)).toContain("--no-such-option");
    expect(existsSync(file("failed.arpa"))).toBe(false);
  });

  it("reports what sbatch refuses", async () => {
    await expect(estimate(tokens, file(), { runner: "slurm", sbatch: "-p nowhere" })).rejects.toThrow(
      /invalid partition/i,
    );
  });

  it("sends smaller arrays under MaxArraySize, whatever the user's SQUEUE_ variables hide", async () => {
    const [big, local, shared, notes] = [file.with(markovTokens(3000, 50).repeat(30)), file(), file(), []];
    await estimate(big, local, { order: 2 });
    vi.stubEnv("SQUEUE_PARTITION", "gpu");
    await estimate(big, shared, {
      order: 2,
      threads: 4,
      runner: "slurm",
      onNote: (note) => notes.push(note),
    });
    vi.unstubAllEnvs();
    expect(notes.join()).toMatch(/smaller arrays/);
    expect(notes.join()).not.toMatch(/Retrying/);
    expect(read(shared) === read(local)).toBe(true);
  });

  it("finds and cancels its own job where a wrapper prints another's id too", async () => {
    const other = output("sbatch", ["--parsable", "--hold", "--output=/dev/null", "--wrap=true"]).trim();
    mkdirSync(file("wrapper"));
    const real = output("sh", ["-c", "command -v sbatch"]).trim();
    chmodSync(file("wrapper/sbatch", `#!/bin/sh\n${real} "$@"\necho ${other}\n`), 0o755);
    vi.stubEnv("PATH", `${file("wrapper")}:${process.env.PATH}`);
    const stop = new AbortController();
    const running = estimate(tokens, file(), { runner: "slurm", sbatch: "--hold", signal: stop.signal });
    await expect.poll(() => queue("--states=PENDING"), { timeout: 20_000 }).toHaveLength(2);
    stop.abort();
    await expect(running).rejects.toThrow(/abort/i);
    vi.unstubAllEnvs();
    expect(queue("--states=PENDING")).toEqual([other]);
    output("scancel", [other]);
  });

  it("cancels its jobs on Ctrl-C", async () => {
    const child = spawn(process.execPath, [
      BIN,
      "estimate",
      tokens,
      "-o",
      file(),
      "--runner",
      "slurm",
      "--sbatch=--hold",
    ]);
    await expect.poll(() => queue("--states=PENDING"), { timeout: 20_000 }).toHaveLength(1);
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([130, null]);
    expect(queue("--states=PENDING,RUNNING")).toEqual([]);
  });
});
