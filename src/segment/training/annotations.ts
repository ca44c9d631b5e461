import type { Control } from "../../io/control.js";
import { inputError } from "../../io/errors.js";
import { type LineOptions, forEachLine } from "../../io/lines.js";
import type { Source } from "../../io/source.js";
import type { Normalizer } from "../../text/normalize.js";
import type { Spelling } from "../../text/spelling.js";
import { splitAtSpaces } from "../../text/symbols.js";

/** As a spreadsheet may save a line. */
const QUOTED_CELLS = /^"([^"\t]+)"\t"([^"\t]+)".*/;

/** A word with its right splits. */
export interface Annotation {
  word: string;
  analyses: string[][];
  /** For each analysis, its morphemes' names where the file has them, or else its morphs. */
  morphemes: string[][];
}

export interface Annotations {
  annotations: Annotation[];
  /** The lines with an analysis that does not spell its word. */
  skippedLines: number[];
}

/**
 * Reads `word m m, m m` (Morfessor), `word m:name m:name` (Morpho Challenge) or `word<TAB>m @@m` (SIGMORPHON).
 * Words are spelled as `normalizer` would, where that changes only their case or accents' encoding.
 */
export async function readAnnotations(
  source: Source,
  normalizer: Normalizer,
  options: Control & LineOptions,
): Promise<Annotations> {
  const result: Annotations = { annotations: [], skippedLines: [] };
  let file: string | undefined;
  await forEachLine(
    source,
    (text, place) => {
      file = place.file;
      if (text.startsWith("# ")) return;
      const [, word, rest] = /^(\S+)\s*([^\t]*)/.exec(text.normalize("NFC").replace(QUOTED_CELLS, "$1\t$2"))!;
      const all = rest.split(/,(?:\s+|$)/).map((analysis) => parseAnalysis(word, analysis));
      const valid = all.filter((analysis) => analysis !== undefined);
      if (valid.length < all.length) result.skippedLines.push(place.line);
      if (valid.length === 0) return;
      const [normal] = normalizer.tokensOf(word);
      const spelled = normal?.length === word.length ? normal : word;
      result.annotations.push({
        word: spelled,
        analyses: valid.map(({ morphs }) => cutAt(spelled, cutsOf(morphs))),
        morphemes: valid.map(({ names }) => names),
      });
    },
    options,
  );
  const { annotations, skippedLines } = result;
  if (annotations.length === 0)
    throw inputError("no line has an analysis that spells its word", 'Write "word<TAB>morph morph"', {
      file,
    });
  if (skippedLines.length) {
    const lines = `${skippedLines.slice(0, 20).join(", ")}${skippedLines.length > 20 ? ", ..." : ""}`;
    options.onNote?.(
      `${file}: analyses that do not spell their word were skipped on ${skippedLines.length} lines: ${lines}.`,
    );
  }
  return result;
}

function parseAnalysis(word: string, analysis: string): { morphs: string[]; names: string[] } | undefined {
  const fields = splitAtSpaces(analysis.replace(/(?<=\s)@@/g, ""));
  if (fields.join("") === word) return { morphs: fields, names: fields };
  // In the Challenge's format, `~` is a morpheme without letters or a letter without a morpheme.
  const pairs = fields.map((field) => /^((?:\\.|[^\\])+?):(.*)$/.exec(field)?.slice(1) ?? [field, field]);
  const morphs = pairs.map(([morph]) => morph.replace(/\\(.)/g, "$1")).filter((morph) => morph !== "~");
  return morphs.join("") === word
    ? { morphs, names: pairs.map(([, name]) => name).filter((name) => name !== "~") }
    : undefined;
}

/** The offsets at which one morph ends and the next starts. */
export function cutsOf(morphs: string[]): number[] {
  let end = 0;
  return morphs.slice(0, -1).map((morph) => (end += morph.length));
}

export function cutAt(word: string, cuts: number[]): string[] {
  return [0, ...cuts].map((start, at) => word.slice(start, cuts[at]));
}

/** Drops the cuts that fall inside a letter, which no segmenter may make. */
export function betweenLetters({ word, analyses, morphemes }: Annotation, spelling: Spelling): Annotation {
  const edges = new Set(spelling.edges(word));
  return {
    word,
    morphemes,
    analyses: analyses.map((morphs) =>
      cutAt(
        word,
        cutsOf(morphs).filter((cut) => edges.has(cut)),
      ),
    ),
  };
}
