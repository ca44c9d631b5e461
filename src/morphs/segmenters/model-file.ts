import { readJson } from "../../system/io/json.js";
import { type Sink, writeOutput } from "../../system/io/output.js";
import type { Input } from "../../system/io/source.js";
import { type SegmenterModel, formatSegmenterModel, parseSegmenterModel } from "./model.js";

export function writeSegmenterModel(
  sink: Sink,
  content: SegmenterModel,
  signal?: AbortSignal,
): Promise<void> {
  return writeOutput(sink, [formatSegmenterModel(content)], signal);
}

export async function readSegmenterModel(source: string | Input): Promise<SegmenterModel> {
  const file = typeof source === "string" ? source : source.name;
  return parseSegmenterModel(await readJson(source, "a segmenter or a build folder"), file);
}
