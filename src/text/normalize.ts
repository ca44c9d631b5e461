import { CharacterMap } from "./character-map.js";
import { FOLDINGS, type Folding } from "./foldings.js";
import { type NumberSpeller, loadNumberSpeller } from "./numbers.js";
import type { Profile } from "./profile.js";
import type { WordRule } from "./word-rule.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN, isTag, splitAtSpaces } from "./symbols.js";

const CHANGES = [
  "lowercased",
  "punctuationRemoved",
  "charactersReplaced",
  "numbersSpelled",
  "symbolsSpelled",
  "tagsKept",
  "unknownLetters",
  "unknownNumbers",
  "unknownSymbols",
] as const;
type Change = (typeof CHANGES)[number];

/** How many of the input's space-separated words each kind of change touched. */
export type ChangeCounts = Record<Change, number>;

const BIT = Object.fromEntries(CHANGES.map((change, index) => [change, 1 << index])) as ChangeCounts;

/** A histogram over the values of `Normalizer.changes`. */
export function emptyChangeHistogram(): Float64Array {
  return new Float64Array(1 << CHANGES.length);
}

export function countChanges(...histograms: Iterable<number>[]): ChangeCounts {
  const counts = Object.fromEntries(CHANGES.map((change) => [change, 0])) as ChangeCounts;
  for (const histogram of histograms) {
    [...histogram].forEach((times, bits) => {
      for (const change of CHANGES) if (bits & BIT[change]) counts[change] += times;
    });
  }
  return counts;
}

/** Symbols that are read aloud, so that dropping one would make neighbours of words that are none. */
const SPOKEN_SYMBOLS = "§%‰&°\\p{Sc}";
const LOOKALIKES: [RegExp, string][] = [
  [/[\u00ad\u2060\u200e\u200f\u202a-\u202e\u2066-\u2069]/g, ""], // soft hyphen, word joiner, direction marks
  [/[’ʼ´]/g, "'"],
  [/[\u2010\u2011]/g, "-"],
];

const NO_FOLDINGS: Folding[] = [];

/** Turns raw text into the words of a profile. Every rule looks at one space-separated word, so results can be cached. */
export class Normalizer implements WordRule {
  readonly opening = [];
  /** What the last call of `tokensOf` changed, one bit for each kind. */
  changes = 0;
  private readonly clean: RegExp;
  private readonly nearlyClean: RegExp;
  private readonly piece: RegExp;
  private readonly symbol: RegExp;
  private readonly outsideAlphabet?: RegExp;
  private readonly characterMap?: CharacterMap;

  private constructor(
    readonly profile: Profile,
    private readonly spellNumbers: NumberSpeller | undefined,
    private readonly keepsWords: boolean,
  ) {
    this.characterMap = profile.characterMap && new CharacterMap(profile.characterMap);
    const inner = classOf(profile.innerPunctuation);
    const symbols = SPOKEN_SYMBOLS + classOf(Object.keys(profile.symbols).join(""));
    const letters = profile.alphabet ? classOf(profile.alphabet) : "a-zß-öø-ÿ";
    const run = "[\\p{L}\\p{Nd}][\\p{L}\\p{M}\\p{Nd}\\u200c\\u200d]*";
    this.clean = new RegExp(`^[${letters}]+$`, "u");
    this.nearlyClean = new RegExp(`^["(]?([${letters}]+)[.,!?;")]*$`, "u");
    this.piece = new RegExp(`${run}(?:(?:[${inner}]|(?<=\\d)[.,](?=\\d))${run})*|[${symbols}]`, "gu");
    this.symbol = new RegExp(`^[${symbols}]$`, "u");
    if (profile.alphabet) {
      const capitals =
        profile.casing === "keep" ? classOf(profile.alphabet.toLocaleUpperCase(profile.locale)) : "";
      const digits = profile.digits.rule === "keep" ? "\\d.," : "";
      this.outsideAlphabet = new RegExp(`[^${letters}${capitals}${inner}${digits}]`, "gu");
    }
  }

