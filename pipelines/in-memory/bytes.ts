/** Reads our files from memory or from a URL, with only what every JavaScript runtime has. */
import { StreamReader } from "../../src/base/byte-reader.js";
import { LINE_FEED, concatenated, isValidUtf8, startsWith, textOf, utf8Of } from "../../src/base/bytes.js";
import { type Control, Meter } from "../../src/base/control.js";
import { inputError, usageError } from "../../src/base/errors.js";
import { parseJson } from "../../src/base/json.js";
import { arpaSource } from "../../src/lm/formats/arpa/parser.js";
import { SIGNATURE, damagedError } from "../../src/lm/formats/kenlm/header.js";
import { KenlmModel } from "../../src/lm/formats/kenlm/model.js";
import { readKenlm } from "../../src/lm/formats/kenlm/read.js";
import type { LanguageModel } from "../../src/lm/model/language-model.js";
import { buildTree } from "../../src/lm/model/ngram-source.js";
import { type SegmenterModel, parseSegmenterModel } from "../../src/morphs/segmenters/model.js";

/** A file's content, or the URL to fetch it from. It may be compressed with gzip. */
export type ByteSource = Uint8Array | ArrayBuffer | URL | string;

interface HeldFile {
  name: string;
  bytes: Uint8Array;
}

const GZIP = Uint8Array.of(0x1f, 0x8b);
const BYTE_ORDER_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);
const BLOCK_BYTES = 1 << 20;

/** `what` names bytes that have no URL. */
export async function fetchFile(source: ByteSource, what: string, { signal }: Control): Promise<HeldFile> {
  const isUrl = typeof source === "string" || source instanceof URL;
  const name = isUrl ? String(source) : what;
  let bytes = isUrl ? await download(name, signal) : bytesOf(source, what);
  if (startsWith(bytes, GZIP)) {
    const expanded = new Blob([bytes as Uint8Array<ArrayBuffer>])
      .stream()
      .pipeThrough(new DecompressionStream("gzip"));
    bytes = new Uint8Array(
      await new Response(expanded).arrayBuffer().catch(() => {
        throw inputError("damaged-file", "the gzip archive is cut off or damaged", "Get a whole copy", {
          file: name,
        });
      }),
    );
  }
  return { name, bytes: bytes.subarray(startsWith(bytes, BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0) };
}

function bytesOf(source: Uint8Array | ArrayBuffer, what: string): Uint8Array {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (typeof source?.byteLength === "number") return new Uint8Array(source);
  throw usageError(
    "invalid-argument",
    `${what} is neither bytes nor a URL`,
    "Give a Uint8Array, an ArrayBuffer or a URL",
  );
}

async function download(url: string, signal?: AbortSignal): Promise<Uint8Array> {
  let cause: string;
  try {
    const response = await fetch(url, { signal });
    if (response.ok) return new Uint8Array(await response.arrayBuffer());
    cause = `the server answers ${response.status}`;
  } catch (error) {
    signal?.throwIfAborted();
    cause = `it cannot be fetched (${(error as Error).message})`;
  }
  throw inputError("file-not-found", cause, "Check the URL, or give the file's bytes", { file: url });
}

function expectUtf8({ name, bytes }: HeldFile): Uint8Array {
  if (isValidUtf8(bytes)) return bytes;
  throw inputError(
    "invalid-encoding",
    "this is not UTF-8 text",
    "Convert it, and compress it with gzip if at all",
    { file: name },
  );
}

export function linesOfFile(file: HeldFile): string[] {
  return textOf(expectUtf8(file)).split(/\r?\n/);
}

export async function fetchSegmenter(source: ByteSource, control: Control): Promise<SegmenterModel> {
  const file = await fetchFile(source, "the segmenter", control);
  return parseSegmenterModel(parseJson(textOf(expectUtf8(file)), file.name, "a segmenter.json"), file.name);
}

/** An ARPA or KenLM file. */
export async function fetchModel(source: ByteSource, control: Control): Promise<LanguageModel> {
  const { name, bytes } = await fetchFile(source, "the model", control);
  const meter = new Meter(control, "reading the model", "bytes", bytes.length);
  async function* whole(): AsyncGenerator<Uint8Array> {
    yield bytes;
  }
  async function* blocks(): AsyncGenerator<{ bytes: Uint8Array }> {
    for (let start = 0, end; start < bytes.length; start = end) {
      end = bytes.indexOf(LINE_FEED, start + BLOCK_BYTES) + 1 || bytes.length;
      const block = expectUtf8({ name, bytes: bytes.subarray(start, end) });
      yield { bytes: block.at(-1) === LINE_FEED ? block : concatenated([block, [LINE_FEED]]) };
      await meter.pause(block.length);
    }
  }
  return startsWith(bytes, utf8Of(SIGNATURE))
    ? new KenlmModel(await readKenlm(new StreamReader(whole(), () => damagedError(name)), name, control))
    : buildTree(arpaSource({ name, blocks: blocks() }), control);
}
