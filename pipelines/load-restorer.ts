import { expectString } from "../src/base/arguments.js";
import type { CommonOptions } from "../src/base/control.js";
import { usageError } from "../src/base/errors.js";
import { splitAtSpaces } from "../src/text/symbols.js";
import { parseOptions } from "./settings/parse.js";
import { openRestorer, RESTORER_SETTINGS, type RestorerOptions } from "./steps/open-restorer.js";
import { validatePaths } from "./steps/validate-paths.js";

export interface LoadRestorerOptions extends CommonOptions, RestorerOptions {}

/** Times are in seconds. */
interface TimedWord {
  word: string;
  start: number;
  end: number;
  confidence?: number;
}

/** The written form of a build, in memory. */
export interface LoadedRestorer {
  /** Each line is an utterance. */
  restore(text: string): string;
  /** One utterance, such as the `words` of a decoder's transcript. Its pauses are used. */
  restoreWords(words: readonly TimedWord[]): TimedWord[];
}

/** `folder` was built with `written`. */
export async function loadRestorer(
  folder: string,
  options: LoadRestorerOptions = {},
): Promise<LoadedRestorer> {
  const settings = parseOptions(RESTORER_SETTINGS, options);
  await validatePaths({ reads: folder }, settings);
  const restorer = await openRestorer(folder, settings);
  return {
    restore(text, extra?: unknown) {
      refuseOptions(extra);
      expectString(text, "the text to restore", 'Give words with times to "restoreWords"');
      return text.replace(/[^\r\n]+/g, (line) =>
        restorer
          .restore(splitAtSpaces(line))
          .map((word) => word.text)
          .join(" "),
      );
    },
    restoreWords(words, extra?: unknown) {
      refuseOptions(extra);
      if (!Array.isArray(words) || !words.every(isTimedWord))
        throw usageError(
          "invalid-argument",
          "the words are no list of single words with times",
          'Give each a "word", a "start" and an "end"',
        );
      const trimmed = words.map((one) => ({ ...one, word: one.word.trim() }));
      return restorer.restoreWords(trimmed);
    },
  };
}

function isTimedWord(value: Partial<TimedWord> | undefined): boolean {
  const isWord = typeof value?.word === "string" && splitAtSpaces(value.word).length === 1;
  return isWord && Number.isFinite(value.start) && Number.isFinite(value.end);
}

/** `lines.map(restorer.restore)` gives an index as an extra argument. */
function refuseOptions(extra: unknown): void {
  if (extra !== undefined && typeof extra !== "number")
    throw usageError(
      "invalid-argument",
      "a call to a restorer has an argument too many",
      'Give options to "loadRestorer"',
    );
}
