import type { CommonOptions } from "../src/base/control.js";
import { note } from "../src/base/diagnostics.js";
import { inputError } from "../src/base/errors.js";
import type { Accuracy } from "../src/morphs/tagger/accuracy.js";
import { LEARNERS, TAGGER_DEFAULTS } from "../src/morphs/tagger/names.js";
import type { Sink } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { loadProfile } from "../src/text/normalize/profile-file.js";
import { profileSettings, readingSettings, trainingSettings } from "./settings/groups.js";
import type { EncodingOptions, Numeric } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { choice, path, toggle, whole } from "./settings/values.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  lang: profileSettings.lang,
  dev: path.optional(),
  passes: whole(1, 1000).optional(),
  order: whole(1, 2).default(TAGGER_DEFAULTS.order),
  subLabels: toggle.unwrap().default(true),
  learner: choice(LEARNERS).default(TAGGER_DEFAULTS.learner),
  seed: trainingSettings.seed,
  encoding: readingSettings.encoding,
};
export interface TrainTaggerOptions extends CommonOptions, EncodingOptions {
  /** To tag a recognizer's output: normalizes by this language's profile. Default: words stay as written. */
  lang?: string;
  /** A held-out treebank, on which the best pass is chosen. Default: none. */
  dev?: string;
  /** How many times to go over the treebank. Default: 6, or with `dev` until three bring no gain. */
  passes?: Numeric;
  /** How many labels before a word count: 1 or 2. Default: 2. */
  order?: Numeric;
  /** Also learns from the parts of a label between `|`. Default: `true`. */
  subLabels?: boolean;
  /** The perceptron, the pseudo-perceptron or its piecewise form. Default: `"beam"`. */
  learner?: (typeof LEARNERS)[number];
  /** Decides the order of training. Default: 1. */
  seed?: Numeric;
}

export interface TrainTaggerSummary {
  sentences: number;
  words: number;
  labels: number;
  /** Those that the stored weights have had. */
  passes: number;
  dev?: Accuracy;
}

/** Trains a tagger and a lemmatizer on a treebank. */
export async function trainTagger(
  treebank: Source | Source[],
  output: Sink,
  options: TrainTaggerOptions = {},
): Promise<TrainTaggerSummary> {
  const settings = parseOptions(SETTINGS, options);
  return withFiles({ reads: treebank, writes: output }, settings, async () => {
    const { NormalizedText, readTreebank, trainModel, writeTagger } =
      await import("../src/morphs/tagger/index.js");
    const profile = settings.lang === undefined ? undefined : await loadProfile(settings);
    const normalized = profile && (await NormalizedText.of(profile));
    const sentences = await readTreebank(treebank, normalized, settings);
    const heldOut =
      settings.dev === undefined ? undefined : await readTreebank(settings.dev, normalized, settings);
    const words = sentences.flat();
    const hasAnalyzer = words.some(({ candidates }) => candidates?.length);
    if (words.every(({ form, lemma }) => form === lemma))
      settings.onNote?.(
        note(
          "default-used",
          "No word has a lemma other than itself, so the tagger will give each word as its lemma",
          "Fill in the lemmas to have them learnt",
        ),
      );
    if (heldOut && hasAnalyzer && !heldOut.flat().some(({ candidates }) => candidates))
      throw inputError(
        "mismatched-inputs",
        "it lacks the analyzer's candidates that the treebank has",
        "Give them in a fourth column",
        { file: settings.dev },
      );
    const known = new Set(words.map(({ label }) => label));
    if (heldOut && !heldOut.flat().some(({ label }) => known.has(label)))
      throw inputError(
        "mismatched-inputs",
        "none of its labels is in the treebank",
        "Give 'dev' sentences of the same treebank",
        {
          file: settings.dev,
        },
      );

    const { model, passes, dev } = await trainModel(sentences, heldOut, settings);
    await writeTagger(output, { ...model, profile, hasAnalyzer }, settings.signal);
    return { sentences: sentences.length, words: words.length, labels: known.size, passes, dev };
  });
}
