import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, it } from "vitest";
import { withFlags } from "../../../src/base/diagnostics.js";
import { MorphlmError, build, estimate, loadSegmenter, normalize } from "../../../src/index.js";
import { captured, cli, fixture, read, scratch, stream } from "../../support/files.js";

const file = scratch();

async function readAs(source, options = {}) {
  const notes = [];
  const onNote = (note) => notes.push(note);
  const text = await captured((sink) => normalize(source, sink, { verbatim: true, onNote, ...options }));
  return { text, notes: notes.join("\n") };
}

const parquet = (columns, options = {}) =>
  Buffer.from(
    parquetWriteBuffer({
      columnData: Object.entries(columns).map(([name, data]) => ({ name, data })),
      ...options,
    }),
  );
const word = (id, form, misc = "_") => `${id}\t${form}\t_\t_\t_\t_\t_\t_\t_\t${misc}\n`;

const TWO_LINES = "Vene lähti.\nSade, tuuli\n";
const LIST_NOTE = expect.stringMatching(/:1: .*no longer match the records/);
const PUBLISHED = {
  "JSON Lines": ['{"id":1,"sentence":"Vene lähti."}\n{"id":2,"sentence":"Sade, tuuli"}\n'],
  "jq --seq": ['\x1e{"text":"Vene lähti."}\n\x1e{"text":"Sade, tuuli"}\n'],
  "JSON strings": ['"Vene l\\u00e4hti."\n"Sade, tuuli"\n'],
  "a list of texts": ['{"text":["Vene lähti.","Sade, tuuli"]}\n', {}, LIST_NOTE],
  "texts in a list of records": [
    '{"id":"x","parts":[{"text":"Vene lähti."},{"start":1},{"text":"Sade, tuuli"}]}\n',
    {},
    LIST_NOTE,
  ],
  "one item of a list": ['{"t":["a","Vene lähti."]}\n{"t":["b","Sade, tuuli"]}\n', { field: "t.1" }],
  "CoNLL-U with texts": [
    `# newdoc\n# text = Vene lähti.\n${word(1, "x")}\n# text = Sade, tuuli\n${word(1, "y")}`,
  ],
  "CoNLL-U without": [
    `${word("1-2", "Vene")}${word(1, "Ve")}${word(2, "ne")}${word(3, "lähti", "SpaceAfter=No")}${word(3.1, "on")}${word(4, ".")}\n` +
      `${word(1, "Sade,")}${word(2, "tuuli")}\n`,
  ],
  WikiExtractor: [
    '<doc id="1" url="u" title="Vene">\nVene\n\nVene lähti.\n</doc>\n<doc id="2" url="u" title="Sää">\nSää\nSade, tuuli\n</doc>\n',
  ],
  TSV: ["path\tsentence\na\tVene lähti.\nb\tSade, tuuli\n"],
  "TSV by number": ["1\tVene lähti.\n2\tSade, tuuli\n", { field: 2 }],
  CSV: ['id,text\n1,Vene lähti.\n2,"Sade, tuuli"\n'],
  "two CSV files in one": ['"id","text"\n1,Vene lähti.\n\ufeff"id","text"\n1,"Sade, tuuli"\n'],
  "CSV with a declared separator": ["sep=;\nid;text\n1;Vene lähti.\n2;Sade, tuuli\n"],
  "the same with padding": ["SEP=;;\nid;text;\n1;Vene lähti.;\n2;Sade, tuuli;\n"],
  "cells between bars": ["a1|Vene lähti.\na2|Sade, tuuli\n", { field: 2 }],
  Parquet: [parquet({ id: [1, 2], text: ["Vene lähti.", "Sade, tuuli"] }, { rowGroupSize: 1 })],
  "Parquet by --field": [parquet({ text: ["a", "b"], fi: ["Vene lähti.", "Sade, tuuli"] }), { field: "fi" }],
  "compressed Parquet": [gzipSync(parquet({ text: ["Vene lähti.", "Sade, tuuli"] }))],
};

