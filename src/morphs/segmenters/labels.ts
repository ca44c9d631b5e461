/** What morphs stand for, by a table of the labels that they had in annotations (Kohonen et al. 2010). */
import { compareText, tally } from "../../base/math/arrays.js";
import type { Annotation } from "./training/annotations.js";

/** `labels` are separated by spaces, and empty for a morph that stands for nothing. */
export type LabelRow = [morph: string, labels: string, count: number];

export type MorphClass = "prefix" | "stem" | "ending" | "other";

/** By the conventions of Morpho Challenge: `+INE`, `kin_CLI` and `ness_s` are endings, and `epä_PFX` and `un_p` prefixes. */
export function classOf(label: string | undefined): MorphClass {
  if (label === undefined || !/[\p{L}\d]/u.test(label)) return "other";
  return /^\+|_(CLI|s)$/.test(label) ? "ending" : /_(PFX|p)$/.test(label) ? "prefix" : "stem";
}

/** Adds to the `earlier` rows. A word's analyses share its count. */
export function learnLabels(annotations: Annotation[], earlier: LabelRow[] = []): LabelRow[] | undefined {
  const counts = new Map(earlier.map(([morph, labels, count]) => [`${morph}\t${labels}`, count]));
  for (const { analyses, labels = [] } of annotations)
    for (const [analysis, morphs] of labels.entries())
      morphs?.forEach((own, at) =>
        tally(counts, `${analyses[analysis][at]}\t${own.join(" ")}`, 1 / analyses.length),
      );
  const rows = [...counts].sort(([a], [b]) => compareText(a, b));
  return rows.length === 0
    ? undefined
    : rows.map(([key, count]) => [...(key.split("\t") as [string, string]), Number(count.toPrecision(4))]);
}

/** Gives each morph its commonest labels, but a word's first never an ending's. An unseen morph stands for itself. */
export function labellerOf(rows: LabelRow[]): (morphs: string[]) => string[] {
  const totals = new Map<string, number>();
  for (const [, labels, count] of rows) tally(totals, labels, count);
  const [first, later] = [new Map<string, string[]>(), new Map<string, string[]>()];
  // The last to be set wins, and of equal counts that is the commoner label.
  for (const [morph, text] of rows.toSorted((a, b) => a[2] - b[2] || totals.get(a[1])! - totals.get(b[1])!)) {
    const labels = text.split(" ").filter(Boolean);
    later.set(morph, labels);
    if (labels.length > 0 && classOf(labels[0]) !== "ending") first.set(morph, labels);
  }
  // A profile ties a hyphen or a colon to the morph after it, and annotations need not.
  const afterMark = (morph: string): string[] | undefined => later.get(morph.replace(/^\p{P}/u, ""));
  return (morphs) =>
    morphs.flatMap(
      (morph, at) => (at === 0 ? first.get(morph) : (later.get(morph) ?? afterMark(morph))) ?? morph,
    );
}
