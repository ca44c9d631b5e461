/** Parquet, as Hugging Face publishes corpora. The column with the text becomes JSON Lines, a row group at a time. */
import { open, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { setImmediate } from "node:timers/promises";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { AsyncBuffer, Compressors, FileMetaData, SchemaTree } from "hyparquet";
import { inputError, MorphlmError, quote } from "../../../base/errors.js";
import { loadZstd } from "../../../system/io/archives/zstd.js";
import { explainSystemError } from "../../../system/io/errors.js";
import { inBatches } from "../../../system/io/output.js";
import { type OpenFile, peek } from "../../../system/io/source.js";
import { claimTemporary, release } from "../../../system/io/temporary.js";
import { type RecordOptions, USUAL_FIELDS } from "./format.js";
import { usualField } from "./json-lines.js";
import type { TextFormat } from "./names.js";

/** The magic, and the byte with which a page or the footer starts. */
const START = "PAR1\x15";

interface ParquetOptions extends RecordOptions {
  format?: TextFormat;
  isTokens?: boolean;
  signal?: AbortSignal;
  tempDir?: string;
}

/** Other files pass through. */
export function unpackParquet(file: OpenFile, options: ParquetOptions): OpenFile {
  const mayBe = options.format === undefined ? !options.isTokens : options.format === "parquet";
  return mayBe ? { name: file.name, bytes: unpack(file, options) } : file;
}

async function* unpack(
  { name, bytes: stream, path }: OpenFile,
  options: ParquetOptions,
): AsyncGenerator<Buffer> {
  const [head, bytes] = await peek(stream, (head) => head.length >= START.length || head.includes(10));
  if (!head.toString("latin1", 0, START.length).startsWith(START)) {
    if (options.format === undefined) return yield* bytes;
    throw inputError("wrong-kind", "this is not a Parquet file", "Drop 'format'", { file: name });
  }
  // The index is at the end, so a pipe or an archive is copied to where it can be read in any order.
  const isInPlace = path !== undefined && (await startsAsParquet(path));
  const copy = isInPlace ? undefined : claimTemporary(options.tempDir ?? tmpdir(), "parquet");
  try {
    if (copy)
      await writeFile(copy, bytes).catch((error: unknown) => Promise.reject(explainSystemError(error, copy)));
    for await (const lines of readRows(copy ?? path!, name, options)) yield Buffer.from(lines);
  } catch (error) {
    if (error instanceof MorphlmError || options.signal?.aborted) throw error;
    throw inputError(
      "damaged-file",
      `the Parquet file is cut off, damaged or of a kind that cannot be read (${(error as Error).message})`,
      "Get a whole copy, or save it as JSON Lines",
      { file: name },
    );
  } finally {
    await stream[Symbol.asyncIterator]().return?.();
    if (copy) release(copy);
  }
}

async function startsAsParquet(path: string): Promise<boolean> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(START.length)).finally(() => file.close());
  return buffer.toString("latin1") === START;
}

async function* readRows(
  path: string,
  name: string,
  { field, signal }: ParquetOptions,
): AsyncGenerator<string> {
  const { parquetScan, parquetSchema, parquetMetadataAsync } = await import("hyparquet");
  const handle = await open(path);
  try {
    const { size } = await handle.stat();
    const file: AsyncBuffer = {
      byteLength: size,
      async slice(start, end = size) {
        const bytes = new Uint8Array(Math.min(end, size) - start);
        await handle.read(bytes, 0, bytes.length, start);
        return bytes.buffer;
      },
    };
    const metadata = await parquetMetadataAsync(file);
    const scan = await parquetScan({ file, metadata, compressors: await compressorsFor(metadata) });
    const column = columnOf(parquetSchema(scan.metadata), field, name);
    for (const range of scan.ranges) {
      for (const lines of inBatches(asRecords(column, await scan.readColumn({ column, ...range })))) {
        await setImmediate(undefined, { signal });
        yield lines;
      }
    }
  } finally {
    await handle.close();
  }
}

/** Only those that the file needs are loaded. */
async function compressorsFor({ row_groups }: FileMetaData): Promise<Compressors> {
  const codecs = new Set(
    row_groups.flatMap(({ columns }) => columns.map(({ meta_data }) => meta_data?.codec)),
  );
  const zstd = codecs.has("ZSTD") ? await loadZstd() : undefined;
  const lz4 = codecs.has("LZ4") || codecs.has("LZ4_RAW") ? await import("hyparquet-compressors") : undefined;
  return {
    GZIP: (page) => new Uint8Array(gunzipSync(page)),
    BROTLI: (page) => new Uint8Array(brotliDecompressSync(page)),
    ZSTD: zstd && ((page, length) => zstd.decode(page, length)),
    LZ4: lz4?.decompressLz4,
    LZ4_RAW: lz4?.decompressLz4Raw,
  };
}

function* asRecords(column: string, values: Iterable<unknown>): Generator<string> {
  const key = JSON.stringify(column);
  const plain = (_: string, value: unknown): unknown =>
    typeof value === "bigint" ? Number(value) : (value ?? null);
  for (const value of values)
    yield `{${key}:${JSON.stringify(value, typeof value === "string" ? undefined : plain)}}`;
}

/** The column that `field`, or else a usual name, is or starts with. */
function columnOf(schema: SchemaTree, field: string | undefined, file: string): string {
  const names = schema.children.map(({ element }) => element.name);
  const paths = schema.children.flatMap(pathsOf);
  const wanted = field ?? usualField(paths) ?? USUAL_FIELDS[0];
  const column = [wanted, wanted.split(".")[0]].find((name) => names.includes(name));
  if (column !== undefined) return column;
  throw inputError(
    "missing-column",
    `the table has no column ${quote(wanted)}`,
    `Name one of ${quote(paths.join(", "))} with 'field'`,
    { file },
  );
}

/** The dotted paths of a column's texts. A list has two levels of its own, which paths leave out. */
function pathsOf({ element, children }: SchemaTree): string[] {
  if (children.length === 0) return element.type === "BYTE_ARRAY" ? [element.name] : [];
  if (element.converted_type === "LIST")
    return pathsOf(children[0].children[0] ?? children[0]).map((path) =>
      path.replace(/^[^.]*/, () => element.name),
    );
  return children.flatMap(pathsOf).map((path) => `${element.name}.${path}`);
}
