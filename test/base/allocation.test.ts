import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { explainAllocation } from "../../src/base/allocation.js";
import { buildTree } from "../../src/lm/model/ngram-source.js";
import { BIN, fixture, run, scratch } from "../support/files.js";

const file = scratch();

it("names the model that a tree had no memory for", async () => {
  const source = { name: "huge.arpa", list: async () => void new ArrayBuffer(2 ** 52) };
  await expect(buildTree(source, {})).rejects.toMatchObject({ code: "out-of-memory", file: "huge.arpa" });
});

it("leaves a bug's RangeError as it is", () => {
  const error = new RangeError("Invalid typed array length: -1");
  expect(explainAllocation(error)).toBe(error);
});

it.runIf(process.platform === "linux")("refuses a binary model that the system has no memory for", () => {
  // The header then promises 2.4 GB of bigrams, and the sparse file has room for them.
  const bytes = readFileSync(fixture("kenlm/lm.probing"));
  bytes.writeUInt32LE(1e8, 116);
  writeFileSync(file("lm.bin"), bytes);
  truncateSync(file("lm.bin"), 2.5e9);
  const command = [process.execPath, BIN, "score", file("lm.bin")];
  const { status, stderr } = run("sh", ["-c", 'ulimit -d 1000000; exec "$@"', "sh", ...command], {
    input: "a\n",
  });
  expect(stderr).toContain("lm.bin: the model does not fit in the memory");
  expect(status).toBe(1);
});
