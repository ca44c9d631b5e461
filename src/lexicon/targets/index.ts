import { flashlight } from "./flashlight.js";
import { icefall } from "./icefall.js";
import { kaldi } from "./kaldi/index.js";
import { kenlm } from "./kenlm.js";
import type { TargetName } from "./limits.js";
import { nemo } from "./nemo.js";
import { pocketsphinx } from "./pocketsphinx.js";
import { pyctcdecode } from "./pyctcdecode.js";
import type { Target } from "./target.js";

export const TARGET_BY_NAME: Record<TargetName, Target> = {
  kenlm,
  kaldi,
  pocketsphinx,
  flashlight,
  pyctcdecode,
  nemo,
  icefall,
};
