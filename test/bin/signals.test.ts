import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { BIN, fixture, run, scratch } from "../support/files.js";

const file = scratch();

describe("a signal", () => {
  it.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("%s ends a regular expression that never would, and leaves nothing", async (signal, code) => {
    const folder = file();
    mkdirSync(folder);
    const args = [
      "build",
      file.with(`${"ab".repeat(45)}c\n`),
      "--protect",
      file.with("/((ab)*)*/\n"),
      "-o",
      join(folder, "a/b"),
    ];
    const child = spawn(process.execPath, [BIN, ...args]);
    const isAtWork = () => readdirSync(folder, { recursive: true }).some((name) => name.endsWith(".stage"));
    await expect.poll(isAtWork, { timeout: 20_000 }).toBe(true);
    await new Promise((resolve) => setTimeout(resolve, 500));
    child.kill(signal);
    const [status, ending] = await once(child, "exit");
    expect([status === code || ending === signal, readdirSync(folder)]).toEqual([true, []]);
  });
});

describe("the standard streams", () => {
  it("answer a line at a time", async () => {
    const child = spawn(process.execPath, [BIN, "normalize", "--quiet"]);
    for (const line of ["[noise] 1,5", "toinen"]) {
      child.stdin.write(`${line}\n`);
      expect(String((await once(child.stdout, "data"))[0])).toBe(`${line}\n`);
    }
    child.stdin.end();
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  it("fail when an answer cannot be written", () => {
    const result = run("bash", [
      "-c",
      '"$0" "$1" check "$2" >/dev/full',
      process.execPath,
      BIN,
      fixture("build-v1"),
    ]);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("disk is full") });
  });
});