describe("a corpus as it is published", () => {
  it.each(Object.entries(PUBLISHED))(
    "is detected by content: %s",
    async (_, [content, options, notes = ""]) => {
      const bytes = Buffer.from(content);
      const expected = { text: TWO_LINES, notes };
      expect(await readAs(file.with(bytes), options)).toEqual(expected);
      expect(await readAs(stream(...Array.from(bytes, (byte) => Buffer.of(byte))), options)).toEqual(
        expected,
      );
    },
  );

  it.each(Object.entries(PUBLISHED))(
    "gives a result or one clear error when damaged: %s",
    async (_, [content, options]) => {
      const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
      await fc.assert(
        fc.asyncProperty(edits, fc.nat(), async (changes, end) => {
          const bytes = Buffer.from(content);
          for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
          const outcome = await readAs(stream(bytes.subarray(0, end % (3 * bytes.length))), options).catch(
            (error) => error,
          );
          if (outcome instanceof Error) expect(outcome).toBeInstanceOf(MorphlmError);
        }),
        { numRuns: 25 },
      );
    },
  );

  it.each([
    ['{"text":["Yö",{"text":"Hei"}]}', "text"],
    ['{"turns":["Yö",{"text":"Hei"}]}', "turns.text"],
    ['{"messages":[{"content":"Yö"},{"content":[{"text":"Hei"}]}]}', "messages.content"],
  ])("loses no item of a list unnoticed: %s", async (record, field) => {
    await expect(readAs(stream(`${record}\n`), { field })).rejects.toThrow(/:1: only some items/);
  });

  it("reads Parquet's lists and records", async () => {
    const schema = [
      { name: "root", num_children: 1 },
      { name: "turns", converted_type: "LIST", repetition_type: "OPTIONAL", num_children: 1 },
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      { name: "element", repetition_type: "OPTIONAL", num_children: 2 },
      { name: "at", type: "INT64", repetition_type: "OPTIONAL" },
      { name: "text", type: "BYTE_ARRAY", converted_type: "UTF8", repetition_type: "OPTIONAL" },
    ];
    const turns = [
      [
        { at: 1n, text: "Vene lähti." },
        { at: 2n, text: "Sade, tuuli" },
      ],
    ];
    expect((await readAs(file.with(parquet({ turns }, { schema })))).text).toBe(TWO_LINES);
    await expect(readAs(file.with(parquet({ body: ["a"] })))).rejects.toThrow(/no column "text".*"body"/);
  });

  it("ends a sentence at a document's line break in counting, and keeps a line for a line in rewriting", async () => {
    const documents = file.with('{"text":"vene lähti\\r\\n\\nsade alkoi"}\n');
    const folder = file();
    const { model } = await build(documents, folder, { method: "words", marker: "both", order: 2 });
    expect(model.sentences).toBe(2);
    expect(read(`${folder}/lm.arpa`)).not.toContain("lähti sade");
    expect(await readAs(documents)).toEqual({
      text: "vene lähti sade alkoi\n",
      notes: expect.stringContaining("'splitSentences'"),
    });
  });
});

