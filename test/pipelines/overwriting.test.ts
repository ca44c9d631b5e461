import {
  appendFileSync,
  chmodSync,
  cpSync,
  createReadStream,
  createWriteStream,
  linkSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import * as morphlm from "../../src/index.js";
import { inflectedText } from "../support/corpora.js";
import { BIN, fixture, read, run, scratch, stream } from "../support/files.js";

const { build, compare, normalize, perplexity } = morphlm;
const file = scratch();
const corpus = file.with(inflectedText(40));
const BUILT = file();
const copyOf = (source, folder = file()) => (cpSync(source, folder, { recursive: true }), folder);
const kept = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.includes(".kept"))
    .sort();
const modeOf = (path) => statSync(path).mode & 0o777;

async function notesOf(job) {
  const notes = [];
  await job((note) => notes.push(note));
  return notes.join("\n");
}

beforeAll(() => build(corpus, BUILT, { order: 2 }));

describe("a user's file in an output folder", () => {
  it("is moved aside and named", async () => {
    const folder = file();
    mkdirSync(join(folder, "lm.arpa"), { recursive: true });
    const own = ["dict", "lexicon.txt", "lexicon.txt.kept", "manifest.json", "notes.txt", "report.html"];
    for (const name of own) writeFileSync(join(folder, name), `my ${name}`);
    symlinkSync(file.with("elsewhere"), join(folder, "words.txt"));
    const notes = await notesOf((onNote) => build(corpus, folder, { target: "kaldi", onNote }));
    const moved = [
      "dict.kept",
      "lexicon.txt.kept-2",
      "lm.arpa.kept",
      "manifest.json.kept",
      "report.html.kept",
      "words.txt.kept",
    ];
    expect(kept(folder)).toEqual([...moved, "lexicon.txt.kept"].sort());
    for (const name of moved) expect(notes).toContain(name);
    expect(
      ["lexicon.txt.kept-2", "notes.txt", "words.txt.kept"].map((name) => read(join(folder, name))),
    ).toEqual(["my lexicon.txt", "my notes.txt", "elsewhere"]);
  });

  it("is also one that was edited, whether the new build replaces it or has no use for it", async () => {
    const folder = file();
    await build(corpus, folder, { order: 2, probabilities: true });
    for (const name of ["lexiconp.txt", "report.html", "words.txt"])
      appendFileSync(join(folder, name), "1 oma\n");
    await build(corpus, folder, { order: 3 });
    expect(kept(folder)).toEqual(["lexiconp.txt.kept", "report.html.kept", "words.txt.kept"]);
  });

  it("is not one that this or an earlier release wrote", async () => {
    for (const folder of [copyOf(BUILT), copyOf(fixture("build-kaldi-v1"))]) {
      chmodSync(join(folder, "lm.arpa"), 0o600);
      await build(corpus, folder, { order: 3 });
      expect([kept(folder), modeOf(join(folder, "lm.arpa"))]).toEqual([[], 0o600]);
    }
  });

  it("is kept by compare too", async () => {
    const folder = file();
    mkdirSync(folder);
    writeFileSync(join(folder, "config.json"), "mine");
    for (const size of [300, 400])
      await compare(corpus, folder, { units: "auto", dampening: "ones", marker: "w", size });
    expect([kept(folder), read(join(folder, "config.json.kept"))]).toEqual([["config.json.kept"], "mine"]);
  });
});

it("takes no build in a folder of texts for a part of the corpus", async () => {
  const folder = file();
  copyOf(corpus, join(folder, "a.txt"));
  await build(folder, folder, { order: 2, target: "kaldi" });
  appendFileSync(join(folder, "lexicon.txt"), "oma o m a\n");
  for (const output of [folder, folder, file()]) {
    await build(folder, output, { order: 2 });
    expect(read(join(output, "lm.arpa"))).toBe(read(join(BUILT, "lm.arpa")));
  }
});

