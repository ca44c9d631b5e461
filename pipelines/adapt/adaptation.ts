import type { SegmenterModel } from "../../src/morphs/segmenters/model.js";
import type { Protection } from "../../src/morphs/segmenters/protection.js";
import type { BuildFolder } from "../build/folder/layout.js";

/** What the stages of `adapt` are given, beside the job. */
export interface Adaptation {
  /** Of the new text. Without it, one is fitted. */
  weight?: number;
  /** A file of stems, in place of those that would be found. */
  names?: string;
  nameShare: number;
  old: BuildFolder;
  segmenter: SegmenterModel;
  added: Protection;
  /** Tells the old build from any other. */
  key: unknown;
}
