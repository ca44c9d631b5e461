/** Spells a reference and a hypothesis alike, for scoring. */
import { type Costs, isUnknownWord } from "../../src/evaluate/metrics/align-words.js";
import { checkLength } from "../../src/evaluate/metrics/length-limit.js";
import { readReplacements } from "../../src/evaluate/metrics/replacement-file.js";
import { type Replacement, Replacer } from "../../src/evaluate/metrics/replacements.js";
import { isFiller, isSilent } from "../../src/morphs/markers/roles.js";
import { allWords, isPlain, type Item, rewriteRuns } from "../../src/recognize/transcripts/notation.js";
import { PERCENT_TAG, withoutTags } from "../../src/recognize/transcripts/tags.js";
import type { Transcripts } from "../../src/recognize/transcripts/transcripts.js";
import { Normalizer } from "../../src/text/normalize/normalize.js";
import { loadProfile } from "../../src/text/normalize/profile-file.js";
import type { Profile } from "../../src/text/normalize/profile.js";
import { readCuesAfterNumberWords } from "../../src/text/speech/number-words.js";
import { isTag, splitAtSpaces } from "../../src/text/symbols.js";
import type { ScoringSettings } from "../settings/scoring.js";

/** A profile drops these as punctuation, but they tell `-5` from `5` and `c++` from `c#`. */
const SIGN = /((?<=^["“”(]?)[-–](?=\p{Sc}?[.,]?\d)|[<>](?=\d)|[+#@=±×÷−≠≤≥])/u;

export class ScoringText {
  private constructor(
    private readonly stages: ((words: string[]) => Item[])[],
    readonly fold: (word: string) => string,
  ) {}

  /** A `profile` stands for that of `lang`. */
  static async of(settings: ScoringSettings, profile?: Profile): Promise<ScoringText> {
    const { spell, fold } = await spellingOf(settings, profile);
    const rules =
      settings.replacements === undefined ? [] : await readReplacements(settings.replacements, settings);
    // A profile would take "c++" for "c", so a rule for such words is applied to the text as it was written.
    const isForRawText = ({ from }: Replacement): boolean =>
      spell(from).join(" ") !== from.map(fold).join(" ");
    const before = new Replacer(rules.filter(isForRawText), (word) => [fold(word), withoutStops(fold(word))]);
    const after = new Replacer(
      rules
        .filter((rule) => !isForRawText(rule))
        .map(({ from, to, place }) => ({ from: spell(from), to: rewriteRuns(to, spell), place })),
    );
    const dropTags = settings.dropTags ? [withoutTags] : [];
    if (rules.length === 0) return new ScoringText([withoutSilence, ...dropTags, spell], fold);
    const [replaceRaw, replaceSpelled] = [before, after].map(
      (replacer) => (words: string[]) => replacer.apply(words),
    );
    return new ScoringText(
      [withoutSilence, replaceRaw, ...dropTags, spell, replaceSpelled, ...dropTags],
      fold,
    );
  }

  /** The forms that a word of a list or a corpus may take in a transcript. */
  wordsOf(word: string): string[] {
    return allWords(this.stages.reduce<Item[]>(rewriteRuns, [word]));
  }

  /** The transcript of the utterance `id`, as it is compared. */
  utterance(items: Item[], id: string, file?: string): Item[] {
    // Spelling out and replacing can make a text longer, so each stage's result is checked.
    return this.stages.reduce(
      (text: Item[], stage) => checkLength(rewriteRuns(text, stage), id, file),
      items,
    );
  }
}

/** A reference that was written for sclite is scored as sclite would. */
export function costsFor({ format, utterances }: Transcripts): Costs {
  return format === "stm" || ![...utterances.values()].every(isPlain) ? "sclite" : "equal";
}

/** By a language's profile, not at all, or by default in lower case, as in sclite. `fold` only changes the case. */
async function spellingOf(
  settings: ScoringSettings,
  given?: Profile,
): Promise<{ spell: (words: string[]) => string[]; fold: (word: string) => string }> {
  if (settings.verbatim) return { spell: (words) => words, fold: String };
  const profile = settings.lang === undefined ? given : await loadProfile(settings);
  const fold = (word: string): string => {
    const composed = word.normalize("NFC");
    if (profile?.casing === "keep") return composed;
    return profile?.locale
      ? composed.toLocaleLowerCase(profile.locale)
      : composed.replaceAll("İ", "i").toLowerCase();
  };
  if (!profile) return { spell: (words) => words.map(fold), fold };
  const normalizer = await Normalizer.of(profile, { keepsWords: true });
  const spellPart = (text: string): string =>
    normalizer
      .tokensOf(text)
      .map((token) => (isTag(token) ? token.toLowerCase() : token))
      .join(" ");
  const spellSign = (sign: string): string =>
    Object.hasOwn(profile.symbols, sign) ? ` ${spellPart(sign)} ` : sign.replace(/[–−]/, "-");
  const spellWord = (word: string): string[] => {
    if (isFiller(word) || isUnknownWord(word)) return [word.toLowerCase()];
    if (PERCENT_TAG.test(withoutStops(word))) return [withoutStops(word).toLowerCase()];
    return splitAtSpaces(
      word
        .split(SIGN)
        .map((part, at) => (at % 2 ? spellSign(part) : spellPart(part)))
        .join(""),
    );
  };
  const phrased = (line: string): string => normalizer.phrased(line);
  const readCues = readCuesAfterNumberWords(phrased, fold);
  return { spell: (words) => splitAtSpaces(phrased(readCues(words).join(" "))).flatMap(spellWord), fold };
}

function withoutSilence(words: string[]): string[] {
  return words.filter((word) => !isSilent(word));
}

function withoutStops(word: string): string {
  return word.replace(/^["“”(]|[.,!?;:"”)]{1,4}$/g, "");
}
