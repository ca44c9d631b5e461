import type { Sink } from "../src/io/output.js";
import type { Source } from "../src/io/source.js";
import { loadProfile } from "../src/text/profile.js";
import { type TextSummary, rewriteText } from "./rewrite-text.js";
import {
  type Options,
  streamingSettings,
  profileSettings,
  readingSettings,
  settle,
  toggle,
} from "./settings.js";

const SETTINGS = { ...profileSettings, ...readingSettings, ids: toggle, ...streamingSettings };
export type NormalizeOptions = Options<typeof SETTINGS>;

/** Raw text to clean text, one line for each line. */
export async function normalize(
  text: Source | Source[],
  output: Sink,
  options: NormalizeOptions = {},
): Promise<TextSummary> {
  const settings = settle(SETTINGS, options);
  const profile = await loadProfile(settings);
  return rewriteText(text, output, { name: "normalizing", spec: { profile }, profile }, settings);
}
