/** Turns spoken words into written text. */
import { memoize } from "../../base/memoize.js";
import type { Term } from "../../lm/prefix/terms.js";
import type { JoinedWord } from "../../morphs/markers/join.js";
import { isFiller, isSilent, isUnknownToken } from "../../morphs/markers/roles.js";
import { Normalizer } from "../../text/normalize/normalize.js";
import { NumberParser } from "../../text/speech/number-parser.js";
import { isTag } from "../../text/symbols.js";
import type { TimedWord } from "../transcripts/cues.js";
import { mergedWords } from "../transcripts/timed-text.js";
import { Casing } from "./casing.js";
import { writeDigits } from "./digits.js";
import { Draft } from "./draft.js";
import { markIn, partsOfToken } from "./labels.js";
import { Mark, type WrittenModel } from "./model.js";
import { Passage } from "./passage.js";

export interface RestoreSettings {
  digits?: boolean;
  terms?: readonly Term[];
  /** Whether each term is a base form. */
  inflect?: boolean;
}

export type Timing = Omit<TimedWord, "word"> & { speaker?: string };

/** No number goes over the first of these, and no sentence over the second. They are in seconds. */
const LONGEST_PAUSE = { number: 0.7, sentence: 2 };

/** For the highest F1, as with the marks. */
const LEAST_PROBABILITY = 0.4;

/** Silence and noises stay as they are, and the words around them are neighbours. */
const isSpoken = (token: string): boolean =>
  isUnknownToken(token) || !(isSilent(token) || isFiller(token) || isTag(token));

/** Gives the `word` in a token the capitals of `form`. Capitals that the recognizer wrote stay, and so do decomposed letters. */
function recased(token: string, word: string, form: string): string {
  const composed = token.normalize("NFC");
  if (isTag(token) || !composed.includes(word)) return token;
  return composed.replace(word, () => form).normalize(composed === token ? "NFC" : "NFD");
}

export class Restorer {
  private readonly casing: Casing;
  private readonly passage = new Passage();
  private readonly spell: (word: string) => string;
  private readonly termAt: ReturnType<Casing["termFinder"]>;
  private readonly parser?: NumberParser;

  private constructor(
    private readonly model: WrittenModel,
    private readonly normalizer: Normalizer,
    { digits = true, terms = [], inflect }: RestoreSettings,
  ) {
    this.casing = new Casing(model.profile.locale);
    this.spell = this.casing.spellerOf(model.spellings);
    this.termAt = this.casing.termFinder(terms, inflect);
    if (digits && normalizer.numberRules) this.parser = new NumberParser(normalizer.numberRules);
  }

  static async of(model: WrittenModel, settings: RestoreSettings): Promise<Restorer> {
    return new Restorer(model, await Normalizer.of(model.profile, { keepsWords: true }), settings);
  }

  /** One utterance. A number in digits may stand for several of its `tokens`. */
  restore(tokens: readonly string[], times?: readonly Timing[]): JoinedWord[] {
    const places = [...tokens.keys()].filter((at) => isSpoken(tokens[at]));
    // A recognizer that writes only capitals means nothing by them.
    const isCaseless = !places.some((at) => /\p{Ll}/u.test(tokens[at]) && !isTag(tokens[at]));
    const given = places.map((at) =>
      isCaseless && !isTag(tokens[at]) ? this.casing.lower(tokens[at]) : tokens[at],
    );
    const pauses = places.map((at, place) => {
      const [own, next] = [times?.[at], times?.[places[place + 1]]];
      return !own || !next ? 0 : own.speaker === next.speaker ? next.start - own.end : Infinity;
    });
    const draft = this.write(given, pauses, (at) => places[at + 1] > places[at] + 1);

    const written: JoinedWord[] = [];
    for (let at = 0, next = 0; at < tokens.length; at++) {
      const text = places[next] === at ? draft.textAt(next++) : tokens[at];
      if (text) written.push({ text, first: at, last: at });
      else written.at(-1)!.last = at;
    }
    return written;
  }

  restoreWords<Word extends TimedWord>(words: readonly Word[]): Word[] {
    const tokens = words.map(({ word }) => word);
    return mergedWords(words, this.restore(tokens, words));
  }

  private write(given: string[], pauses: number[], isInterrupted: (at: number) => boolean): Draft {
    const { passage, model, casing } = this;
    const parts = given.map(this.partsOf);
    const words = parts.map(({ word }) => word);
    const termForms = this.termsIn(words);
    passage.open(words);
    const marks = words.map((_, at) => {
      const isLast = at === words.length - 1 || pauses[at] > LONGEST_PAUSE.sentence;
      const fixed = parts[at].mark ?? (isLast ? Mark.Stop : termForms[at]?.goesOn ? Mark.None : undefined);
      return passage.choose(model.classifiers.marks.predict(passage.gapAfter(at)), pauses[at], fixed);
    });

    const draft = new Draft(given, this.normalizer, this.readToken);
    let followsCapital = false;
    words.forEach((word, at) => {
      const opens = at === 0 || marks[at - 1] >= Mark.Stop;
      const hasCapital =
        model.classifiers.capitals.predict(passage.capital(at, followsCapital))[1] > LEAST_PROBABILITY;
      const inner = termForms[at]?.form ?? (hasCapital ? this.spell(word) : word);
      const form = opens && inner === word ? casing.capitalized(word) : inner;
      followsCapital = hasCapital && !opens;
      const isQuestion =
        marks[at] === Mark.Stop &&
        model.classifiers.questions.predict(passage.sentence(marks, at))[1] > LEAST_PROBABILITY;
      const sign = parts[at].mark === undefined ? model.signs[isQuestion ? Mark.Question : marks[at]] : "";
      draft.decorate(at, recased(given[at], word, form), sign);
    });

    // No number goes over a noise or a pause.
    const breaks = marks.map((mark, at) =>
      isInterrupted(at) || pauses[at] > LONGEST_PAUSE.number ? Mark.Comma : mark,
    );
    if (this.parser) writeDigits(draft, words, breaks, model, this.parser);
    return draft;
  }

  private termsIn(words: string[]): ({ form: string; goesOn: boolean } | undefined)[] {
    const found: { form: string; goesOn: boolean }[] = [];
    for (let at = 0; at < words.length; at = Math.max(at + 1, found.length))
      this.termAt(words, at)?.forEach(
        (form, place, { length }) => (found[at + place] = { form, goesOn: place < length - 1 }),
      );
    return found;
  }

  /** The word in lower case, and the mark of the punctuation that it has already. A hyphen at its end takes none. */
  private readonly partsOf = memoize((token): { word: string; mark?: Mark } => {
    const [, core, closing] = partsOfToken(token);
    const isOpen = closing === "" || /^['’]$/.test(closing);
    return { word: this.casing.lower(core).normalize("NFC"), mark: isOpen ? undefined : markIn(closing)[0] };
  });

  private readonly readToken = memoize((token) =>
    this.casing.lower(this.normalizer.tokensOf(token).join(" ")),
  );
}
