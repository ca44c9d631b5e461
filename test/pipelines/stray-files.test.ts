import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { combine, normalize, wer } from "../../src/index.js";
import { captured, cli, read, scratch } from "../support/files.js";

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

it.each([
  ["in a folder", (folder) => [folder]],
  ["among the files of a wildcard", (folder) => [`${folder}/a.txt`, `${folder}/z.txt`]],
])("does not read its own standard output %s", (_, inputsIn) => {
  const folder = file();
  mkdirSync(folder);
  writeFileSync(`${folder}/a.txt`, "Talo on.\n");
  const output = openSync(`${folder}/z.txt`, "w");
  const { status } = cli(["normalize", ...inputsIn(folder)], "", { stdio: ["pipe", output, "pipe"] });
  closeSync(output);
  expect([status, read(`${folder}/z.txt`)]).toEqual([0, "talo on\n"]);
});

it("takes a data set's loading script for no text", async () => {
  mkdirSync(file("set"));
  file("set/set.py", "import datasets\n");
  file("set/train.jsonl", '{"text": "Talo on."}\n');
  expect(await captured((sink) => normalize(file("set"), sink))).toBe("talo on\n");
});
