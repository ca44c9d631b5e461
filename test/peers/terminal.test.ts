import { expect, it } from "vitest";
import { BIN, run } from "../support/files.js";

it.each(["", "/dev/stdin", "/dev/tty"])("says that it waits on a terminal for %j", (name) => {
  const command = `"${process.execPath}" "${BIN}" normalize ${name}`;
  const { stdout } = run("script", ["-qec", command, "/dev/null"], { input: "Talo.\n\x04" });
  expect(stdout).toMatch(/Reading from the terminal[^]*talo/);
});
