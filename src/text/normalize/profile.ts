import { existsSync } from "node:fs";
import { z } from "zod";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote, usageError } from "../../base/errors.js";
import { checkVersion, isTable, readJson, validate } from "../../system/io/json.js";
import { packagePath } from "../../system/io/package.js";
import { speechSchema } from "../speech/schema.js";
import { isPattern } from "../symbols.js";
import { isCharacterTable } from "./character-map.js";
import { FOLDING_NAMES } from "./foldings.js";

const PROFILE_VERSION = 2;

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
  version: z.literal([1, PROFILE_VERSION]),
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
      table: z.string().refine((table) => isCharacterTable(Buffer.from(table, "base64"))),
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

/** Whether `--lang` gives a path, and not a language's code. */
export function isProfileFile(lang: unknown): boolean {
  return typeof lang === "string" && /[./\\]/.test(lang);
}

export interface ProfileChoice extends Control {
  lang?: string;
  verbatim?: boolean;
  splitPunctuation?: boolean;
}

/** The profile for a language code or a profile file; the neutral one when neither is given. */
export async function loadProfile({
  lang,
  verbatim,
  splitPunctuation,
  onNote,
}: ProfileChoice): Promise<Profile> {
  if (verbatim) {
    const { abbreviations } = await loadProfile({ lang });
    const own = splitPunctuation ? { version: 2, splitsPunctuation: true } : { version: 1 };
    return profileSchema.parse({ ...own, name: "verbatim", verbatim, casing: "keep", abbreviations });
  }
  if (splitPunctuation)
    throw usageError(
      "unused-option",
      "'splitPunctuation' is for text that keeps its punctuation",
      "Give 'verbatim' too",
    );
  if (lang === undefined) return readProfile(shippedProfile("neutral"));
  if (isProfileFile(lang)) return readOwnProfile(lang);
  const code = lang.toLowerCase().split(/[-_]/)[0];
  if (existsSync(shippedProfile(code))) return readProfile(shippedProfile(code));
  const names = new Intl.DisplayNames("en", { type: "language", fallback: "none" });
  // Most small languages have a code of three letters, and no name in CLDR.
  if (!/^[a-z]{2,3}$/.test(code) || (code.length === 2 && names.of(code) === undefined)) {
    throw usageError(
      "invalid-option",
      `'lang' ${quote(lang)} is not a language code`,
      "Give a code such as fi, or a profile's path",
    );
  }
  const [canonical] = Intl.getCanonicalLocales(code);
  if (existsSync(shippedProfile(canonical))) return readProfile(shippedProfile(canonical));
  const { speechOfLanguage } = await import("../speech/any-language.js");
  const speech = speechOfLanguage([canonical, ...lang.split(/[-_]/).slice(1)].map(inUsualCase).join("-"));
  const numbers = speech ? "numbers are spelled by CLDR's rules" : "digits are kept";
  onNote?.(
    note(
      "no-profile",
      `${names.of(code) ?? quote(code)} has no profile of its own, so the neutral one is used: ${numbers}, and each letter is a phone in the lexicon`,
      "Give 'lang' a profile file for rules of its own",
    ),
  );
  const spellings = (await readJson(packagePath("configs", "spellings.json"), "spellings")) as Record<
    string,
    Profile["replacements"]
  >;
  const neutral = await loadProfile({});
  const replacements = [...(neutral.replacements ?? []), ...(spellings[canonical] ?? [])];
  return { ...neutral, locale: code, speech, replacements };
}

/** As in `zh-Hant` and `pt-PT`. */
function inUsualCase(subtag: string, at: number): string {
  return at === 0
    ? subtag
    : subtag.length === 4
      ? subtag[0].toUpperCase() + subtag.slice(1).toLowerCase()
      : subtag.toUpperCase();
}

function shippedProfile(name: string): string {
  return packagePath("configs", "profiles", `${name}.json`);
}

async function readProfile(path: string): Promise<Profile> {
  const content = await readJson(path, "a language profile");
  checkVersion(content, PROFILE_VERSION, path);
  return validate(
    profileSchema,
    await withBase(content, path),
    path,
    "Compare it with the profiles in configs/profiles",
  );
}

/** A fault in a user's rules should show before any text is read. */
async function readOwnProfile(path: string): Promise<Profile> {
  const profile = await readProfile(path);
  if (profile.speech) new (await import("../speech/speaker.js")).Speaker(profile.speech, path);
  return profile;
}

/** A profile that `extends` one of ours has that one's keys under its own. Its symbols and tables add, and its rules come first. */
async function withBase(content: unknown, path: string): Promise<unknown> {
  if (!isTable(content) || content.extends === undefined) return content;
  const { extends: lang, ...own } = content;
  if (typeof lang !== "string" || !/^[\w-]+$/.test(lang))
    throw inputError(
      "invalid-json",
      '"extends" is not a language code',
      'Write one such as "fi", or "neutral"',
      {
        file: path,
      },
    );
  const base = await loadProfile({ lang });
  const speech = merged(base.speech, own.speech);
  return { ...base, ...own, symbols: merged(base.symbols, own.symbols), speech };
}

function merged(base: unknown, own: unknown): unknown {
  if (Array.isArray(base) && Array.isArray(own)) return [...own, ...base];
  if (!isTable(base) || !isTable(own)) return own ?? base;
  return {
    ...base,
    ...Object.fromEntries(Object.entries(own).map(([key, value]) => [key, merged(base[key], value)])),
  };
}
