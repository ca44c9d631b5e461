/** Cuts running text into words and punctuation, as treebanks do. */
import { type Resemblance, markerShown, resemblance } from "../../text/corpus/formats/hints.js";
import { isTag, splitAtSpaces } from "../../text/symbols.js";
import type { LineReader, Sentence, Word } from "./words.js";

const LETTER = /[\p{L}\p{N}\p{M}]/u;
const PLAIN = /^[\p{L}\p{N}\p{M}]+$/u;
/** From the first letter to the last. A hyphen stays, as in `kuorma- ja linja-auto`, and so does the `%` of `%:n`. */
const CORE = /(?:-|[%§€$]:)?[\p{L}\p{N}\p{M}](?:.*[\p{L}\p{N}\p{M}])?(?:-(?!-))?/su;
const SIGN = /\.+|-+|\P{M}\p{M}*/gu;

export class TextReader implements LineReader {
  constructor(
    private readonly splitLine: (line: string) => Word[][],
    private readonly emit: (sentence: Sentence) => void,
  ) {}

  add(line: string): void {
    for (const words of this.splitLine(line))
      this.emit({ words: words.map((word) => ({ ...word, lemma: "", label: "" })) });
  }

  end(): void {}
}

/** What else the first lines of a text look like, and what to do about it. */
export function doubtAbout(head: string[]): Resemblance | undefined {
  if (markerShown(head)) return { kind: "morphs", remedy: '"morphlm join" gives their words' };
  if (head.some((line) => /\S *\t.*\t|^\d+( +\S+){9}$/.test(line) && /\t| _ /.test(line)))
    return {
      kind: "columns",
      remedy: "Start the file with the first word's line, and separate the columns by tabs",
    };
  const kind = head.some((line) => /^\s*\{\s*"/.test(line)) ? "JSON" : resemblance(head)?.kind;
  const remedy =
    '"morphlm normalize --verbatim" takes the text out of records, and its --format kaldi drops ids';
  return kind ? { kind, remedy } : undefined;
}

/** `knows` tells the forms of the treebank, which decide on abbreviations and smileys. */
export function splitWords(line: string, knows: (form: string) => boolean): Word[] {
  const chunks = splitAtSpaces(line);
  return chunks.flatMap((chunk, at) => {
    if (PLAIN.test(chunk) || isTag(chunk)) return { form: chunk };
    const forms =
      knows(chunk) && !(LETTER.test(chunk) && chunk.endsWith("."))
        ? [chunk]
        : splitChunk(chunk, chunks[at + 1], knows);
    return forms.map((form, place) => ({ form, touchesNext: place < forms.length - 1 }));
  });
}

function splitChunk(chunk: string, next: string | undefined, knows: (form: string) => boolean): string[] {
  const match = CORE.exec(chunk);
  if (!match) return signsOf(chunk);
  let [core] = match;
  const rest = chunk.slice(match.index + core.length);
  if (/^\.(?!\.)/.test(rest) && (next !== undefined || rest.length > 1)) {
    const goesOn = /^[,;:]/.test(rest.slice(1)) || /^\p{Ll}/u.test(next ?? "");
    const isAbbreviation = knows(`${core}.`) && (goesOn || !knows(core));
    if (isAbbreviation || /^\p{Lu}$/u.test(core) || (goesOn && /^\d+$/.test(core))) core += ".";
  }
  return [...signsOf(chunk.slice(0, match.index)), core, ...signsOf(chunk.slice(match.index + core.length))];
}

function signsOf(text: string): string[] {
  return text.match(SIGN) ?? [];
}
