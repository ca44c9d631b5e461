import { existsSync } from "node:fs";
import { z } from "zod";
import type { Control } from "../io/control.js";
import { quote, usageError } from "../io/errors.js";
import { checkVersion, readJson, validate } from "../io/json.js";
import { packagePath } from "../io/package.js";
import { isCharacterTable } from "./character-map.js";
import { FOLDING_NAMES } from "./foldings.js";
import { isPattern } from "./symbols.js";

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

export interface ProfileChoice extends Control {
  lang?: string;
  verbatim?: boolean;
}

/** The profile for a language code or a profile file; the neutral one when neither is given. */
export async function loadProfile({ lang, verbatim, onNote }: ProfileChoice): Promise<Profile> {
  if (verbatim) {
    const { abbreviations } = await loadProfile({ lang });
    return profileSchema.parse({ version: 1, name: "verbatim", verbatim, casing: "keep", abbreviations });
  }
  if (lang === undefined) return readProfile(shippedProfile("neutral"));
  if (/[./\\]/.test(lang)) return readProfile(lang);
  const code = lang.toLowerCase().split(/[-_]/)[0];
  if (existsSync(shippedProfile(code))) return readProfile(shippedProfile(code));
  const names = new Intl.DisplayNames("en", { type: "language", fallback: "none" });
  if (!/^[a-z]{2,3}$/.test(code) || names.of(code) === undefined) {
    throw usageError(
      `--lang ${quote(lang)} is not a language code`,
      "Give a code such as fi, or a profile's path",
    );
  }
  const [canonical] = Intl.getCanonicalLocales(code);
  if (existsSync(shippedProfile(canonical))) return readProfile(shippedProfile(canonical));
  onNote?.(
    `${names.of(code)} has no profile of its own, so the neutral one is used: units are pronounced by letter.`,
  );
  return { ...(await loadProfile({})), locale: code };
}

function shippedProfile(name: string): string {
  return packagePath("configs", "profiles", `${name}.json`);
}

async function readProfile(path: string): Promise<Profile> {
  const content = await readJson(path, "a language profile");
  checkVersion(content, PROFILE_VERSION, path);
  return validate(profileSchema, content, path, "Compare it with the profiles in configs/profiles");
}
