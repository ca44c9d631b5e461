import type { Control } from "../../../base/control.js";
import { note } from "../../../base/diagnostics.js";
import { inputError } from "../../../base/errors.js";
import { type LineOptions, forEachLine } from "../../../system/io/lines.js";
import { type Source, singleInput } from "../../../system/io/source.js";
import type { Normalizer } from "../../../text/normalize/normalize.js";
import type { Spelling } from "../../../text/normalize/spelling.js";
import { UNKNOWN, splitAtSpaces } from "../../../text/symbols.js";
import { columnNamed } from "../../../text/tables/headers.js";
import { cutAt, cutsOf } from "../cuts.js";

/** The first two cells of a row as a spreadsheet saves it. */
const CELLS = ["\t", ";", ","].map(
  (separator) => new RegExp(`^("[^"]*"|[^${separator}]*)${separator}("[^"]*"|[^${separator}]*)`),
);

/** A word with its right splits. */
export interface Annotation {
  word: string;
  analyses: string[][];
  /** For each analysis, its morphemes' names where the file has them, or else its morphs. */
  morphemes: string[][];
  /** For each analysis that has names: those of each morph. A name without letters goes with the morph before it. */
  labels?: (string[][] | undefined)[];
}

interface Annotations {
  annotations: Annotation[];
  /** The lines with an analysis that does not spell its word. */
  skippedLines: number[];
}

/**
 * Reads `word m m, m m` (Morfessor), `word m:name m:name` (Morpho Challenge) or `word<TAB>m @@m` (SIGMORPHON).
 * Words are spelled as `normalizer` would, where that keeps their length.
 */
export async function readAnnotations(
  source: Source,
  normalizer: Normalizer,
  options: Control & LineOptions,
): Promise<Annotations> {
  const result: Annotations = { annotations: [], skippedLines: [] };
  const input = await singleInput(source);
  const file = input.name;
  await forEachLine(
    input,
    (text, place) => {
      if (text.startsWith("# ")) return;
      const entry = parseEntry(text.normalize("NFC"));
      if (!entry && result.annotations.length === 0 && isHeader(text)) return;
      if (!entry || entry.hasSkipped) result.skippedLines.push(place.line);
      if (!entry) return;
      const { word, valid } = entry;
      const [normal] = normalizer.tokensOf(word);
      const spelled = normal?.length === word.length && normal !== UNKNOWN ? normal : word;
      result.annotations.push({
        word: spelled,
        analyses: valid.map(({ morphs }) => cutAt(spelled, cutsOf(morphs))),
        morphemes: valid.map(({ morphs, labels }) => labels?.flat() ?? morphs),
        ...(valid.some(({ labels }) => labels) && { labels: valid.map(({ labels }) => labels) }),
      });
    },
    options,
  );
  const { annotations, skippedLines } = result;
  if (annotations.length === 0)
    throw inputError(
      "empty-input",
      "no line has an analysis that spells its word",
      'Write "word<TAB>morph morph"',
      {
        file,
      },
    );
  if (skippedLines.length) {
    const lines = `${skippedLines.slice(0, 20).join(", ")}${skippedLines.length > 20 ? ", ..." : ""}`;
    options.onNote?.(
      note(
        "lines-skipped",
        `${file}: analyses that do not spell their word were skipped on ${skippedLines.length} lines: ${lines}`,
        "Mend those lines",
        { file, line: skippedLines[0] },
      ),
    );
  }
  return result;
}

function isHeader(text: string): boolean {
  return columnNamed(text.split(/[\t;,]/), "word") >= 0;
}

interface Analysis {
  morphs: string[];
  labels?: string[][];
}

/** An analysis must spell its word, so the ways to read a line can be tried in turn without guessing. */
function parseEntry(text: string): { word: string; valid: Analysis[]; hasSkipped: boolean } | undefined {
  for (const [word, rest] of readingsOf(text)) {
    const all = rest.split(/,(?:\s+|$)/).map((analysis) => parseAnalysis(word, analysis));
    const valid = all.filter((analysis) => analysis !== undefined);
    if (word && valid.length > 0) return { word, valid, hasSkipped: valid.length < all.length };
  }
  return undefined;
}

function* readingsOf(text: string): Generator<[word: string, analyses: string]> {
  const [, word, rest] = /^(\S+)\s*([^\t]*)/.exec(text)!;
  const rows = CELLS.flatMap((pattern) => {
    const cells = pattern.exec(text)?.slice(1);
    return cells ? [cells.map((cell) => cell.replace(/^"(.*)"$/, "$1").trim())] : [];
  });
  // A quoted word would otherwise be spelled by its quoted analysis, quotes and all.
  if (!/^"[^"]+"$/.test(word) || !text.includes("\t")) yield [word, rest];
  for (const [first, second] of rows) {
    yield [first, second];
    yield [second, first];
  }
}

function parseAnalysis(word: string, analysis: string): Analysis | undefined {
  const fields = splitAtSpaces(analysis.replace(/(?<=\s)@@/g, ""));
  if (fields.join("") === word) return { morphs: fields };
  // In the Challenge's format, `~` is a morpheme without letters or a letter without a morpheme.
  const pairs = fields.map((field) => /^((?:\\.|[^\\])+?):(.*)$/.exec(field)?.slice(1) ?? [field, field]);
  const morphs = pairs.map(([morph]) => morph.replace(/\\(.)/g, "$1")).filter((morph) => morph !== "~");
  if (morphs.length === 0 || morphs.join("") !== word) return undefined;
  const labels = morphs.map((): string[] => []);
  let at = -1;
  for (const [morph, name] of pairs) {
    if (morph !== "~") at++;
    if (name !== "~" && name !== "") labels[Math.max(at, 0)].push(name);
  }
  return { morphs, labels };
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
