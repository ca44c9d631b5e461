import { existsSync } from "node:fs";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote, usageError } from "../../base/errors.js";
import { checkVersion, isTable, validate } from "../../base/json.js";
import { readJson } from "../../system/io/json.js";
import { packagePath } from "../../system/io/package.js";
import { PROFILE_VERSION, type Profile, profileSchema } from "./profile.js";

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
