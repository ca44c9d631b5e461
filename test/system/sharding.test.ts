import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assemble } from "../../src/system/workspace/assemble.js";
import { spoolOnNodes } from "../../src/text/corpus/spool-on-nodes.js";
import { writeSpool } from "../../src/text/corpus/spool.js";
import { openCorpus } from "../../src/text/corpus/stream.js";
import { loadProfile } from "../../src/text/normalize/profile-file.js";
import { read, scratch } from "../support/files.js";

const file = scratch();

/** Runs each task here on its input as JSON. `elsewhere` moves paths for every other one, as on a node without them. */
function cluster(width, elsewhere = (text) => text) {
  const inputs = [];
  const run = (task, given) =>
    Promise.all(
      given.map((input, at) => {
        inputs.push(input);
        return task.run(JSON.parse((at % 2 ? elsewhere : String)(JSON.stringify(input))));
      }),
    );
  return { width, run, inputs, control: {}, path: () => file() };
}

it("puts any parts together in stretches that start on a boundary, also where a node cannot see the file", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.string({ minLength: 1 }), { minLength: 1 }),
      fc.integer({ min: 1, max: 5 }),
      async (texts, width) => {
        const target = file();
        const nodes = cluster(width, (text) => text.replace(target, `${target}-unseen`));
        await assemble(
          nodes,
          texts.map((text) => [file.with(`x${text}y`), 1, text.length]),
          target,
          4,
        );
        expect(read(target)).toBe(texts.join(""));
        expect(nodes.inputs.filter(({ offset }) => offset % 4)).toEqual([]);
      },
    ),
    { numRuns: 30 },
  );
});

describe("a corpus of many files", async () => {
  const [folder, profile] = [file(), await loadProfile({ lang: "fi" })];
  const filler = `${"talossa ".repeat(20)}\n`.repeat(7000);
  mkdirSync(folder);
  const add = (name, content) => file(join(folder.split("/").at(-1), name), content);
  add("a.txt", `${filler}Se maksoi 12 euroa.\n`);
  add("b.jsonl.gz", gzipSync('{"text": "<b>Vuonna</b> 1990\\nsatoi 5 mm"}\n'));
  add("c.txt", `${filler}\x1b[0m 13 euroa\n`);
  add("d.txt", "kello 12.30");

  async function readBy(spool, options = {}) {
    const notes = [];
    const corpus = await openCorpus(folder, profile, {
      ...options,
      onNote: (note) => notes.push(note.message),
    });
    const text = (await spool(corpus))
      ?.map(({ path }) => read(path))
      .join("")
      .replaceAll("talossa ", "t");
    return { text, notes, counts: corpus.counts, phrases: corpus.phrases };
  }

  it.each([String, (text) => text.replaceAll('"location":"', "$&/unseen")])(
    "is read by tasks as in one place (%#)",
    async (elsewhere) => {
      const nodes = cluster(10, elsewhere);
      const alone = await readBy(async (corpus) => [await writeSpool(corpus, file())]);
      expect(await readBy((corpus) => spoolOnNodes(corpus, nodes))).toEqual(alone);
      expect([nodes.inputs.length, alone.notes.length, alone.counts.linesWithHtml]).toEqual([3, 1, 1]);
    },
  );

  it("stays in one place with --dedupe", async () => {
    expect(
      (await readBy((corpus) => spoolOnNodes(corpus, cluster(10)), { dedupe: true })).text,
    ).toBeUndefined();
  });
});
