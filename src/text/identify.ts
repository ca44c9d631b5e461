/** Detects what kind of file a text is from its first lines. Every reader asks here, and takes or refuses what it finds. */

export interface FileKind {
  /** Set where some command reads this kind. */
  format?: "srt" | "vtt" | "jsonl" | "htk";
  kind: string;
  remedy: string;
  /** Whether it is a model, which no reader of text takes. */
  isModel?: boolean;
  /** Whether the entries of a list can look the same. */
  mayBeList?: boolean;
  /** The head is trimmed lines, without the empty ones. */
  fits(head: string): boolean;
}
import { inputError } from "../base/errors.js";
import { isHtmlElement } from "./html-elements.js";

const EXTRACT = "Take the text out first";
export const PYTHON_REMEDY = "Write each record or text on a line with json.dumps";
const startsWith = (pattern: RegExp) => (head: string) => pattern.test(head);

const ORDER = "Check the order of the arguments";

/** The first that fits wins. */
const KINDS: FileKind[] = [
  { kind: "an ARPA model", isModel: true, fits: startsWith(/^\\data\\\s+ngram\s+1\s*=/m), remedy: ORDER },
  {
    kind: "a segmenter",
    isModel: true,
    fits: startsWith(/^\{\s*"format":\s*"morphlm-segmenter"/),
    remedy: ORDER,
  },
  {
    kind: "n-gram counts in SRILM's format",
    isModel: true,
    fits: (head) =>
      /^<\/?s>\t/m.test(head) &&
      head.includes(" ") &&
      head.split("\n").every((line) => /^[^\t]+\t\d+$/.test(line)),
    remedy: '"morphlm estimate --counts" reads them',
  },
  { format: "jsonl", kind: "JSON Lines", fits: startsWith(/^\{ *"[^"\n]*" *:.*\}(\n|$)/), remedy: EXTRACT },
  {
    format: "htk",
    kind: "an HTK lattice",
    fits: startsWith(/^(#.*\n)*(V(ERSION)?=[\d.]+(\s|$)|(U|UTTERANCE|lmscale|base|N|NODES)=\S[^]*\nI=\d)/),
    remedy: '"morphlm rescore" finds its best words',
  },
  {
    format: "srt",
    kind: "SRT subtitles",
    fits: startsWith(/^(\d+\s*\n)?\d+:\d\d:\d\d[,.]\d+ *--> *\d/),
    remedy: EXTRACT,
  },
  { format: "vtt", kind: "WebVTT subtitles", fits: startsWith(/^WEBVTT\b/), remedy: EXTRACT },
  {
    kind: "subtitles",
    fits: startsWith(/^(\[Script Info\]|\{\d+\}\{\d+\}|\d+:\d\d:\d\d\.\d+,\d+:\d\d)/),
    remedy: EXTRACT,
  },
  {
    kind: "a timed transcript, as of Whisper or LRC",
    fits: startsWith(/^(\[[a-z]+:.*\]\n)*\[(\d[\d:.,]*s? *--?> *\d[\d:.,]*s?|\d+:\d\d[.:]\d{2,3})\]/),
    remedy: `Cut the times off first, as with sed 's/\\[[^]]*\\]//g'`,
  },
  {
    kind: "TMX, a translation memory",
    fits: startsWith(/^<(?=[^]*<tmx[\s>])|^<tmx[\s>]/),
    remedy: "Take one language's text out first",
  },
  {
    kind: "a MediaWiki XML dump",
    fits: startsWith(/^(<\?xml.*\s*)?<mediawiki[\s>]/),
    remedy: "Run WikiExtractor on it first",
  },
  {
    kind: "a whole HTML page",
    fits: startsWith(/^<(?:!doctype html|html)[^]*<(head|script|style)[\s>]/i),
    remedy: EXTRACT,
  },
  { kind: "XML", fits: startsWith(/^<(\?xml|!DOCTYPE (?!html)|!-- #vrt)/), remedy: EXTRACT },
  { kind: "XML", mayBeList: true, fits: opensWithElement, remedy: EXTRACT },
  {
    kind: "a Hunspell dictionary",
    fits: startsWith(/^\d+(\n.*){0,3}(\n\p{L}+\/\S+){2}/u),
    remedy: 'List its word forms with Hunspell\'s "unmunch"',
  },
  {
    kind: "one JSON document, a list of strings",
    fits: startsWith(/^\[\s*"([^"\\\n]|\\.)*"\s*[,\]]/),
    remedy: 'Take the texts out first, as with "jq -r .[]"',
  },
  {
    kind: "Python's records",
    fits: startsWith(
      /^(\w+\()?(\[?\{\s*u?'[^'\n]*': |\[\s*u?'[^'\n]*',\s+u?['"]|\[\(u?'[^'\n]+', ?\d+\), ?\()/,
    ),
    remedy: PYTHON_REMEDY,
  },
  {
    kind: "one JSON document",
    fits: startsWith(/^(\[\s*(\{\s*"|\[\s*"[^"]*"\s*,)|\{\s*"[^"]*"\s*:)/),
    remedy: 'Make JSON Lines of it, as with "jq -c" or, for a list, "jq -c .[]"',
  },
  { kind: "a WARC web archive", fits: startsWith(/^WARC\/\d/), remedy: EXTRACT },
  { kind: "an RTF document", fits: startsWith(/^\{\\rtf/), remedy: "Save it as plain text" },
  { kind: "a Praat TextGrid", fits: startsWith(/^File type = "ooTextFile/), remedy: EXTRACT },
  {
    kind: "a Git LFS pointer in place of the data",
    fits: startsWith(/^version https:\/\/git-lfs/),
    remedy: 'Run "git lfs pull"',
  },
];

/** A transcript may open with `<noise>` and a crawl with `<p>`. An element with attributes, or one inside another, is more. */
function opensWithElement(head: string): boolean {
  const [, name, rest] = /^<([A-Za-z][\w:.-]*)(\s+[\w:-]+=["']|>\s*<(?=[^]*<\/))/.exec(head) ?? [];
  return (
    name !== undefined &&
    !isHtmlElement(name) &&
    (!rest.startsWith(">") || !/^(s|w|unk|noise|sil)$/i.test(name))
  );
}

/** Of a long line, the two ends tell enough. */
export function identify(head: string[]): FileKind | undefined {
  const ends = (line: string): string => (line.length > 1000 ? line.slice(0, 900) + line.slice(-100) : line);
  const text = head.map((line) => ends(line).replace("\x1e", "").trim()).join("\n");
  return KINDS.find(({ fits }) => fits(text));
}

/** `wanted` is what the file should have been, such as "a list". */
export function wrongKindError(
  { kind, remedy }: Pick<FileKind, "kind" | "remedy">,
  wanted: string,
  file: string,
): Error {
  return inputError("wrong-kind", `this looks like ${kind}, not ${wanted}`, remedy, { file });
}
