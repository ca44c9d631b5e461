import { z } from "zod";

const name = z.string().regex(/^[A-Za-z]\w*$/, "not a name of letters and digits");
/** What is written, as a pattern, and what is said, as a template. */
const rule = z.tuple([z.string(), z.string()]);

/** A profile's rules for reading text aloud. See docs/speech.md. */
export const speechSchema = z.strictObject({
  /** The CLDR locale whose rules spell numbers. */
  numbers: z.string().regex(/^[a-z]{2,3}(-\w+)*$/, "not a language tag"),
  /** Whether white space and accents are evened out first. Profiles that were stored without it keep their tokens. */
  evensOut: z.boolean().optional(),
  /** More of such rules, by name and in CLDR's syntax. */
  ruleSets: z.record(z.string().regex(/^[\w-]+$/), z.string()).default({}),
  terms: z.record(name, z.string()).default({}),
  tables: z.record(name, z.record(z.string(), z.string())).default({}),
  /** Patterns of the words beside a number that the rules must see as they are. */
  cues: z.array(z.string()).default([]),
  /** Patterns of the words that end a phrase. Short phrases repeat, and so are read faster. */
  closers: z.array(z.string()).default([]),
  /** Words without a digit that start a phrase. */
  triggers: z.array(z.string().min(1)).default([]),
  /** For `{case}`: the pattern of a word, its case, and perhaps a pattern that the word after it must fit. */
  cases: z
    .array(z.tuple([z.string(), z.string(), z.string().optional()]))
    .max(100)
    .default([]),
  /** The words that are passed over for the case. */
  passed: z.string().optional(),
  /** A group's rules are tried only on a phrase that has its pattern, which saves time. */
  rules: z.array(z.union([rule, z.strictObject({ if: z.string(), rules: z.array(rule) })])).default([]),
  /** What abbreviations stand for, whatever their neighbours. */
  expansions: z
    .record(z.string().regex(/^\S+$/, "not one word: use a rule for several"), z.string())
    .default({}),
});

export type Speech = z.infer<typeof speechSchema>;
