import { expanderFor } from "../speech/expansions.js";
import type { NumberRules } from "../speech/number-rules.js";
import { PhraseReader } from "../speech/phrases.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN, isAddress, isTag, splitAtSpaces } from "../symbols.js";
import { CharacterMap } from "./character-map.js";
import { FOLDINGS, type Folding } from "./foldings.js";
import { type NumberSpeller, loadNumberSpeller } from "./numbers.js";
import type { Profile } from "./profile.js";
import { splitPunctuation } from "./punctuation.js";
import type { WordRule } from "./word-rule.js";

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
  "abbreviationsExpanded",
  "unknownAddresses",
] as const;
export type Change = (typeof CHANGES)[number];

/** How many of the input's space-separated words each kind of change touched. */
export type ChangeCounts = Record<Change, number>;

const BIT = Object.fromEntries(CHANGES.map((change, index) => [change, 1 << index])) as ChangeCounts;

/** The kinds in a value of `Normalizer.changes`. */
export function changesIn(bits: number): Change[] {
  return CHANGES.filter((change) => bits & BIT[change]);
}

/** A histogram over the values of `Normalizer.changes`. */
export function emptyChangeHistogram(): Float64Array {
  return new Float64Array(1 << CHANGES.length);
}

export function countChanges(...histograms: Iterable<number>[]): ChangeCounts {
  const counts = Object.fromEntries(CHANGES.map((change) => [change, 0])) as ChangeCounts;
  for (const histogram of histograms) {
    [...histogram].forEach((times, bits) => {
      for (const change of times ? changesIn(bits) : []) counts[change] += times;
    });
  }
  return counts;
}

/** Symbols that are read aloud, so that dropping one would make neighbours of words that are none. */
const SPOKEN_SYMBOLS = "§%‰&°\\p{Sc}";
const LOOKALIKES: [RegExp, string][] = [
  [/[\u00ad\u2060\u200e\u200f\u202a-\u202e\u2066-\u2069]/g, ""], // soft hyphen, word joiner, direction marks
  [/[\u2010\u2011]/g, "-"],
];

