import { readUnits } from "../src/arpa/load.js";
import { quote } from "../src/io/errors.js";
import { type Sink, checkWritable, writeLines } from "../src/io/output.js";
import { type Source, isFolder, singleInput } from "../src/io/source.js";
import { lexiconLines, readLexicon } from "../src/lexicon/files.js";
import { spellerFor } from "../src/lexicon/letter-rules.js";
import { type Lexicon, pronounceUnits } from "../src/lexicon/lexicon.js";
import { Marking, detectMarker } from "../src/markers/mark.js";
import type { Marker } from "../src/markers/styles.js";
import { readSegmenterModel } from "../src/segment/model-file.js";
import { type Profile, loadProfile } from "../src/text/profile.js";
import { openBuild } from "./build-folder.js";
import {
  DEFAULT_MARKER,
  type Options,
  type Settings,
  lexiconSettings,
  markerSettings,
  profileSettings,
  settle,
} from "./settings.js";

const SETTINGS = { ...profileSettings, ...markerSettings, ...lexiconSettings };
export type LexiconOptions = Options<typeof SETTINGS>;

export interface LexiconSummary {
  units: number;
  pronunciations: number;
  phones: string[];
}

/** Writes a pronunciation for every unit of an ARPA model or a build folder. */
export async function lexicon(
  model: Source,
  output: Sink,
  options: LexiconOptions = {},
): Promise<LexiconSummary> {
  const settings = settle(SETTINGS, options);
  checkWritable(output);
  const build = (await isFolder(model)) ? await openBuild(model as string) : undefined;
  const profile =
    build && settings.lang === undefined && !settings.verbatim
      ? (await readSegmenterModel(build.segmenter)).profile
      : await loadProfile(settings);
  const units = await readUnits(await singleInput(build?.lm ?? model), settings);
  const marker = settings.marker ?? build?.marker ?? detectMarker(units) ?? DEFAULT_MARKER;
  const entries = await pronounce(units, profile, marker, settings);
  await writeLines(output, lexiconLines(entries));
  return summarizeLexicon(entries);
}

export async function pronounce(
  units: string[],
  profile: Profile,
  marker: Marker,
  settings: Settings<typeof lexiconSettings>,
): Promise<Lexicon> {
  const exceptions = settings.exceptions === undefined ? new Map() : await readLexicon(settings.exceptions);
  const result = pronounceUnits(units, new Marking(marker), spellerFor(profile), exceptions);
  const mention = (items: string[], what: string): void => {
    if (items.length)
      settings.onNote?.(`${what}: ${items.slice(0, 5).map(quote).join(", ")} (${items.length} in all).`);
  };
  mention(
    result.unpronounceable,
    "No letter rule covers these units, so they are pronounced as noise until --exceptions lists them",
  );
  mention(result.unusedExceptions, "These exceptions are no unit or morph of the model");
  return result.lexicon;
}

export function summarizeLexicon(entries: Lexicon): LexiconSummary {
  const variants = [...entries.values()].flat();
  const phones = [...new Set(variants.flatMap((variant) => variant.phones))].sort();
  return { units: entries.size, pronunciations: variants.length, phones };
}