describe("what is not read", () => {
  it.each([
    ["12\n00:01:01,000 --> 00:01:02,000\nHei\n", /SRT subtitles/],
    ["WEBVTT\n\n00:01.000 --> 00:02.000\nHei\n", /WebVTT/],
    ["[00:00:00.000 --> 00:00:02.000]  Hei\n", /timed transcript/],
    ["[0.00s -> 2.00s] Hei\n", /timed transcript/],
    ["[00:12.00]Hei\n", /timed transcript/],
    ["[ar:Joku]\n[ti:Laulu]\n[00:12.00]Hei\n", /timed transcript/],
    ["{'text': 'Hei', 'id': 1}\n", /Python.*json.dumps/],
    ['["Hei \\"sinä\\"", "vaan"]\n', /jq -r/],
    ["[Script Info]\nTitle: x\n", /subtitles/],
    ['<?xml version="1.0"?>\n<!DOCTYPE tmx>\n<tmx version="1.4">\n', /TMX/],
    ['<text id="1">\n<sentence>\nHei\thei\n', /XML/],
    ["<corpus>\n<seg>Hei</seg>\n</corpus>\n", /XML/],
    ["<!DOCTYPE html>\n<html>\n<head>\n<style>\np {}\n", /HTML page/],
    ['[\n  {\n    "text": "Hei"\n  }\n]\n', /one JSON document/],
    ['[{"text":"Hei"}]\n', /one JSON document/],
    ['{\n  "text": "Hei"\n}\n', /one JSON document/],
  ])("is refused by name, unless --format text takes it as it is (%#)", async (content, message) => {
    await expect(readAs(stream(content))).rejects.toThrow(message);
    const { text } = await readAs(stream(content), { format: "text" });
    expect(text.split(/\s+/)).toEqual(content.split(/\s+/));
  });

  it.each([
    ["7\tVene lähti\n8\tSade alkoi\n", /'field' 2/],
    ["9\tfin\tVene lähti\n8\tfin\tSade alkoi\n", /'field' 3/],
    ["1. Vene lähti\n2. Sade alkoi\n3. Tuuli nousi\n", /'format' kaldi/],
    ["spk1-001 vene lähti\nspk1-002 sade alkoi\n", /'format' kaldi/],
    ["Haastattelu\n[00:12] Vene lähti\n[00:15] Sade alkoi\n", /timed transcript/],
    ["Otsikko\n1\n00:00:01,000 --> 00:00:02,000\nHei\n", /timed transcript/],
    ["0:01\nVene lähti\n0:05\nSade alkoi\n", /timed transcript/],
    ["Vienti\n{'text': 'Hei'}\n", /:2 .*Python/],
    ['u1 {"text": "Hei"}\n', /:1 .*JSON record after other fields/],
    ["120 vene\n35 sade\n", /--word-list/],
    ["<w> vene <w> läh ti <w>\n", /segmented already/],
    ["vene läh@@ ti\n", /--marker bpe/],
  ])("gets a note where plain text only looks like it (%#)", async (content, note) => {
    expect((await readAs(stream(content))).notes).toMatch(note);
    expect((await readAs(stream(content), { format: "text" })).notes).toBe("");
  });

  it.each([
    "<noise> niin <unk>\n<s> ja </s>\n",
    "<laugh>\nhah\n",
    "[noise] niin\n",
    "[Niin, sanoi hän.]\n",
    "Text, said he, is all.\nSo, it was, then.\n",
    "1905 oli vuosi.\nSe meni.\n",
    '"Niin."\n"Ei."\n',
    '"C:\\ohjelmat"\non kansio {tai "muu"}.\n',
    "1:1 Alussa oli.\n1:1 Ja sitten.\n",
    "# Otsikko\nLeipä\0teksti\n",
  ])("does not include ordinary text (%#)", async (content) => {
    expect(await readAs(stream(content))).toEqual({ text: content.replace("\0", " "), notes: "" });
  });

  const RECORDS = '{"text":"Vene lähti."}\n{"text":"Yö"}\n';
  it.each([
    [`Export 2024\n${RECORDS}`, /:2 .*(--format jsonl --skip-bad-lines)/],
    [`hti."}\n${RECORDS}`, /:2 .*(--format jsonl --skip-bad-lines)/],
    [`${"rivi\n".repeat(99)}${RECORDS}`, /:100 .*(--format jsonl --skip-bad-lines)/],
    ['"Vene lähti."\n"Y\\u00f6"\n', /:2 .*(--format jsonl)/],
    ["nro;lause\n1;Vene lähti.\n2;Yö\n", /(--field lause)/],
  ])("gets a note whose flags read it (%#)", async (content, note) => {
    const flags = note.exec(withFlags((await readAs(stream(content))).notes))[1].split(" ");
    expect(cli(["normalize", "--verbatim", ...flags], content).stdout.trim()).toBe("Vene lähti.\nYö");
  });

  it("does not include JSON Lines whose first record is cut off", async () => {
    const content = `{"text":"Ta\n${RECORDS}`;
    await expect(readAs(stream(content))).rejects.toThrow(/:1: .*'skipBadLines'/);
    expect((await readAs(stream(content), { skipBadLines: true })).text).toBe("\nVene lähti.\nYö\n");
  });

  it("includes a header under a numbered field, and colour codes", async () => {
    expect((await readAs(stream("nro;lause\n1;Hei\n"), { field: 2 })).notes).toContain("'field' lause");
    expect((await readAs(stream("a\n\x1b[31mb\x1b[0m\n"))).notes).toMatch(/:2 .*colour codes/);
  });

  it("is named when it comes as a token stream", async () => {
    const notes = [];
    const onNote = (note) => notes.push(note);
    await estimate(stream('{"text": "a b"}\n'), file(), { order: 1, onNote });
    await estimate(stream("a\u00a0b c\n"), file(), { order: 1, onNote });
    expect(notes.join()).toMatch(/looks like JSON Lines.*U\+00A0, which was taken for a space/);
    await estimate(stream("a\u0085b c\n"), file(), { order: 1, onNote });
    expect(notes.join()).toContain("U+0085, which was taken for a space");
  });
});

