import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { limitNotes, note, withFlags } from "../../src/base/diagnostics.js";
import { MorphlmError, build, join as joinOutput, loadDecoder, perplexity } from "../../src/index.js";
import { ROOT, cli, read, scratch, stream } from "../support/files.js";

const file = scratch();
const BROKEN = "\\data\\\nngram 1=1\n\n\\1-grams:\nx\ta\n\n\\end\\\n";

describe("the codes", () => {
  const declared = read(join(ROOT, "src/base/codes.ts")).match(/(?<=")[a-z-]+(?="[,;\n])/g);

  it("are those that the manual lists", () => {
    const listed = read(join(ROOT, "docs/diagnostics.md")).match(/(?<=^\| `)[a-z-]+/gm);
    expect(listed.sort()).toEqual(declared.toSorted());
  });

  it("are all in use", () => {
    const source = ["bin", "pipelines", "python/src", "src"]
      .flatMap((folder) =>
        readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, name)),
      )
      .filter((path) => /(?<!codes)\.(ts|py)$/.test(path))
      .map(read)
      .join("");
    expect(declared.filter((code) => !source.includes(`"${code}"`))).toEqual([]);
  });
});

describe("an error", () => {
  it("has its code, place and remedy, in the library and in --json", async () => {
    const [lm, text] = [file.with(BROKEN), file.with("a\n")];
    const error = await perplexity(lm, text).catch((error) => error);
    expect(error).toBeInstanceOf(MorphlmError);
    expect(error).toMatchObject({ code: "malformed-line", file: lm, line: 5 });
    expect(error.message.endsWith(error.remedy)).toBe(true);
    const { status, stdout } = cli(["perplexity", lm, text, "--json"]);
    expect([status, JSON.parse(stdout)]).toEqual([1, { error: error.toJSON() }]);
  });

  it("names the option in the library, and the flag in the command", async () => {
    await expect(loadDecoder("x", { labels: ["a"], lmWeight: -1 })).rejects.toMatchObject({
      option: "lmWeight",
      message: expect.not.stringContaining("--"),
    });
    const { stdout } = cli(["decode", "x", "y", "--labels=z", "--lm-weight=-1", "--json", "-o", file()]);
    expect(JSON.parse(stdout).error).toMatchObject({ code: "invalid-option", option: "--lm-weight" });
  });

  it("is JSON for a mistyped flag too", () => {
    const { status, stdout } = cli(["join", "--markr", "w", "--json"]);
    expect([status, JSON.parse(stdout).error.code]).toEqual([2, "unknown-option"]);
  });

  it("leaves a user's text and file name as they are", () => {
    expect(withFlags(`"say 'order' twice" is not 'order'`)).toBe(`"say 'order' twice" is not --order`);
    const missing = file("my 'order' list");
    expect(cli(["normalize", missing]).stderr).toContain(missing);
  });
});

describe("a note", () => {
  it("is listed in --json", () => {
    const { stdout } = cli(["join", "--json", "-o", file()], "talo on\n");
    expect(JSON.parse(stdout).notes).toMatchObject([{ code: "marker-doubt", option: "--marker" }]);
  });

  it("is fatal under strict, and the output stays as it was", async () => {
    const output = file.with("old\n");
    await expect(joinOutput(stream("talo on\n"), output, { strict: true })).rejects.toMatchObject({
      code: "marker-doubt",
    });
    expect(read(output)).toBe("old\n");
  });

  it("leaves no build under strict, however late it comes", async () => {
    const folder = file();
    await expect(build(stream("talo on iso\n"), folder, { size: "1M", strict: true })).rejects.toThrow(
      MorphlmError,
    );
    expect(existsSync(join(folder, "lm.arpa"))).toBe(false);
  });

  it("of a new kind is not hidden behind many of another", () => {
    const codes = [];
    const report = limitNotes(({ code }) => codes.push(code));
    for (let at = 0; at < 50; at++) report(note("files-skipped", `file ${at} is not read`, "Name it"));
    report(note("format-doubt", "this is a lattice", "Say so"));
    expect(codes).toEqual([...Array(11).fill("files-skipped"), "format-doubt"]);
  });
});