const APOSTROPHES = /[’ʼ´]/g;
/** The letter `ʼ` is a glottal stop, which must not be dropped as a quote. */
const APOSTROPHES_BUT_AT_EDGES = /[’´]|(?<=[\p{L}\p{M}])ʼ(?=\p{L})/gu;
/** Those of Ethiopic, Tamil and Chinese that are no digits. */
const OTHER_NUMERALS = "\\u1369-\\u137c\\u0bf0-\\u0bf2\\u3007";
/** What a word must have for the rules of speech to see it. */
const SPOKEN = new RegExp(`[\\p{N}${SPOKEN_SYMBOLS}]`, "u");
/** Latin letters that Unicode does not take apart. */
const STRUCK_LETTERS: Record<string, string> = {
  ...{
    ø: "o",
    æ: "ae",
    œ: "oe",
    ß: "ss",
    ł: "l",
    đ: "d",
    ð: "d",
    þ: "th",
    ħ: "h",
    ŧ: "t",
    ı: "i",
    ŋ: "ng",
    ə: "e",
  },
  ...{ Ø: "O", Æ: "Ae", Œ: "Oe", Ł: "L", Đ: "D", Ð: "D", Þ: "Th" },
};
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
  private readonly lookalikes: [RegExp, string][];
  private readonly replacements: [RegExp, string][];
  private readonly replaced?: RegExp;
  private readonly expand?: (word: string) => string | undefined;
  private reader?: PhraseReader;

  private constructor(
    readonly profile: Profile,
    private readonly spellNumbers: NumberSpeller | undefined,
    private readonly keepsWords: boolean,
  ) {
    this.characterMap = profile.characterMap && new CharacterMap(profile.characterMap);
    this.replacements = (profile.replacements ?? []).map(([source, text]) => [
      new RegExp(source, "gu"),
      text,
    ]);
    this.replaced =
      profile.replacements && new RegExp(profile.replacements.map(([source]) => source).join("|"), "u");
    this.expand = profile.speech && expanderFor(profile.speech.expansions);
    const inner = classOf(profile.innerPunctuation);
    const symbols = SPOKEN_SYMBOLS + classOf(Object.keys(profile.symbols).join(""));
    const letters = profile.alphabet ? classOf(profile.alphabet) : "a-zß-öø-ÿ";
    const isForAnyScript = profile.spellsByParts;
    const digits = isForAnyScript ? `\\p{Nd}${OTHER_NUMERALS}` : "\\p{Nd}";
    const run = `[\\p{L}${digits}][\\p{L}\\p{M}${digits}\\u200c\\u200d]*`;
    this.lookalikes = [...LOOKALIKES, [isForAnyScript ? APOSTROPHES_BUT_AT_EDGES : APOSTROPHES, "'"]];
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

  /** Reads the phrases of a line aloud, as the stream of a corpus does before it hands on each word. */
  phrased(line: string): string {
    return this.phrases?.rewriteLine(line) ?? line;
  }

  /** The rules by which it spells numbers, if it does. */
  get numberRules(): NumberRules | undefined {
    return this.phrases?.speaker.numbers;
  }

  /** The words of a whole line, with its phrases read aloud. */
  wordsOfLine(line: string): string[] {
    return splitAtSpaces(this.phrased(line)).flatMap((word) => this.tokensOf(word));
  }

  tokensOf(text: string): string[] {
    this.changes = 0;
    const { foldings = NO_FOLDINGS } = this.profile;
    if (this.characterMap || foldings.length > 0)
      return splitAtSpaces(
        foldings.reduce((folded, name) => FOLDINGS[name](folded), this.characterMap?.apply(text) ?? text),
      );
    if (this.profile.splitsPunctuation) return splitAtSpaces(text).flatMap(splitPunctuation);
    if (this.profile.verbatim)
      return splitAtSpaces(this.profile.compatibilityForms ? this.recase(text.normalize("NFKC")) : text);
    const expanded = this.expand?.(text);
    if (expanded !== undefined)
      return this.note(
        "abbreviationsExpanded",
        splitAtSpaces(expanded).flatMap((raw) => this.wordsOfRaw(raw)),
      );
    if (this.clean.test(text) && !this.replaced?.test(text)) return [text];
    // Most other words have only a capital or a comma to lose.
    const recased = this.recase(text);
    const word = this.nearlyClean.exec(recased)?.[1];
    if (word !== undefined && !this.replaced?.test(word)) {
      this.changes =
        (recased === text ? 0 : BIT.lowercased) | (word === recased ? 0 : BIT.punctuationRemoved);
      return [word];
    }
    return splitAtSpaces(text).flatMap((raw) => this.wordsOfRaw(raw));
  }

  private get phrases(): PhraseReader | undefined {
    const { speech, name, verbatim } = this.profile;
    return speech && !verbatim ? (this.reader ??= new PhraseReader(speech, name)) : undefined;
  }

  private wordsOfRaw(raw: string): string[] {
    const bare = raw.replace(/(?<=[\]>])[.,!?;:]+$/, "");
    if ([SENTENCE_START, SENTENCE_END].includes(bare.toLowerCase()))
      return this.note("punctuationRemoved", []);
    if (isTag(bare)) return this.note("tagsKept", [bare.toLowerCase() === UNKNOWN ? UNKNOWN : bare]);

    if (this.profile.dropsAddresses && isAddress(raw))
      return [this.unknown("unknownAddresses", this.recase(raw))];

    const plain = this.lookalikes
      .reduce((text, [odd, usual]) => text.replace(odd, usual), raw)
      .normalize("NFC");
    if (plain !== raw) this.note("charactersReplaced", null);
    const spoken = this.profile.speech && SPOKEN.test(plain) ? this.phrases!.speaker.speak(plain) : plain;
    if (spoken !== plain) this.note(/\p{N}/u.test(plain) ? "numbersSpelled" : "symbolsSpelled", null);
    const recased = this.recase(spoken).normalize("NFC");
    if (recased !== spoken) this.note("lowercased", null);
    let text = this.replacements.reduce((text, [odd, usual]) => text.replace(odd, usual), recased);
    if (text !== recased) this.note("charactersReplaced", null);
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
    const { symbols, alphabet, version } = this.profile;
    // The neutral profile keeps some signs as they are, which one that adds an alphabet to it cannot.
    const isUnspoken = alphabet && version > 1 && symbols[symbol] === symbol && !alphabet.includes(symbol);
    if (Object.hasOwn(symbols, symbol) && !isUnspoken)
      return this.note("symbolsSpelled", splitAtSpaces(symbols[symbol]));
    return alphabet ? [this.unknown("unknownSymbols", symbol)] : [symbol];
  }

  private keepWord(word: string): string {
    if (this.profile.digits.rule !== "keep" && /\p{Nd}/u.test(word))
      return this.unknown("unknownNumbers", word);
    const outside = this.outsideAlphabet;
    if (!outside || word.search(outside) < 0) return word;
    // A foreign accent comes off, and a ligature comes apart.
    const plain = word.replace(outside, (letter) => {
      const bare = letter.normalize("NFKD").replace(/\p{M}/gu, "");
      return (this.profile.foldsLetters && STRUCK_LETTERS[bare]) || bare;
    });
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
