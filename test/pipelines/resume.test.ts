import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { build, perplexity, segment } from "../../src/index.js";
import { inflectedText } from "../support/corpora.js";
import { BIN, ROOT, captured, read, run, scratch } from "../support/files.js";

const file = scratch();
const corpus = file("corpus.txt", inflectedText(3000));
const contents = (folder, hidden = true) =>
  Object.fromEntries(
    readdirSync(folder)
      .filter((name) => hidden || !name.startsWith("."))
      .map((name) => [name, read(join(folder, name))]),
  );

const [EARLIER, LATER] = [file("earlier"), file("later")];
const LATER_OPTIONS = { order: 4, seed: 2, lang: "fi" };
const copyOfEarlier = (folder = file()) => (cpSync(EARLIER, folder, { recursive: true }), folder);
beforeAll(async () => {
  await build(corpus, EARLIER, { order: 2 });
  await build(corpus, LATER, LATER_OPTIONS);
});

describe("a second build", () => {
  it.each([
    [{}, ["segmenter", "model", "lexicon"]],
    [{ threads: 1, memory: "200M" }, ["segmenter", "model", "lexicon"]],
    [{ order: 3 }, ["segmenter", "lexicon"]],
    [{ marker: "both" }, ["segmenter"]],
    [{ exceptions: file.with("talo X\n") }, ["segmenter", "model"]],
    [{ units: 30 }, []],
  ])("with %o reuses %j, and ends as a first build would", async (change, reused) => {
    const [again, fresh] = [copyOfEarlier(), file()];
    expect((await build(corpus, again, { order: 2, ...change })).reused).toEqual(reused);
    await build(corpus, fresh, { order: 2, ...change });
    expect(contents(again)).toEqual(contents(fresh));
  });

  it("notices a changed corpus and a damaged file", async () => {
    const folder = copyOfEarlier();
    writeFileSync(join(folder, "lm.arpa"), read(join(folder, "lm.arpa")).replace("-1.", "-2."));
    expect((await build(corpus, folder, { order: 2 })).reused).toEqual(["segmenter", "lexicon"]);
    expect((await build(file.with("uusi teksti"), folder, { order: 2 })).reused).toEqual([]);
  });

  it("is refused while another is writing", async () => {
    const folder = file();
    let release;
    const slow = (async function* () {
      await new Promise((resolve) => (release = resolve));
      yield read(corpus);
    })();
    const first = build(slow, folder, { order: 2 });
    await expect.poll(() => release).toBeDefined();
    await expect(build(corpus, folder)).rejects.toThrow(/another build is writing/);
    release();
    await first;
    expect(read(join(folder, "lm.arpa"))).toBe(read(join(EARLIER, "lm.arpa")));
  });
});

describe("a build that does not finish", () => {
  it.each([
    ["checking inputs", []],
    ["counting words", []],
    ["training, epoch 2", []],
    ["sorting", ["segmenter"]],
    ["smoothing", ["segmenter"]],
  ])("by kill -9 in %s leaves the earlier model, and the next run finishes", async (stage, reused) => {
    const folder = copyOfEarlier();
    const script = `
      const [library, corpus, folder, options, stage] = JSON.parse(process.argv[1]);
      const onProgress = (progress) => progress.stage === stage && progress.done && process.kill(process.pid, "SIGKILL");
      import(library).then(({ build }) => build(corpus, folder, { ...options, onProgress }));`;
    const args = [pathToFileURL(join(ROOT, "dist/src/index.js")), corpus, folder, LATER_OPTIONS, stage];
    expect(run(process.execPath, ["-e", script, JSON.stringify(args)]).signal).toBe("SIGKILL");
    expect(contents(folder, false)).toEqual(contents(EARLIER));
    expect((await build(corpus, folder, LATER_OPTIONS)).reused).toEqual(reused);
    expect(contents(folder)).toEqual(contents(LATER));
  });

  it("while it moves its files is not read as a build, and the next run finishes", async () => {
    const folder = copyOfEarlier();
    cpSync(LATER, join(folder, ".publishing"), { recursive: true });
    renameSync(join(folder, ".publishing/lm.arpa"), join(folder, "lm.arpa"));
    await expect(perplexity(folder, corpus)).rejects.toThrow(/stopped while it moved/);
    expect((await build(corpus, folder, LATER_OPTIONS)).reused).toHaveLength(3);
    expect(contents(folder)).toEqual(contents(LATER));
  });

  it.each([40, 250, 1500])("by a write that fails at %i kB names the folder and the space", (kilobytes) => {
    const folder = copyOfEarlier();
    const command = [process.execPath, BIN, "build", corpus, "-o", folder, "--order", "9", "--quiet"];
    const { status, stderr } = run("bash", ["-c", `ulimit -f ${kilobytes}; exec "$@"`, "bash", ...command]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(new RegExp(`^morphlm: ${folder}: the disk is full.* about \\d+ MB`)),
    ]);
    expect(contents(folder, false)).toEqual(contents(EARLIER));
  });

  it("by Ctrl-C leaves nothing behind", async () => {
    const [folder, temp] = [copyOfEarlier(), file()];
    mkdirSync(temp);
    const child = spawn(process.execPath, [BIN, "build", "-o", folder, "--temp-dir", temp]);
    await expect.poll(() => readdirSync(temp), { timeout: 20_000 }).toHaveLength(1);
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([130, null]);
    expect([readdirSync(temp), contents(folder)]).toEqual([[], contents(EARLIER)]);
  });
});

describe("threads and memory", () => {
  it("change no byte of a build, or of segmented text", async () => {
    const manyWords = Array.from(
      { length: 150_000 },
      (_, at) => `q${at.toString(26)}${at % 9 ? " " : "\n"}`,
    ).join("");
    const large = file.with(read(corpus).repeat(45) + manyWords);
    const results = [];
    for (const machine of [{ threads: 1, memory: "128M" }, { threads: 3 }]) {
      const folder = file();
      await build(large, folder, { order: 3, maxWords: 3000, ...machine });
      results.push([
        JSON.stringify(contents(folder)),
        await captured((sink) => segment(folder, large, sink, machine)),
      ]);
    }
    expect(results[0].map((text, at) => text === results[1][at])).toEqual([true, true]);
  });
});
