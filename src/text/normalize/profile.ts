import { z } from "zod";
import { speechSchema } from "../speech/schema.js";
import { isPattern } from "../symbols.js";
import { isCharacterTable } from "./character-map.js";
import { FOLDING_NAMES } from "./foldings.js";

export const PROFILE_VERSION = 3;

const pattern = z.string().refine(isPattern, "not a valid regular expression");

function isLanguageTag(tag: string): boolean {
  try {
    return Intl.getCanonicalLocales(tag).length === 1;
  } catch {
    return false;
  }
}

const ruleSchema = z.strictObject({
  letters: z.string().min(1),
  phones: z.string(),
  /** What must come before and after the letters; `^` and `$` are the word's edges. */
  after: pattern.optional(),
  before: pattern.optional(),
});

/** Everything that morphlm knows about a language. See docs/text.md. */
export const profileSchema = z.strictObject({
  version: z.literal([1, 2, PROFILE_VERSION]),
  name: z.string(),
  verbatim: z.boolean().default(false),
  locale: z.string().refine(isLanguageTag, "not a language tag").optional(),
  casing: z.enum(["lower", "keep"]).default("lower"),
  /** For other tools' models: whether verbatim text goes through NFKC, and whether a grapheme cluster may be split. */
  compatibilityForms: z.boolean().optional(),
  splitsClusters: z.boolean().optional(),
  /** Whether HTML tags go and entities are decoded. Profiles of version 1 have no such step. */
  stripsHtml: z.boolean().optional(),
  /** For a SentencePiece model: its own normalization of verbatim text. */
  characterMap: z
    .strictObject({
      table: z.string().refine(isCharacterTable),
      kept: z.array(z.string().min(1)),
    })
    .optional(),
  /** For a Hugging Face tokenizer: what it does to verbatim text after that, in order. */
  foldings: z.array(z.enum(FOLDING_NAMES)).optional(),
  /** For translation: whether punctuation in verbatim text becomes words of its own. */
  splitsPunctuation: z.boolean().optional(),
  /** Whether a syllable that is no unit is split into its parts, and every syllable is pronounced by them. */
  spellsByParts: z.boolean().optional(),
  /** Whether a web or mail address is `<unk>`, and whether letters such as `ø` and `ß` fold into the alphabet. */
  dropsAddresses: z.boolean().optional(),
  foldsLetters: z.boolean().optional(),
  /** Patterns with their replacements, applied to each word once it is recased. */
  replacements: z.array(z.tuple([pattern, z.string()])).optional(),
  speech: speechSchema.optional(),
  /** The words that are said letter by letter, up to any ending, and the names of those letters. */
  acronyms: z.strictObject({ pattern, names: z.record(z.string(), z.string()).default({}) }).optional(),
  alphabet: z.string().min(1).optional(),
  innerPunctuation: z.string().default(""),
  letterGroups: z.array(z.string().min(2)).default([]),
  abbreviations: z.array(z.string()).default([]),
  symbols: z.record(z.string(), z.string()).default({}),
  digits: z
    .discriminatedUnion("rule", [
      z.strictObject({ rule: z.enum(["keep", "unknown"]) }),
      z.strictObject({
        rule: z.literal("spell"),
        language: z.string().regex(/^[a-z]{2,3}(-[A-Za-z]+)+$/),
        decimalSeparator: z.enum([",", "."]),
        corrections: z.array(z.tuple([pattern, z.string()])).default([]),
      }),
    ])
    .default({ rule: "keep" }),
  pronunciation: z.array(ruleSchema).optional(),
});

export type Profile = z.infer<typeof profileSchema>;
export type LetterRule = z.infer<typeof ruleSchema>;
