import type { CommonOptions } from "../src/base/control.js";
import { splitterOfUnits } from "../src/lexicon/pronunciations/unit-splitter.js";
import { detectMarker, Marking } from "../src/morphs/markers/mark.js";
import { readSegmenterModel } from "../src/morphs/segmenters/model-file.js";
import { readWordCounts } from "../src/morphs/segmenters/training/word-list.js";
import { type Sink, writeLines } from "../src/system/io/output.js";
import { singleInput, type Source } from "../src/system/io/source.js";
import { loadProfile } from "../src/text/normalize/profile-file.js";
import { buildAt } from "./build/folder/layout.js";
import { FILES } from "./build/folder/manifest.js";
import { DEFAULT_MARKER } from "./settings/defaults.js";
import { lexiconSettings, markerSettings, profileSettings, readingSettings } from "./settings/groups.js";
import type { EncodingOptions, MarkerOptions, ProfileOptions, TargetOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { LexiconMaker, type LexiconSummary, splitterOfBuild } from "./steps/lexicon-maker.js";
import { unigramsOfModel } from "./steps/open-model.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  ...profileSettings,
  ...markerSettings,
  ...lexiconSettings,
  encoding: readingSettings.encoding,
};
export interface LexiconOptions
  extends CommonOptions, ProfileOptions, MarkerOptions, TargetOptions, EncodingOptions {}

/** Writes a pronunciation for every unit of an ARPA model or a build folder. */
export async function lexicon(
  model: Source,
  output: Sink,
  options: LexiconOptions = {},
): Promise<LexiconSummary> {
  const settings = parseOptions(SETTINGS, options);
  return withFiles({ reads: model, writes: output }, settings, async () => {
    const build = await buildAt(model, settings.marker);
    const segmenter = build && (await readSegmenterModel(build.segmenter));
    const profile =
      segmenter && settings.lang === undefined && !settings.verbatim
        ? segmenter.profile
        : await loadProfile(settings);
    const maker = await LexiconMaker.open(profile, settings);
    const unigrams = await unigramsOfModel(await singleInput(build?.lm ?? model), settings);
    const units = [...unigrams.keys()];
    const marking = new Marking(settings.marker ?? build?.marker ?? detectMarker(units) ?? DEFAULT_MARKER);
    const { files, summary } = await maker.make(unigrams, marking, async () =>
      build
        ? splitterOfBuild(segmenter!, marking, await readWordCounts(build.words))
        : splitterOfUnits(units, marking, profile),
    );
    await writeLines(
      output,
      files[settings.probabilities ? FILES.weightedLexicon : FILES.lexicon] as Iterable<string>,
      settings.signal,
    );
    return summary;
  });
}
