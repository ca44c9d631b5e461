import { expect, it } from "vitest";
import { BIN, fixture, output, read, scratch } from "../support/files.js";

const file = scratch();

it("segments a line of 50 MB within --memory 300M, and joins it back", () => {
  const text = `${"koulussa on talo ".repeat(3_000_000)}on\n`;
  const tokens = file();
  const meter = file("peak.cjs", 'process.on("exit", () => console.log(process.resourceUsage().maxRSS));');
  const segmenting = [
    "segment",
    "-m",
    fixture("build-v1"),
    file.with(text),
    "--memory",
    "300M",
    "-o",
    tokens,
  ];
  // A child's peak starts from its parent's size, so a shell stands between.
  const peaks = output("sh", [
    "-c",
    '"$@"; exit $?',
    "sh",
    process.execPath,
    "-r",
    meter,
    BIN,
    ...segmenting,
  ]);
  expect(Number(peaks.trim().split("\n").at(-1)) / 1024).toSatisfy((peak) => peak > 50 && peak < 300);
  const words = file();
  output(process.execPath, [BIN, "join", tokens, "-o", words]);
  expect(read(words) === text).toBe(true);
});
