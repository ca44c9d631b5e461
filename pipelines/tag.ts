import type { CommonOptions } from "../src/base/control.js";
import { note } from "../src/base/diagnostics.js";
import { usageError } from "../src/base/errors.js";
import type { Accuracy } from "../src/morphs/tagger/accuracy.js";
import { TAG_FORMATS } from "../src/morphs/tagger/names.js";
import type { TaggedWord, Word } from "../src/morphs/tagger/words.js";
import { type Sink, writeOutput } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { splitSentences } from "../src/text/corpus/sentences.js";
import { readingSettings } from "./settings/groups.js";
import type { EncodingOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { choice, toggle } from "./settings/values.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  format: choice(TAG_FORMATS).default(TAG_FORMATS[0]),
  score: toggle,
  splitSentences: readingSettings.splitSentences,
  encoding: readingSettings.encoding,
};
export interface TagOptions extends CommonOptions, EncodingOptions {
  /** What is read and written. Default: `"text"`. */
  format?: (typeof TAG_FORMATS)[number];
  /** Takes the input for a treebank, and reports how many of its labels and lemmas were found. Default: `false`. */
  score?: boolean;
  /** Cuts paragraphs into sentences. Default: `false`. */
  splitSentences?: boolean;
}

export interface TagSummary {
  sentences: number;
  words: number;
  /** With `score`. */
  accuracy?: Accuracy;
}

/** Gives each word its lemma and its label. */
export async function tag(
  model: Source,
  text: Source | Source[],
  output: Sink,
  options: TagOptions = {},
): Promise<TagSummary> {
  const settings = parseOptions(SETTINGS, options);
  const { format, score } = settings;
  if (settings.splitSentences && (format === "tsv" || score))
    throw usageError(
      "unused-option",
      "'splitSentences' is for running text",
      "Put an empty line after each sentence instead",
    );
  return withFiles({ reads: [model, text].flat(), writes: output }, settings, async () => {
    const { NormalizedText, Scorer, Tagger, formatSentence, readSentences, readTagger, splitWords } =
      await import("../src/morphs/tagger/index.js");
    const stored = await readTagger(model);
    const tagger = new Tagger(stored);
    const normalized = stored.profile && (await NormalizedText.of(stored.profile));
    const scorer = score ? new Scorer(tagger) : undefined;
    const tagAndScore = (words: TaggedWord[]): TaggedWord[] => {
      const tagged = tagger.tag(words);
      scorer?.add(words, tagged);
      return tagged;
    };
    const abbreviations = new Set([
      ...(stored.profile?.abbreviations ?? []),
      ...(settings.splitSentences ? stored.dictionary.abbreviations() : []),
    ]);
    const splitLine = (line: string): Word[][] =>
      (settings.splitSentences && line.trim() ? splitSentences(line, abbreviations) : [line]).map(
        (sentence) => normalized?.wordsOfLine(sentence) ?? splitWords(sentence, (form) => tagger.knows(form)),
      );
    const reading = { ...settings, isTreebank: score, splitLine: format === "tsv" ? undefined : splitLine };

    const total = { sentences: 0, words: 0 };
    let hasCandidates = false;
    async function* pieces(): AsyncGenerator<string> {
      for await (const batch of readSentences(text, "tagging", reading)) {
        yield batch
          .map((sentence) => {
            const { words } = sentence;
            hasCandidates ||= words.some(({ candidates }) => candidates);
            if (!stored.hasAnalyzer) for (const word of words) word.candidates = undefined;
            if (words.length) total.sentences++;
            total.words += words.length;
            const tagged = normalized?.tag(words, tagAndScore) ?? tagAndScore(words);
            return formatSentence(format, tagged, sentence, total.sentences);
          })
          .join("");
      }
    }
    await writeOutput(output, pieces(), settings.signal);
    if (hasCandidates !== stored.hasAnalyzer && total.words > 0)
      settings.onNote?.(
        hasCandidates
          ? note(
              "settings-differ",
              "The tagger was trained without an analyzer's candidates, so the fourth column was not used",
              "Train one with them",
            )
          : note(
              "settings-differ",
              "The tagger was trained with an analyzer's candidates, and does worse without them",
              "Give them in a fourth column",
            ),
      );
    const accuracy = scorer?.accuracy;
    if (accuracy?.words && accuracy.tags === 0)
      settings.onNote?.(
        note(
          "poor-result",
          "No label was right",
          "Check that the tagger was trained on labels of the same kind",
        ),
      );
    return { ...total, accuracy };
  });
}
