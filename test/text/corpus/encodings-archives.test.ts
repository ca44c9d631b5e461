import { mkdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { normalize, trainTagger } from "../../../src/index.js";
import { captured, fixture, scratch, stream } from "../../support/files.js";

const file = scratch();
const verbatim = (source, options = {}) =>
  captured((sink) => normalize(source, sink, { verbatim: true, ...options }));
const TEXT = "Šakki on vaa’an peli 𐐀\n\nÄiti söi\nkolmas\nneljäs\n";

describe("encodings and line ends", () => {
  const forms = {
    "UTF-8 with a mark": Buffer.from(`\ufeff${TEXT}`),
    "UTF-16LE": iconv.encode(TEXT, "utf-16le", { addBOM: true }),
    "UTF-16BE": iconv.encode(TEXT, "utf-16be", { addBOM: true }),
    CRLF: Buffer.from(TEXT.replaceAll("\n", "\r\n")),
    CR: Buffer.from(TEXT.replaceAll("\n", "\r")),
    "no final newline": Buffer.from(TEXT.trimEnd()),
    "two gzip members": Buffer.concat([gzipSync(TEXT.slice(0, 9)), gzipSync(TEXT.slice(9))]),
  };
  it.each(Object.entries(forms))("reads %s however it is cut into chunks", async (_, bytes) => {
    await fc.assert(
      fc.asyncProperty(fc.array(fc.nat(bytes.length)), async (cuts) => {
        const edges = [0, ...cuts.sort((a, b) => a - b), bytes.length];
        expect(
          await verbatim(stream(...edges.slice(1).map((end, at) => bytes.subarray(edges[at], end)))),
        ).toBe(TEXT);
      }),
      { numRuns: 15 },
    );
  });

  it("takes a stray CR for a space, so that parallel text stays aligned", async () => {
    expect(await verbatim(stream("a\rb\nc\r\nd\re\n"))).toBe("a b\nc\nd e\n");
  });

  it.each([
    ["windows-1252", "ok\nšakki vaa’an\n"],
    ["windows-1254", "ok\nışık ağır\n"],
    ["windows-1257", "ok\nõhtu tõde\n"],
  ])("names %s and the line, and reads it when told", async (encoding, text) => {
    const path = file.with(iconv.encode(text, encoding));
    await expect(verbatim(path)).rejects.toThrow(
      `${path}:2: the line is not valid UTF-8. Try 'encoding' ${encoding}`,
    );
    expect(await verbatim(path, { encoding })).toBe(text);
  });

  it("skips and counts broken lines on request, keeping their places", async () => {
    const path = file.with(
      Buffer.concat([Buffer.from("hyvä\nb"), Buffer.of(0xff), Buffer.from(`\n${"x".repeat(20_000)}\nc\n`)]),
    );
    expect(await verbatim(path, { skipBadLines: true })).toBe("hyvä\n\n\nc\n");
    expect(await normalize(path, file(), { skipBadLines: true })).toMatchObject({ badLinesSkipped: 2 });
  });
});

describe("archives", () => {
  const archives = {
    gzip: gzipSync("yksi kaksi\n"),
    bzip2: readFileSync(fixture("text.bz2")),
    xz: readFileSync(fixture("text.xz")),
    zstd: readFileSync(fixture("text.zst")),
  };
  it.each(Object.entries(archives))("reads %s by content, also two joined by cat", async (_, bytes) => {
    expect(await verbatim(file.with(bytes))).toBe("yksi kaksi\n");
    expect(await verbatim(file.with(Buffer.concat([bytes, bytes])))).toBe("yksi kaksi\nyksi kaksi\n");
  });

  it("names text after a bzip2 archive, which bzip2 itself would drop", async () => {
    await expect(
      verbatim(file.with(Buffer.concat([archives.bzip2, Buffer.from("kolme\n")]))),
    ).rejects.toThrow(/other data follows/);
  });

  it.each(Object.entries(archives))("refuses %s cut off at any byte", async (name, bytes) => {
    const twice = Buffer.concat([bytes, bytes]);
    for (let length = 10; length < twice.length; length++) {
      if (length === bytes.length) continue;
      await expect(verbatim(stream(twice.subarray(0, length))), `at ${length}`).rejects.toThrow(
        `the ${name} archive is cut off`,
      );
    }
  });
});

describe("inputs", () => {
  it("reads a folder in name order, without hidden files", async () => {
    mkdirSync(file("corpus/b"), { recursive: true });
    file("corpus/c.txt", "3");
    file("corpus/b/x.gz", gzipSync("2"));
    file("corpus/a.txt", "1");
    file("corpus/.DS_Store", "\0\0\0");
    expect(await verbatim(file("corpus"))).toBe("1\n2\n3\n");
  });

  it.each([
    ["%PDF-1.7\n", /a PDF/],
    ["PK\x03\x04abc", /a zip/],
    ["\n\\data\\\nngram 1=3\n", /an ARPA model/],
    ["\x7fELF\0\0\0\0\0\0\0\0\0", /binary/],
    [iconv.encode("talo on\n", "utf-16le"), /'encoding' utf-16le/],
    [`a\nb ${"x".repeat(100_000)}\n`, /:2: a word of 100000 bytes is over the limit.*'skipBadLines'/s],
  ])("says what a wrong file looks like (%#)", async (content, message) => {
    await expect(verbatim(file.with(content))).rejects.toThrow(message);
  });

  it("advises no flag that the command lacks", async () => {
    const training = trainTagger(stream(`${"x".repeat(20_001)}\tx\tN\n`), file());
    await expect(training).rejects.toThrow(/Put spaces between words\.?$/);
  });

  it("cuts a huge line into pieces without a trace", async () => {
    const words = Array.from({ length: 700_000 }, (_, at) => (at % 7 ? `w${at % 999}` : "<i>&amp;</i> -"));
    const text = await captured((sink) => normalize(file.with(`${words.join("  ")} \nloppu`), sink));
    expect(text === `${words.map((word) => (word[0] === "w" ? word : "&")).join(" ")}\nloppu\n`).toBe(true);
  });

  it("takes a book on one line, with a hint", async () => {
    const notes = [];
    const book = `${"sana ".repeat(400_000)}loppu\n`;
    expect((await verbatim(file.with(book), { onNote: (note) => notes.push(note) })) === book).toBe(true);
    expect(notes).toEqual([expect.stringContaining("'splitSentences'")]);
  });
});

describe("formats", () => {
  it.each([
    ["kaldi", {}, "u1 a b\nu2\nu3\tc, d\n"],
    ["jsonl", {}, '{"text":"a b"}\n{"text":""}\n{"id":3,"text":"c,\\nd"}\n'],
    ["jsonl", { field: "t.fi" }, '{"t":{"fi":"a b"}}\n\n{"t":{"fi":"c, d"}}\n'],
    ["tsv", {}, "path\tsentence\nx\ta b\ny\t\nz\tc, d\n"],
    ["tsv", {}, '"id"\t"text"\n"x"\t"a b"\n"y"\t""\n"z"\t"c, d"\n'],
    ["tsv", { field: 2 }, "x\ta b\ny\t\nz\tc, d\n"],
    ["csv", {}, 'id,text\n1,a b\n2,\n3,"c,\nd"\n'],
    ["csv", { field: "Lause" }, "id;lause\r\n1;a b\r\n2;\r\n3;c, d\r\n"],
  ])("takes the text out of %s %o", async (format, options, content) => {
    expect(await verbatim(stream(content), { format, ...options })).toBe("a b\n\nc, d\n");
  });

  it.each([
    ["jsonl", '{"text":"a"}\n{"text":\n', /:2: the line is not valid JSON/],
    ["jsonl", '{"body":"a"}\n', /:1: .*no text under "text".*"body"/],
    ["tsv", "id\tbody\n", /:1: .*no column "text"/],
    ["csv", "id,text\n1,a\n2\n", /:3: the row has no column 2/],
    ["csv", 'id,text\n1,"a\n', /malformed/],
  ])("names the line that is wrong in %s (%#)", async (format, content, message) => {
    await expect(verbatim(stream(content), { format })).rejects.toThrow(message);
  });

  it("splits sentences and drops repeats on request", async () => {
    const text = 'Tuli esim. Matti ja J. Aho 5. päivä. "Miksi?" Ei tiedetä.\nEi  tiedetä.\n';
    expect(await verbatim(stream(text), { lang: "fi", splitSentences: true, dedupe: true })).toBe(
      'Tuli esim. Matti ja J. Aho 5. päivä.\n"Miksi?"\nEi tiedetä.\n',
    );
  });
});
