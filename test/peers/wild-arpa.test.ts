import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { check, mix, prune } from "../../src/index.js";
import { read, run, scratch } from "../support/files.js";
import { parseArpa } from "../support/naive.js";
import { data } from "./data.js";

const file = scratch();
const names = readdirSync(data("data/wild/arpa"));

it("names what it cannot read", async () => {
  await expect(
    check(
      data(
        "data/wild/arpa",
        names.find((name) => name.endsWith(".iarpa")),
      ),
    ),
  ).rejects.toThrow(/:1: .*iARPA/);
  await expect(
    check(
      data(
        "data/wild/arpa",
        names.find((name) => name.startsWith("wdecoder")),
      ),
    ),
  ).rejects.toThrow(/:\d+: .*'encoding'/);
});

it.each(names.filter((name) => !name.endsWith(".iarpa")))("mends, mixes and prunes %s", async (name) => {
  const [mended, mixed, pruned] = [file(), file(), file()];
  const encoding = name.startsWith("wdecoder") ? "latin1" : undefined;
  const { order, ok } = await check(data("data/wild/arpa", name), { fix: mended, encoding, target: "kenlm" });
  await mix([mended, data("data/wild/arpa/kenlm--test.arpa")], mixed);
  await prune(mixed, pruned, { threshold: 1e-5 });
  for (const path of [mended, mixed, pruned]) expect(parseArpa(read(path)).worstSum(40)).toBeLessThan(1e-4);
  if (ok && order <= 3) expect(run("libime_slm_build_binary", [mended, file()]).stderr).toContain("SUCCESS");
});
