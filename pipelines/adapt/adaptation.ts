import type { SegmenterModel } from "../../src/morphs/segmenters/model.js";
import type { Protection } from "../../src/morphs/segmenters/protection.js";
import type { OldBuild } from "../build/stages/old-build.js";

/** What the stages of `adapt` are given, beside the job. */
export interface Adaptation extends OldBuild {
  /** Of the new text. Without it, one is fitted. */
  weight?: number;
  /** A file of stems, in place of those that would be found. */
  names?: string;
  nameShare: number;
  size?: number;
  /** A file of held-out text of the old domain. */
  oldTest?: string;
  segmenter: SegmenterModel;
  added: Protection;
}