  /** With `keepsWords`, what the profile cannot spell stays as it is and does not become `<unk>`. */
  static async of(profile: Profile, { keepsWords = false } = {}): Promise<Normalizer> {
    return new Normalizer(profile, await loadNumberSpeller(profile), keepsWords);
  }

  tokensOf(text: string): string[] {
    this.changes = 0;
    const { foldings = NO_FOLDINGS } = this.profile;
    if (this.characterMap || foldings.length > 0)
      return splitAtSpaces(
        foldings.reduce((folded, name) => FOLDINGS[name](folded), this.characterMap?.apply(text) ?? text),
      );
    if (this.profile.verbatim)
      return splitAtSpaces(this.profile.compatibilityForms ? this.recase(text.normalize("NFKC")) : text);
    if (this.clean.test(text)) return [text];
    // Most other words have only a capital or a comma to lose.
    const recased = this.recase(text);
    const word = this.nearlyClean.exec(recased)?.[1];
    if (word !== undefined) {
      this.changes =
        (recased === text ? 0 : BIT.lowercased) | (word === recased ? 0 : BIT.punctuationRemoved);
      return [word];
    }
    return splitAtSpaces(text).flatMap((raw) => this.wordsOfRaw(raw));
  }

  private wordsOfRaw(raw: string): string[] {
    const bare = raw.replace(/(?<=[\]>])[.,!?;:]+$/, "");
    if ([SENTENCE_START, SENTENCE_END].includes(bare.toLowerCase()))
      return this.note("punctuationRemoved", []);
    if (isTag(bare)) return this.note("tagsKept", [bare.toLowerCase() === UNKNOWN ? UNKNOWN : bare]);

    const plain = LOOKALIKES.reduce((text, [odd, usual]) => text.replace(odd, usual), raw).normalize("NFC");
    if (plain !== raw) this.note("charactersReplaced", null);
    let text = this.recase(plain).normalize("NFC");
    if (text !== plain) this.note("lowercased", null);
    if (this.spellNumbers && /\d/.test(text)) text = this.note("numbersSpelled", this.spellNumbers(text));

    const pieces = text.match(this.piece) ?? [];
    if (pieces.join("") !== text.replaceAll(" ", "")) this.note("punctuationRemoved", null);
    return pieces.flatMap((piece) =>
      this.symbol.test(piece) ? this.readSymbol(piece) : this.keepWord(piece),
    );
  }

  private recase(text: string): string {
    const { casing, locale } = this.profile;
    if (casing === "keep") return text;
    // Only dotted and dotless i differ between languages, and the locale-aware call is far slower.
    if (!/[IİJĮÌÍĨ]/.test(text)) return text.toLowerCase();
    return locale && /^(tr|az|lt)\b/.test(locale)
      ? text.toLocaleLowerCase(locale)
      : text.replaceAll("İ", "i").toLowerCase();
  }

  private readSymbol(symbol: string): string[] {
    const { symbols, alphabet } = this.profile;
    if (Object.hasOwn(symbols, symbol)) return this.note("symbolsSpelled", splitAtSpaces(symbols[symbol]));
    return alphabet ? [this.unknown("unknownSymbols", symbol)] : [symbol];
  }

  private keepWord(word: string): string {
    if (this.profile.digits.rule !== "keep" && /\p{Nd}/u.test(word))
      return this.unknown("unknownNumbers", word);
    const outside = this.outsideAlphabet;
    if (!outside || word.search(outside) < 0) return word;
    // A foreign accent comes off, and a ligature comes apart.
    const plain = word.replace(outside, (letter) => letter.normalize("NFKD").replace(/\p{M}/gu, ""));
    return plain.search(outside) < 0
      ? this.note("charactersReplaced", plain)
      : this.unknown("unknownLetters", word);
  }

  private unknown(change: Change, word: string): string {
    return this.keepsWords ? word : this.note(change, UNKNOWN);
  }

  private note<Result>(change: Change, result: Result): Result {
    this.changes |= BIT[change];
    return result;
  }
}

/** Escapes text for use inside a regular expression's character class. */
function classOf(characters: string): string {
  return characters.replace(/[\\\][^-]/g, "\\$&");
}
