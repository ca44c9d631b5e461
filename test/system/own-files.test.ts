import { mkdirSync, writeFileSync } from "node:fs";
import { join as joinPath } from "node:path";
import { PassThrough, Writable } from "node:stream";
import { describe, expect, it } from "vitest";
import { estimate, join, normalize, rescore } from "../../src/index.js";
import { captured, read, scratch, stream } from "../support/files.js";

const file = scratch();
const ARPA =
  "\\data\\\nngram 1=5\n\n\\1-grams:\n-1\t<unk>\n-99\t<s>\n-1\t</s>\n-1\ttalo\n-1\tvalo\n\n\\end\\\n";

function folderOf(files) {
  const folder = file();
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(joinPath(folder, name), content);
  return folder;
}

describe("an output", () => {
  it("may not replace a file that is read from beside an input", async () => {
    const folder = folderOf({ words_text: "u-1 talo\n", ac_cost: "u-1 10\n" });
    await expect(rescore(file.with(ARPA), `${folder}/words_text`, `${folder}/ac_cost`)).rejects.toMatchObject(
      { code: "would-overwrite" },
    );
    expect(read(`${folder}/ac_cost`)).toBe("u-1 10\n");
  });

  it("may rewrite an input only if it is the first one", async () => {
    const lattices = file.with("u1\n0 1 1 1,10,\n1 0,0,\n\n");
    const options = { words: file.with("<eps> 0\ntalo 1\n"), wordsOut: lattices };
    await expect(join(lattices, file(), options)).rejects.toMatchObject({ code: "would-overwrite" });
  });

  it.each(["\x93NUMPY\x01\x00", "RIFF1234WAVEfmt ", "PAR1\x15"])("may not replace %j", async (start) => {
    const other = file.with(Buffer.from(start, "latin1"));
    await expect(normalize(stream("talo\n"), other, { lang: "fi" })).rejects.toMatchObject({
      code: "would-overwrite",
    });
  });
});

describe("an output in the folder of inputs", () => {
  it("is not read when the command runs again", async () => {
    const folder = folderOf({ "a.txt": "Talo on.\n" });
    for (let run = 0; run < 2; run++) await normalize(folder, `${folder}/all.txt`, { lang: "fi" });
    expect(read(`${folder}/all.txt`)).toBe("talo on\n");
  });

  it("is replaced if it is a model, whatever the options", async () => {
    const folder = folderOf({ "a.txt": "talo on\n" });
    for (const order of [2, 3]) await estimate(folder, `${folder}/lm.arpa`, { order });
    expect(read(`${folder}/lm.arpa`)).toContain("ngram 3=");
  });

  it("stays if it may be the user's text", async () => {
    const folder = folderOf({ "a.txt": "Talo on.\n", "b.txt": "Oma teksti.\n" });
    await expect(normalize(folder, `${folder}/b.txt`, { lang: "fi" })).rejects.toMatchObject({
      code: "would-overwrite",
    });
    expect(read(`${folder}/b.txt`)).toBe("Oma teksti.\n");
  });
});

it("leaves out a data set's README, with a note", async () => {
  const folder = folderOf({ "README.md": "# Card\n", "a.jsonl": '{"text": "Talo"}\n' });
  const notes = [];
  expect(
    await captured((sink) => normalize(folder, sink, { lang: "fi", onNote: (text) => notes.push(text) })),
  ).toBe("talo\n");
  expect(notes.join()).toContain("README.md");
});

it.each([
  ["a stalled input", () => [new PassThrough(), file()]],
  ["an output that nobody reads", () => [stream("talo+ +ssa\n"), new Writable({ write() {} })]],
])("hears an abort while it waits for %s", async (_, ends) => {
  await expect(join(...ends(), { marker: "both", signal: AbortSignal.timeout(50) })).rejects.toThrow(
    /abort/i,
  );
});
