/** Writes a model whose counts are on disk, smoothing it on the way. */
import { closeSync, createReadStream, fsyncSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { Meter } from "../../../base/control.js";
import { range, sum } from "../../../base/math/arrays.js";
import { saveArrays } from "../../../system/io/arrays-file.js";
import { type Sink, regularFile, replaceFile, writeOutput } from "../../../system/io/output.js";
import { type Spill, writeFully } from "../../../system/io/spill.js";
import { assemble } from "../../../system/workspace/assemble.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { START_ID } from "../../model/vocabulary.js";
import type { CountedModel } from "./counted-model.js";
import type { UnigramTables } from "./unigrams.js";
import { FOOTER, header, linesBytes, sectionHeading } from "../../formats/arpa/format.js";
import { LineWriter } from "../../formats/arpa/line-writer.js";
import { type Slot, WRITE_SECTION } from "./write-section.js";

/** Smooths a counted model and writes it as ARPA. */
export async function writeCountedModel(
  workspace: Workspace,
  model: CountedModel,
  sink: Sink,
): Promise<void> {
  const file = regularFile(sink);
  if (file !== undefined && !(sink as string).endsWith(".gz")) {
    return replaceFile(file, (draft) => writeFile(workspace, model, draft, dirname(file)));
  }
  const path = workspace.path("arpa");
  await writeFile(workspace, model, path);
  // Opened only when it is read: if the sink fails first, nobody would hear the stream's errors.
  async function* pieces(): AsyncGenerator<Buffer> {
    yield* createReadStream(path, { highWaterMark: 1 << 19 });
  }
  await writeOutput(sink, pieces(), workspace.control.signal);
}

/** The size of every partition's lines is known from its counts, so tasks write straight to their places. */
async function writeFile(
  workspace: Workspace,
  model: CountedModel,
  path: string,
  folder?: string,
): Promise<void> {
  const { corpus, partitions, discounts, order: top } = model;
  const higherOrders = range(top + 1).slice(2);
  const bytesOf = (order: number): number[] =>
    partitions.map(({ tallies }) => linesBytes(tallies[order], order === top));
  const disk = {
    folder,
    bytes: sum(higherOrders.flatMap(bytesOf)) + 8 * sum(model.sizes) + 32 * corpus.unitCount,
  };
  const sizesOf = (order: number): number[] => partitions.map(({ tallies }) => tallies[order].counted);
  const meter = new Meter(workspace.control, "smoothing", "n-grams", sum(higherOrders.flatMap(sizesOf)));

  // Several machines writing to one file is not safe, so on a cluster each part goes to scratch first.
  const parts: Spill = [];
  const own = workspace.isCluster ? workspace.path("headings") : path;
  const descriptor = openSync(own, "w");
  let end = 0;
  const append = (bytes: Uint8Array): void => {
    writeFully(descriptor, bytes, end);
    parts.push([own, end, bytes.length]);
    end += bytes.length;
  };
  const reserve = (bytes: number): Slot => {
    if (!workspace.isCluster) return { path, offset: (end += bytes) - bytes, bytes };
    const slot = { path: workspace.path("lines"), bytes };
    parts.push([slot.path, 0, bytes]);
    return slot;
  };
  try {
    const tables = model.unigrams.smooth(discounts[1], discounts[2]);
    append(Buffer.from(header(model.sizes.slice(1)) + sectionHeading(1)));
    writeUnigrams(model, tables, append);

    const common = {
      discounts,
      unigrams: saveArrays(workspace.path("unigrams"), tables),
      units: corpus.unitsFile,
      bounds: corpus.bounds,
      memory: workspace.resources.taskBytes,
    };
    let shuffled: Spill[][] = [];
    for (const order of higherOrders) {
      append(Buffer.from(sectionHeading(order)));
      const inputs = bytesOf(order).map((bytes, partition) => {
        return {
          ...common,
          order,
          isTop: order === top,
          threshold: model.thresholds[order],
          levels: partitions[partition].levels,
          shuffled: shuffled.flatMap((sent) => sent[partition]),
          shufflePath: workspace.path("shuffled"),
          slot: reserve(bytes),
        };
      });
      const round = { stage: "smoothing", unit: "n-grams", sizes: sizesOf(order), disk };
      const delivered = shuffled;
      shuffled = await workspace.run(WRITE_SECTION, inputs, round, meter);
      workspace.remove(new Set(delivered.flat(2).map(([path]) => path)));
    }
    append(Buffer.from(FOOTER));
    if (!workspace.isCluster) return;
    fsyncSync(descriptor);
    await assemble(workspace, parts, path);
    workspace.remove(new Set(parts.map(([part]) => part)));
  } catch (error) {
    throw workspace.explainFullDisk(error, disk);
  } finally {
    closeSync(descriptor);
  }
}

function writeUnigrams(model: CountedModel, tables: UnigramTables, emit: (bytes: Uint8Array) => void): void {
  const writer = new LineWriter(model.corpus.units, 1, model.order === 1, emit);
  model.unigrams.kept.forEach((kept, unit) => {
    // `<s>` is never predicted. It gets log 1, as from KenLM.
    const probability = unit === START_ID ? 1 : tables.probabilities[unit];
    if (kept) writer.add(unit, probability, tables.backoffs[unit] === 1 ? undefined : tables.backoffs[unit]);
  });
  writer.flush();
}