describe("quotes in tables", () => {
  it.each([
    ["tsv", 'id\ttext\n1\t"Hei\n2\tvaan"\n', '"Hei\nvaan"\n'],
    ["tsv", 'id\ttext\n1\t"Hei\nvaan"\n2\t"No"\n', 'Hei vaan\n"No"\n'],
    ["tsv", 'text\tid\n"Hei\n\nvaan ""sinä"""\t1\n', 'Hei vaan "sinä"\n'],
    ["tsv", 'id\ttext\n1\t"a\tb"\n', "a b\n"],
    ["csv", 'id,text\n1,"Hei" hän sanoi\n2,5" naula\n', '"Hei" hän sanoi\n5" naula\n'],
    ["csv", 'id, text\n1, "Hei, sinä"\n', "Hei, sinä\n"],
    ["csv", "text\nHei, sinä\n", "Hei, sinä\n"],
  ])("are read as their writers mean them in %s (%#)", async (format, content, text) => {
    expect((await readAs(stream(content), { format })).text).toBe(text);
  });

  it("never swallow rows unnoticed", async () => {
    const open = 'id,text\n1,"Hei\n2,vaan\n3,sanoi "hän"\n';
    await expect(readAs(stream(open))).rejects.toThrow(/:2: .*a quote opens here/);
    expect((await readAs(stream(open), { skipBadLines: true })).text).toBe('\nvaan\nsanoi "hän"\n');
    expect((await readAs(stream('id,text\n1,"Hei\n2,vaan\n3,sinä"\n'))).notes).toMatch(
      /:2: .*look like rows/,
    );
  });

  it("are asked for where a separator would cut a text short", async () => {
    await expect(readAs(stream("id,text\n1,Hei, sinä\n"))).rejects.toThrow(/:2: the row has 3 cells/);
    for (const rows of ["1,Yö,\n2,Hei,sinä,\n", "\n1,Hei, sinä,\n"])
      await expect(readAs(stream(`id,text,note\n${rows}`))).rejects.toThrow(/:3: the row has 4 cells/);
  });

  it.each(["1,Yö,a,\n2,Hei,b,\n", "1,Yö,a\n2,Hei,,,\n"])("are not needed for padding (%#)", async (rows) => {
    expect(await readAs(stream(`id,text,note\n${rows}`))).toEqual({ text: "Yö\nHei\n", notes: "" });
  });

  it("give back any cells that a spreadsheet saves", async () => {
    const cell = fc
      .array(fc.constantFrom("a", "ä b", '"', ",", ";", "\n"), { maxLength: 6 })
      .map((parts) => parts.join(""));
    const saved = (text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(cell, cell, cell)), async (rows) => {
        const content = [["a", "text", "b"], ...rows]
          .map((cells) => `${cells.map(saved).join(",")}\r\n`)
          .join("");
        const texts = rows.map(([, text]) => `${text.trim().replace(/\s+/g, " ")}\n`);
        expect((await readAs(stream(content), { format: "csv" })).text).toBe(texts.join(""));
      }),
    );
  });

  it("leave out title rows, and say so", async () => {
    expect(await readAs(file("t.csv", "Lauseet 2020;\n\nid;text\n1;Hei\n"))).toEqual({
      text: "Hei\n",
      notes: expect.stringContaining("above the header"),
    });
  });
});

