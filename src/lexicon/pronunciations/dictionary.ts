import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import type { WorkOptions } from "../../system/workspace/workspace.js";
import { Normalizer } from "../../text/normalize/normalize.js";
import type { Profile } from "../../text/normalize/profile.js";
import { Spelling } from "../../text/normalize/spelling.js";
import { isTag } from "../../text/symbols.js";
import { shareOf } from "../../text/tables/rows.js";
import { type AlignedWord, alignDictionary } from "./align.js";
import { readLexicon } from "./files.js";
import { fitPhones } from "./fit-phones.js";
import { G2p } from "./g2p.js";
import type { IpaOptions } from "./ipa.js";
import { type Lexicon, type Pronunciation, mapPhones, phonesOf } from "./lexicon.js";

/** A pronouncing dictionary of whole words, spelled as the profile spells them. The costly parts are made on first use. */
export class Dictionary {
  private alignment?: AlignedWord[];
  private model?: Promise<G2p>;
  private folded?: Lexicon;
  /** Punctuation is a letter like any other here: the alignment finds that it has no sound. */
  private readonly spelling: Spelling;

  private constructor(
    readonly words: Lexicon,
    private readonly profile: Profile,
    private readonly file: string,
  ) {
    this.spelling = new Spelling({ ...profile, alphabet: undefined });
  }

  static async read(file: string, profile: Profile, options: IpaOptions = {}): Promise<Dictionary> {
    const normalizer = await Normalizer.of(profile);
    const listed = await readLexicon(file, { ...options, ofWords: true });
    const words = respelled(listed, (given) => {
      const entry = given.normalize("NFC");
      const [word] = normalizer.tokensOf(entry);
      // An entry such as "a.m.", "'cause" or "new york" is another word than what normalization leaves of it.
      return word === undefined || isTag(word) || word.length !== entry.length ? undefined : word;
    });
    if (words.size === 0) {
      const [first] = listed.keys();
      throw inputError(
        "empty-input",
        `the dictionary has no words of this language${first ? `: its first is read as ${quote(first)}` : ""}`,
        "Write \"word p h o n e s\" on each line, and check the path and 'lang'",
        { file },
      );
    }
    return new Dictionary(
      fitPhones(plainPhones(words, file, options), file, options.inventory ?? [], options),
      profile,
      file,
    );
  }

  /** In any case, if it is not listed as it is. */
  find(word: string): Pronunciation[] | undefined {
    const { words, profile } = this;
    const key = foldCase(word, profile);
    const found = words.get(word) ?? words.get(key);
    if (found) return found;
    this.folded ??= respelled(words, (listed) =>
      foldCase(listed, profile) === listed ? undefined : foldCase(listed, profile),
    );
    return this.folded.get(key);
  }

  /** Words split into a model's morphs only if both are in capitals, or neither is. */
  inCaseOf(morphs: string[]): Dictionary {
    const { words, profile, file } = this;
    const [wanted, own] = [morphs.filter((morph) => !isTag(morph)), [...words.keys()]].map(caseOf);
    if (wanted === own || (wanted === "mixed" && own !== "upper")) return this;
    const recase = (word: string): string =>
      wanted === "upper" ? word.toLocaleUpperCase(profile.locale) : foldCase(word, profile);
    return new Dictionary(respelled(words, recase), profile, file);
  }

  lettersOf(text: string): string[] {
    return this.spelling.letters(text);
  }

  /** The pronunciations of a word are neighbours, in the dictionary's order. */
  get aligned(): AlignedWord[] {
    return (this.alignment ??= alignDictionary(
      [...this.words].flatMap(([word, variants]) =>
        variants.map(({ phones }) => ({ word, letters: this.lettersOf(word), phones })),
      ),
    ));
  }

  g2p(options: WorkOptions): Promise<G2p> {
    if (this.aligned.length === 0)
      throw inputError("empty-input", "no entry has at most two phones to a letter", "Check the format", {
        file: this.file,
      });
    return (this.model ??= G2p.train(this.aligned, options));
  }
}

export function foldCase(word: string, { locale }: Profile): string {
  return (/[Iİ]/.test(word) ? word.toLocaleLowerCase(locale) : word.toLowerCase()).normalize("NFC");
}

function caseOf(words: string[]): "upper" | "lower" | "mixed" {
  if (!words.some((word) => /\p{Lu}/u.test(word))) return "lower";
  return shareOf(words, (word) => /\p{Ll}/u.test(word)) < 0.01 ? "upper" : "mixed";
}

/** Words that come to be spelled alike share their pronunciations. */
function respelled(lexicon: Lexicon, spell: (word: string) => string | undefined): Lexicon {
  const words: Lexicon = new Map();
  for (const [entry, variants] of lexicon) {
    const word = spell(entry);
    if (word !== undefined) words.set(word, words.get(word)?.concat(variants) ?? variants);
  }
  return words;
}

/** A triphone such as `k-a+t` names its neighbours, and a morph has others in each word. */
function plainPhones(words: Lexicon, file: string, { onNote }: Control): Lexicon {
  const triphone = /^[^-+]+-([^-+]+)\+[^-+]+$/;
  const used = [...phonesOf(words)];
  const areTriphones = shareOf(used, (phone) => triphone.test(phone)) > 0.5;
  if (areTriphones)
    onNote?.(
      note(
        "phones-changed",
        `${file}: its triphones are read as their middle phones`,
        "Give a dictionary of plain phones to choose others",
        { file },
      ),
    );
  else if (used.every((phone) => phone === phone.normalize("NFC"))) return words;
  return mapPhones(words, (phone) => (areTriphones ? phone.replace(triphone, "$1") : phone).normalize("NFC"));
}
