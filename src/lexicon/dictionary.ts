import { inputError } from "../io/errors.js";
import type { WorkOptions } from "../run/workspace.js";
import { Normalizer } from "../text/normalize.js";
import type { Profile } from "../text/profile.js";
import { Spelling } from "../text/spelling.js";
import { isTag } from "../text/symbols.js";
import { type AlignedWord, alignDictionary } from "./align.js";
import { readLexicon } from "./files.js";
import { G2p } from "./g2p.js";
import type { Lexicon } from "./lexicon.js";

/** A pronouncing dictionary of whole words, spelled as the profile spells them. The costly parts are made on first use. */
export class Dictionary {
  private alignment?: AlignedWord[];
  private model?: Promise<G2p>;
  /** Punctuation is a letter like any other here: the alignment finds that it has no sound. */
  private readonly spelling: Spelling;

  private constructor(
    readonly words: Lexicon,
    profile: Profile,
    private readonly file: string,
  ) {
    this.spelling = new Spelling({ ...profile, alphabet: undefined });
  }

  static async read(file: string, profile: Profile): Promise<Dictionary> {
    const normalizer = await Normalizer.of(profile);
    const words: Lexicon = new Map();
    for (const [entry, variants] of await readLexicon(file)) {
      const [word] = normalizer.tokensOf(entry);
      // An entry such as "a.m." or "'cause" is another word than what normalization leaves of it.
      if (word === undefined || isTag(word) || word.length !== entry.length) continue;
      words.set(word, [...(words.get(word) ?? []), ...variants]);
    }
    if (words.size === 0)
      throw inputError("the dictionary has no words of this language", "Check the path and --lang", { file });
    return new Dictionary(words, profile, file);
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
      throw inputError("no entry has at most two phones to a letter", "Check the format", {
        file: this.file,
      });
    return (this.model ??= G2p.train(this.aligned, options));
  }
}
