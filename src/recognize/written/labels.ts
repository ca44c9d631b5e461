/** Takes the capitals and the punctuation off written text, and keeps them as labels. */
import { tally } from "../../base/math/arrays.js";
import { memoize } from "../../base/memoize.js";
import type { Normalizer } from "../../text/normalize/normalize.js";
import { isTag, splitAtSpaces } from "../../text/symbols.js";
import { Casing } from "./casing.js";
import { Mark } from "./model.js";

export interface LabelledText {
  /** In lower case. */
  words: string[];
  marks: Mark[];
  /** As written. Undefined where a capital would say nothing, as at the start of a sentence or a quotation. */
  forms: (string | undefined)[];
  isPunctuated: boolean;
}

interface Token {
  words: string[];
  /** Of the first word. */
  form: string;
  mark: Mark;
  sign: string;
  /** Whether its full stop may be only that of an abbreviation. */
  isShort: boolean;
  opensQuote: boolean;
  hasColon: boolean;
}

const SIGNS: [Mark, RegExp][] = [
  [Mark.Question, /[?؟？፧]/u],
  [Mark.Stop, /[.。।۔።։]/u],
  [Mark.Stop, /[!！…]/u],
  [Mark.Comma, /[,،、，፣]/u],
];
const MOST_WORDS_FOR_A_SIGN = 100;
const EXCLAMATION = /[!！…]/u;
/** A dash between words may have no spaces. */
const DASH = /--+|—/g;

/** The mark that some punctuation stands for, and its sign. */
export function markIn(punctuation: string): [Mark, string] {
  for (const [mark, pattern] of SIGNS) {
    const sign = pattern.exec(punctuation)?.[0];
    if (sign) return [mark, sign];
  }
  return [Mark.None, ""];
}

/** A word's opening punctuation, the word itself and its closing punctuation. */
export function partsOfToken(token: string): [string, string, string] {
  if (isTag(token)) return ["", token, ""];
  const opening = /^\p{P}*/u.exec(token)![0];
  if (opening === token) return ["", "", token];
  let end = token.length;
  while (/[^\P{P}%§\]]/u.test(token[end - 1])) end--;
  return [opening, token.slice(opening.length, end), token.slice(end)];
}

export class Labeller {
  /** How often each sign stood for each mark. */
  readonly signs = [0, 1, 2, 3].map(() => new Map<string, number>());
  private readonly casing: Casing;

  constructor(private readonly normalizer: Normalizer) {
    this.casing = new Casing(normalizer.profile.locale);
  }

  /** The numbers of `lines` have been read aloud. */
  label(lines: string[]): LabelledText {
    const { words, marks, forms } = { words: [], marks: [], forms: [] } as Omit<LabelledText, "isPunctuated">;
    let signs = 0;
    let [last, mayOpen] = [undefined as Token | undefined, true];
    for (const line of lines) {
      const isHeading = !/\p{Ll}/u.test(line);
      let startsLine = true;
      for (const token of splitAtSpaces(line.replace(DASH, " — ")).map(this.tokenOf)) {
        signs += +(token.mark !== Mark.None);
        if (token.words.length === 0) {
          if (last && !startsLine && token.mark > last.mark) last = token;
          mayOpen ||= token.hasColon || token.opensQuote;
          continue;
        }
        if (last) marks[words.length - 1] = this.markBetween(last, token, startsLine);
        const isInside = !mayOpen && !isHeading && !token.opensQuote && marks.at(-1)! < Mark.Stop;
        token.words.forEach((word, at) => {
          words.push(word);
          marks.push(Mark.None);
          forms.push(
            at === 0 && isInside ? token.form : token.form === token.words[0] && at > 0 ? word : undefined,
          );
        });
        [last, mayOpen, startsLine] = [token, token.hasColon, false];
      }
    }
    if (last) marks[words.length - 1] = last.mark;
    return {
      words,
      marks,
      forms,
      isPunctuated: words.length > 0 && signs * MOST_WORDS_FOR_A_SIGN >= words.length,
    };
  }

  private markBetween({ mark, sign, isShort }: Token, next: Token, endsLine: boolean): Mark {
    const goesOn = /^\p{Ll}/u.test(next.form);
    // A heading ends without a stop, and so does a line that is wrapped before a name.
    if (mark === Mark.None) return endsLine && !goesOn ? Mark.Stop : Mark.None;
    if (mark >= Mark.Stop && !endsLine && (goesOn || isShort)) return sign === "." ? Mark.None : Mark.Comma;
    if (!EXCLAMATION.test(sign)) tally(this.signs[mark], sign);
    return mark;
  }

  private readonly tokenOf = memoize((raw): Token => {
    const words = this.normalizer.tokensOf(raw).map((word) => this.casing.lower(word));
    const [opening, core, closing] = partsOfToken(raw);
    const [mark, sign] = markIn(closing.replace(/^\.(?=,)/, ""));
    const [first = ""] = words;
    const plain = /^\p{Lu}/u.test(core) ? this.casing.capitalized(first) : first;
    return {
      words,
      form: this.casing.lower(core) === first ? core : plain,
      mark,
      sign,
      isShort:
        sign === "." &&
        (/^\p{Lu}$/u.test(core) || this.normalizer.profile.abbreviations.includes(this.casing.lower(core))),
      opensQuote: /["“”„«»`]/u.test(core ? opening : closing),
      hasColon: closing.includes(":"),
    };
  });
}
