import { TREE_ROOT } from "../../lm/model/tree.js";
import { START_ID, numberSentences } from "../../lm/model/vocabulary.js";
import { growFromLines } from "../../lm/train/varigram/from-lines.js";
import { linesOf } from "../../system/io/lines.js";
import type { WorkOptions } from "../../system/workspace/workspace.js";
import type { Corpus } from "../../text/corpus/stream.js";
import { Normalizer } from "../../text/normalize/normalize.js";
import type { Profile } from "../../text/normalize/profile.js";
import { snowballFor } from "../../text/normalize/stemmer.js";
import { splitAtSpaces } from "../../text/symbols.js";

/** A shorter stem would be the start of too many other words. */
const SHORTEST_STEM = 4;
const NATIVE_WORDS = 30_000;
const LETTER_TRIGRAMS = 50_000;

/**
 * Finds foreign names (Mansikkaniemi and Kurimo 2012): of the words that `text` only ever capitalizes, the
 * `share` that a letter trigram of `native` words finds least likely. Returns their Snowball stems, the most foreign first.
 */
export async function findForeignStems(
  text: Corpus,
  native: string[],
  profile: Profile,
  share: number,
  options: WorkOptions,
): Promise<string[]> {
  const names = await capitalizedWords(text, profile);
  if (names.length === 0) return [];
  const perplexityOf = await letterPerplexity(native.slice(0, NATIVE_WORDS), options);
  const stem = await stemmerFor(profile);
  // A stem that starts a known word would change how that word is split.
  const taken = new Set(
    native.flatMap((word) =>
      Array.from(word.slice(SHORTEST_STEM - 1), (_, extra) => word.slice(0, SHORTEST_STEM + extra)),
    ),
  );
  const ranked = names.map((name) => [name, perplexityOf(name)] as const).sort((a, b) => b[1] - a[1]);
  const stems = ranked.slice(0, Math.ceil(share * names.length)).map(([name]) => stem(name));
  return [...new Set(stems)].filter((found) => found.length >= SHORTEST_STEM && !taken.has(found));
}

/** The first word of a line or after a full stop tells nothing. */
async function capitalizedWords(text: Corpus, profile: Profile): Promise<string[]> {
  const [capitalized, plain] = [new Set<string>(), new Set<string>()];
  for await (const block of text.blocks("looking for names")) {
    for (const line of linesOf(block)) {
      splitAtSpaces(line).forEach((raw, at, all) => {
        if (/^\P{L}*\p{Ll}/u.test(raw)) plain.add(raw);
        else if (at > 0 && /^\P{L}*\p{Lu}\p{Ll}/u.test(raw) && !/[.!?:"”]$/.test(all[at - 1]))
          capitalized.add(raw);
      });
    }
  }
  const normalizer = await Normalizer.of(profile);
  // An ending after an apostrophe or a colon, and the rest of a compound, are no part of the name.
  const wordsOf = (raws: Set<string>): string[] =>
    [...raws].flatMap((raw) => normalizer.tokensOf(raw)[0]?.match(/^[\p{L}\p{M}]+/u)?.[0] ?? []);
  const common = new Set(wordsOf(plain));
  return [...new Set(wordsOf(capitalized))].filter(
    (word) => !common.has(word.toLocaleLowerCase(profile.locale)),
  );
}

/** As the mean of minus the logarithms. */
async function letterPerplexity(words: string[], options: WorkOptions): Promise<(word: string) => number> {
  const lettersOf = (word: string): string[] =>
    Array.from(word.toLowerCase(), (letter) => String(letter.codePointAt(0)));
  const model = await growFromLines(
    words.map((word) => lettersOf(word).join(" ")),
    LETTER_TRIGRAMS,
    3,
    options,
  );
  return (word) => {
    const units = numberSentences([lettersOf(word)], model.units);
    let total = 0;
    for (let at = 1, state = model.tree.advance(TREE_ROOT, START_ID); at < units.length; at++) {
      total -= model.logProbAfter(state, (state = model.tree.advance(state, units[at])));
    }
    return total / (units.length - 1);
  };
}

/** Without a stemmer for the language, a name is its own stem. */
async function stemmerFor(profile: Profile): Promise<(word: string) => string> {
  const stemOf = (await snowballFor(profile)) ?? String;
  return (word) => {
    const stem = stemOf(word);
    return word.slice(0, [...stem].every((letter, at) => letter === word[at]) ? stem.length : word.length);
  };
}
