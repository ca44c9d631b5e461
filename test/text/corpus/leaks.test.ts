import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Workspace } from "../../../src/system/workspace/workspace.js";
import { findLeaks } from "../../../src/text/corpus/leaks.js";
import { loadProfile } from "../../../src/text/normalize/profile-file.js";
import { builderOf } from "../../support/builds.js";
import { asText, inflectedText } from "../../support/corpora.js";
import { BIN, cli, read, run, scratch } from "../../support/files.js";

const file = scratch();
const CLEAN = `${inflectedText(200)}Ovi on auki nyt.\n`;
const LEAKS = 'Hän sanoi: "Se maksaa 5 euroa", ja lähti.\nOVI ON AUKI!\n';
const TEST = "Se maksaa viisi euroa.\nOvi on auki.\nTätä ei ole missään.\n";
const corpus = file("corpus.txt", LEAKS + CLEAN);
const build = builderOf(file, corpus);

describe("leaks", () => {
  it("are the lines that a naive search finds", async () => {
    const sentence = fc.array(fc.constantFrom("a", "b"), { minLength: 1, maxLength: 7 });
    const profile = await loadProfile({});
    await Workspace.with({ threads: 1 }, file(), (workspace) =>
      fc.assert(
        fc.asyncProperty(fc.array(sentence, { minLength: 1 }), fc.array(sentence), async (lines, held) => {
          const sentences = [...new Set(held.map((words) => words.join(" ")))];
          const has = (words, text) =>
            words.join(" ") === text || (text.length > 5 && words.join(" ").includes(text));
          const shard = { path: file.with(asText(lines)), offset: 0, bytes: asText(lines).length };
          const { leaks, rest } = await findLeaks(workspace, [shard], profile, { sentences, excludes: true });
          expect(read(rest[0].path)).toBe(
            asText(lines.filter((words) => !sentences.some((text) => has(words, text)))),
          );
          expect(leaks.found).toBe(
            sentences.filter((text) => lines.some((words) => has(words, text))).length,
          );
        }),
        { numRuns: 40 },
      ),
    );
  });

  it("are counted for a test, whatever their case, punctuation and digits", async () => {
    const { summary, notes } = await build({ order: 2, test: file.with(TEST) });
    expect(summary.leaks).toEqual({ sentences: 3, found: 2, lines: 2 });
    expect(notes.join("\n")).toMatch(/has 2 of the 3 sentences.*'exclude'/);
  });

  it("are found in a paragraph of the test, and a second file gets a note", async () => {
    const [first, second] = [file.with(TEST), file.with(TEST.replace(/\n(?=.)/g, " "))];
    const flags = ["--lang", "fi", "--order", "2", "--exclude", first, "--exclude", second, "--json"];
    const { corpus: read, notes } = JSON.parse(cli(["build", corpus, "-o", file(), ...flags]).stdout);
    expect(read.excluded).toEqual({ sentences: 3, found: 2, lines: 2 });
    expect(notes[0]).toMatchObject({ code: "files-skipped", file: first });
  });

  it("are left out as if the corpus never had them, also by Kaldi text", async () => {
    const withIds = TEST.replace(/^(?=.)/gm, (_, at) => `utt_${at} `);
    const excluded = await build({ order: 2, exclude: file.with(withIds), test: file.with(TEST) });
    const clean = await build({ order: 2 }, file.with(CLEAN));
    expect(excluded.lines("lm.arpa")).toEqual(clean.lines("lm.arpa"));
    expect(excluded.summary.corpus.excluded).toEqual({ sentences: 3, found: 2, lines: 2 });
    expect(excluded.summary.leaks.found).toBe(0);
    const again = await build({ order: 2 }, corpus, excluded.folder);
    expect(again.summary.reused).toEqual([]);
  });

  it("may be tested for from a pipe, and may not be the whole corpus", async () => {
    const call = `"$0" "$1" build "$2" --lang fi --order 2 --test <(cat "$3") -o "$4" --json`;
    const { stdout } = run("bash", [
      "-c",
      call,
      process.execPath,
      BIN,
      corpus,
      file.with(TEST),
      join(file.folder, "p"),
    ]);
    expect(JSON.parse(stdout)).toMatchObject({ leaks: { found: 2 }, test: { words: 11 } });
    await expect(build({ exclude: corpus })).rejects.toThrow(/leaves no line/);
  });
});
