import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fixture } from "./package.js";

export const PROBE = fixture("texts/probe.txt");
const named = (pattern) => readdirSync(fixture("")).filter((name) => pattern.test(name));

export const BUILDS = named(/^build-.*v\d+$/);
export const PROFILES = named(/^profile-v\d+\.json$/);
export const SEGMENTERS = named(/^segmenters-v\d+$/).flatMap((folder) =>
  readdirSync(fixture(folder)).map((name) => `${folder}/${name}`),
);

/** What a library makes of the probe text with a stored build, segmenter or profile. */
export async function outputsOf(library, name, folder) {
  const [stored, tokens, words] = [fixture(name), join(folder, "tokens"), join(folder, "words")];
  const linesOf = (path) => readFileSync(path, "utf8").split("\n").slice(0, -1);
  if (PROFILES.includes(name)) {
    await library.normalize(PROBE, words, { lang: stored });
    return { words: linesOf(words) };
  }
  await library.segment(stored, PROBE, tokens);
  if (!BUILDS.includes(name)) return { tokens: linesOf(tokens) };
  await library.join(tokens, words, { model: stored });
  const { oov, tokenPerplexity, wordPerplexity } = await library.perplexity(stored, PROBE);
  return {
    tokens: linesOf(tokens),
    joined: linesOf(words),
    perplexity: { oov, tokenPerplexity, wordPerplexity },
  };
}