describe("HTML", () => {
  const PAGE =
    '<div class="a b">Ve<b>ne</b>&#32;l&amp;auml;hti<br/>pois <!-- x --><script>var a</script> <unk> &lt;i&gt;nyt&#10;</div>';

  it("goes under a profile, in the command and in the library", async () => {
    const folder = file();
    await build(stream(`${PAGE}\n`), folder, { lang: "fi", order: 1 });
    expect((await readAs(stream(`${PAGE}\n`), { verbatim: false, lang: "fi" })).text).toBe(
      "vene lähti pois <unk> nyt\n",
    );
    expect((await loadSegmenter(folder)).morphs(PAGE).map((morphs) => morphs.join(""))).toEqual([
      "vene",
      "lähti",
      "pois",
      "<unk>",
      "nyt",
    ]);
  });

  it.each([
    ["yö <script>\nvar a = 1 < 2;\n\n</script> on\n", "yö\n\n\non\n"],
    ['<p>yö</p><style\n type="text/css">\np {}\n</style>\n', "yö\n\n\n\n"],
    ['yö <a\nhref="http://x.fi/ä"\n>on</a> <!-- a\nb --> nyt\n', "yö\n\non\nnyt\n"],
    ["<p>yö<o:p></o:p> <![if !supportLists]>on<![endif]></p>\n", "yö on\n"],
    ["yö <td width=5\nalign=left>on\n", "yö\non\n"],
    ["yö <x-y hidden\nid=\"a b\" title='c d' />on\n", "yö\non\n"],
    ["jos x<y niin\non a=b ja\nse on\nmutta b>c\n", "jos x y niin\non a b ja\nse on\nmutta b c\n"],
    ["jos a<b niin\na=c ja b>c\n", "jos a b niin\na c ja b c\n"],
    ["sana <script> avaa\nja </script> sulkee\n", "sana avaa\nja sulkee\n"],
    ['<!-- auki\nyö <a\nhref="x">on\na <b\n', "auki\nyö\non\na b\n"],
  ])("goes across lines, which stay, however it arrives (%#)", async (content, text) => {
    for (const chunks of [[content], [...content]])
      expect((await readAs(stream(...chunks), { verbatim: false })).text).toBe(text);
  });

  it("is not seen in comparisons or company names", async () => {
    expect((await readAs(stream("a <b and c> d R&D;\n"), { verbatim: false })).text).toBe(
      "a b and c d r & d\n",
    );
  });

  it("stays in verbatim text, and with a note under a profile of version 1", async () => {
    expect((await readAs(stream("<p>a&amp;b</p>\n"))).text).toBe("<p>a&amp;b</p>\n");
    const { notes } = await readAs(stream("<p>a</p>\n"), {
      verbatim: false,
      lang: fixture("profile-v1.json"),
    });
    expect(notes).toContain("stripsHtml");
  });
});

describe("archives that need care", () => {
  it("reads on after padding between gzip members", async () => {
    const bytes = Buffer.concat([gzipSync("a\n"), Buffer.alloc(700), gzipSync("b\n"), Buffer.alloc(3)]);
    for (const cut of [0, 22, 23, 400])
      expect((await readAs(stream(bytes.subarray(0, cut), bytes.subarray(cut)))).text).toBe("a\nb\n");
    await expect(readAs(stream(bytes, "rest"))).rejects.toThrow(/damaged/);
  });

  it("notices any changed byte of zstd's text", async () => {
    const bytes = readFileSync(fixture("text.zst"));
    bytes[bytes.indexOf("yksi")] ^= 1;
    await expect(readAs(stream(bytes))).rejects.toThrow(/zstd archive is cut off, damaged/);
  });

  it.each([
    ["sha256.xz", /SHA-256.*"xz -dc"/],
    ["large-dictionary.xz", /dictionary of over 64 MiB/],
    ["long.zst", /window.*--long=31/],
  ])("names what it lacks for %s", async (name, message) => {
    await expect(readAs(fixture(`archives/${name}`))).rejects.toThrow(message);
  });
});

describe("--format kaldi", () => {
  it("has a note for lines without ids", async () => {
    const notesOn = async (text) => (await readAs(stream(text), { format: "kaldi" })).notes;
    expect(await notesOn("Se on talo\nOn ilta\n1990 tuli\n")).toMatch(/no ids.*"on"/);
    expect(await notesOn("u1 se on\nu2 on ilta\n")).toBe("");
    expect(await notesOn("first se on\nsecond on ilta\n")).toBe("");
  });

  it("says so once of a test text", async () => {
    const notes = [];
    const test = file.with("se on\nse ei\n");
    await build(stream("u1 se on\nu2 se ei\n"), file(), {
      format: "kaldi",
      test,
      onNote: (note) => notes.push(note),
    });
    expect(notes.filter((note) => note.includes("no ids"))).toEqual([expect.stringContaining(test)]);
  });
});

it("ends an utterance id at any kind of space", async () => {
  const text = stream("u1\u00a0Talo\u00a0on.\n\u2003u2\u3000Iso\nu3\n");
  expect(await captured((sink) => normalize(text, sink, { format: "kaldi", ids: true }))).toBe(
    "u1 talo on\nu2 iso\nu3\n",
  );
});

it("reads records that were concatenated on Windows", async () => {
  const text = stream('\ufeff{"text": "Talo"}\r\n\ufeff{"text": "On"}\r\n\x1a');
  expect(await captured((sink) => normalize(text, sink))).toBe("talo\non\n");
});
