import { mkdirSync } from "node:fs";
import { expect, it } from "vitest";
import { combine, wer } from "../../src/index.js";
import { read, scratch } from "../support/files.js";

const file = scratch();

it("keeps the costs beside a list from combine and wer", async () => {
  mkdirSync(file("lists"));
  const [list, costs] = [file("lists/words_text", "u-1 talo\n"), file("lists/acwt", "u-1 10\n")];
  const refusal = { code: "would-overwrite" };
  await expect(combine([list], costs)).rejects.toMatchObject(refusal);
  await expect(
    wer(file.with("u talo\n"), list, { format: "nbest", alignments: costs }),
  ).rejects.toMatchObject(refusal);
  expect(read(costs)).toBe("u-1 10\n");
});