describe("an output that would replace an input", () => {
  const text = inflectedText(20);
  it.each([
    ["train", (path, output) => [path, output]],
    ["estimate", (path, output) => [[corpus, path], output]],
    ["estimate", (path, output) => [corpus, output, { vocab: path }]],
    ["segment", (path, output) => [path, corpus, output]],
    ["segment", (path, output) => [BUILT, path, output]],
    ["lexicon", (path, output) => [BUILT, output, { dictionary: path }]],
    ["mix", (path, output) => [[BUILT], output, { dev: path }]],
    ["wer", (path, output) => [corpus, path, { alignments: output }]],
    ["rescore", (path, output) => [BUILT, corpus, output, { ref: path }]],
  ])("is refused in %s, also through a link (%#)", async (command, argumentsFor) => {
    const [path, soft, hard] = [file.with(text), file(), file()];
    symlinkSync(path, soft);
    linkSync(path, hard);
    for (const output of [path, soft, hard])
      await expect(morphlm[command](...argumentsFor(path, output))).rejects.toThrow(
        /would replace the input/,
      );
    expect(read(path)).toBe(text);
  });

  it("is refused inside a folder, from standard input, and for records", async () => {
    const folder = copyOf(BUILT);
    const records = file.with('{"id":1,"text":"a"}\n');
    const attempts = [
      () => morphlm.lexicon(folder, join(folder, "lm.arpa")),
      () => morphlm.prune(folder, join(folder, "segmenter.json"), { size: 500 }),
      () => build(join(folder, "words.txt"), folder),
      () => build(corpus, folder, { dictionary: join(folder, "lexicon.txt") }),
      () => normalize(records, records),
    ];
    for (const attempt of attempts) await expect(attempt()).rejects.toThrow(/would replace the input/);
    expect(
      run("bash", ["-c", '"$0" "$1" train -o "$2" <"$2"', process.execPath, BIN, corpus]).stderr,
    ).toMatch(/standard input/);
  });

  it("is refused for an archive, unless it stays one", async () => {
    const [zstd, gzip] = [copyOf(fixture("text.zst")), file("in-place.gz", gzipSync("Talo.\n"))];
    await expect(normalize(zstd, zstd)).rejects.toThrow(/an archive, with an uncompressed file/);
    await normalize(gzip, gzip);
    expect([read(zstd), String(gunzipSync(readFileSync(gzip)))]).toEqual([
      read(fixture("text.zst")),
      "talo\n",
    ]);
  });

  it("is allowed for a file of the same kind, which keeps its mode and its link", async () => {
    const [path, link, folder] = [file.with("Talo.\n"), file(), copyOf(BUILT)];
    chmodSync(path, 0o640);
    symlinkSync(path, link);
    await normalize(path, link);
    expect([read(path), modeOf(path), lstatSync(link).isSymbolicLink()]).toEqual(["talo\n", 0o640, true]);
    expect((await morphlm.prune(folder, join(folder, "lm.arpa"), { threshold: 1e-3 })).order).toBe(2);
  });

  it("is not a log that the shell appends to", () => {
    const log = file.with("first\n");
    run("bash", ["-c", 'echo A | "$0" "$1" normalize -o /dev/fd/3 3>>"$2"', process.execPath, BIN, log]);
    expect(read(log)).toBe("first\na\n");
  });
});

describe("in the library", () => {
  it("a stream that fails is a rejected promise", async () => {
    const late = new Writable({ write: (_, __, done) => setTimeout(done, 20, new Error("late")) });
    await expect(normalize(corpus, late)).rejects.toThrow("late");
    await expect(normalize(corpus, createWriteStream(join(file(), "x")))).rejects.toThrow(/no such file/);
    await expect(build(createReadStream(file()), file())).rejects.toThrow(/no such file/);
    await expect(perplexity(BUILT, [corpus, createReadStream(file())])).rejects.toThrow(/no such file/);
  });
});

describe("a damaged manifest", () => {
  function* placesIn(value) {
    for (const key of value && typeof value === "object" ? Object.keys(value) : []) {
      yield [value, key];
      yield* placesIn(value[key]);
    }
  }

  it("means a rebuild to the same files, and at worst one clear error before that", async () => {
    const junk = fc.constantFrom(
      null,
      undefined,
      -1,
      "x",
      "../x",
      [],
      {},
      { "../x": { bytes: 0, sha256: "" } },
    );
    await fc.assert(
      fc.asyncProperty(fc.nat(), junk, async (place, value) => {
        const folder = copyOf(BUILT);
        const manifest = JSON.parse(read(join(folder, "manifest.json")));
        const places = [...placesIn(manifest)];
        const [owner, key] = places[place % places.length];
        owner[key] = value;
        writeFileSync(join(folder, "manifest.json"), JSON.stringify(manifest));
        await morphlm.check(folder).catch((error) => expect(error).toBeInstanceOf(morphlm.MorphlmError));
        await build(corpus, folder, { order: 2 });
        for (const name of readdirSync(BUILT))
          expect(read(join(folder, name)) === read(join(BUILT, name)), name).toBe(true);
      }),
      { numRuns: 30 },
    );
  });

  it.each([{ target: "x" }, { dictionary: 5 }, { probabilities: [] }])(
    "is named for the setting %o",
    async (change) => {
      const folder = copyOf(BUILT);
      const manifest = JSON.parse(read(join(folder, "manifest.json")));
      writeFileSync(
        join(folder, "manifest.json"),
        JSON.stringify({ ...manifest, settings: { ...manifest.settings, ...change } }),
      );
      await expect(morphlm.adapt(folder, corpus, file())).rejects.toThrow(/manifest is damaged/);
    },
  );
});

describe("perplexity of the wrong kind of text", () => {
  const arpa = join(BUILT, "lm.arpa");
  it.each([
    [arpa, "Talossa koulu.\n", /raw text.*morphlm segment/],
    [arpa, "talo+ +ssa\n", /'marker' both/],
    [BUILT, "<w> talo ssa <w>\n", /segmented already/],
    [arpa, "<w> talo <w>\n", /^$/],
    [BUILT, "Talossa koulu.\n", /^$/],
  ])("says so (%#)", async (model, text, note) => {
    expect(await notesOf((onNote) => perplexity(model, stream(text), { onNote }))).toMatch(note);
  });

  it("is never infinite", async () => {
    const { wordPerplexity, bitsPerWord } = await perplexity(arpa, stream(`${"outo ".repeat(900)}\n`));
    expect([wordPerplexity, bitsPerWord > 1024]).toEqual([Number.MAX_VALUE, true]);
  });
});
