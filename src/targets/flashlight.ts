import { inputError } from "../io/errors.js";
import { type Lexicon, certain, isFiller } from "../lexicon/lexicon.js";
import { Spelling } from "../text/spelling.js";
import { UNKNOWN } from "../text/symbols.js";
import type { Target } from "./target.js";

// torchaudio's defaults.
const SEPARATOR = "|";
const BLANK = "-";

export const flashlight: Target = {
  // The acoustic model ends each word with the separator, so a unit must tell whether it ends one.
  markers: ["right", "both", "bpe", "hash"],
  order: 6,

  speller(profile, tokens) {
    const known = tokens && new Set(tokens.phones);
    if (tokens && !known!.has(SEPARATOR)) {
      throw inputError(
        `the tokens lack the word separator "${SEPARATOR}"`,
        "Give the list of a model that spells by letter",
        tokens,
      );
    }
    const spelling = new Spelling({ ...profile, alphabet: undefined, letterGroups: [] });
    const tokensOf = (letter: string): string[] => {
      if (letter === BLANK || letter === SEPARATOR) return [];
      const forms = [letter, letter.normalize("NFD")[0]].flatMap((form) => [
        form,
        form.toLocaleUpperCase(profile.locale),
        form.toLocaleLowerCase(profile.locale),
      ]);
      const token = known ? forms.find((form) => known.has(form)) : letter;
      return token !== undefined ? [token] : /[\p{L}\p{N}]/u.test(letter) ? [letter] : [];
    };
    return ({ morph, endsWord }) => {
      const letters = spelling.letters(morph).flatMap(tokensOf);
      return certain(letters.length ? letters.concat(endsWord ? SEPARATOR : []) : undefined);
    };
  },

  files({ lexicon, phones }) {
    const used = [...lexicon.values()]
      .filter((variants) => !isFiller(variants))
      .flatMap((variants) => variants.flatMap(({ phones }) => phones));
    return {
      "lexicon.txt": spellingLines(lexicon),
      "tokens.txt": phones?.phones ?? new Set([BLANK, SEPARATOR, ...used.sort()]),
    };
  },

  phonesFile: "tokens.txt",
  next: () =>
    'torchaudio.models.decoder.ctc_decoder(lexicon="lexicon.txt", tokens="tokens.txt", lm="lm.arpa")',
};

/** The decoder adds `<unk>` itself. A unit without letters is spelled as a pause. */
function* spellingLines(lexicon: Lexicon): Generator<string> {
  for (const [unit, variants] of lexicon) {
    if (unit === UNKNOWN) continue;
    for (const { phones } of variants) yield `${unit}\t${isFiller(variants) ? SEPARATOR : phones.join(" ")}`;
  }
}
