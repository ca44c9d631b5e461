/** The task that smooths and writes one partition's stretch of an ARPA section. */
import { closeSync, openSync } from "node:fs";
import { type ArraysFile, loadArrays } from "../../../system/io/arrays-file.js";
import { type Spill, writeFully } from "../../../system/io/spill.js";
import type { Task } from "../../../system/threads/task.js";
import type { UnitTexts } from "../../model/vocabulary.js";
import { type SmoothInput, smoothLevel } from "./smooth.js";
import { LineWriter } from "../../formats/arpa/line-writer.js";

/** Where one task's lines go: a stretch of a file that exists, or without `offset`, a file of their own. */
export interface Slot {
  path: string;
  offset?: number;
  bytes: number;
}

interface SectionInput extends SmoothInput {
  units: ArraysFile<UnitTexts>;
  slot: Slot;
}

/** Smooths one order of one partition into its slot. Returns the shuffled records for the next order. */
export function writeSection(input: SectionInput): Spill[] {
  const { path, offset, bytes } = input.slot;
  const descriptor = openSync(path, offset === undefined ? "w" : "r+");
  try {
    let written = 0;
    const writer = new LineWriter(loadArrays(input.units), input.order, input.isTop, (lines) => {
      writeFully(descriptor, lines, (offset ?? 0) + written);
      written += lines.length;
    });
    const shuffled = smoothLevel(input, writer);
    writer.flush();
    if (written !== bytes)
      throw new Error(`wrote ${written} bytes of ${input.order}-grams in place of ${bytes}`);
    return shuffled;
  } finally {
    closeSync(descriptor);
  }
}

export const WRITE_SECTION: Task<SectionInput, Spill[]> = {
  module: "src/lm/train/counting/write-section",
  run: writeSection,
  writes: ({ slot, shufflePath }) => [slot.path, shufflePath],
};
