/** Names the files that are text to the eye, but would fill a model with tags, keys or time codes. */
import { inputError } from "../../../base/errors.js";
import { isHtmlElement } from "../../normalize/markup.js";

interface UnreadKind {
  kind: string;
  /** For the first lines, without the empty ones. It sees more than one only after `UNCLEAR_STARTS` in `index.ts`. */
  fits(head: string): boolean;
  remedy: string;
}

const EXTRACT = "Take the text out first";
export const PYTHON_REMEDY = "Write each record or text on a line with json.dumps";
const startsWith = (pattern: RegExp) => (head: string) => pattern.test(head);

const MODELS: UnreadKind[] = [
  {
    kind: "an ARPA model",
    fits: startsWith(/^\\data\\\s+ngram\s+1\s*=/m),
    remedy: "Check the order of the arguments",
  },
  {
    kind: "a segmenter",
    fits: startsWith(/^\{\s*"format":\s*"morphlm-segmenter"/),
    remedy: "Check the order of the arguments",
  },
];

const DOCUMENTS: UnreadKind[] = [
  { kind: "SRT subtitles", fits: startsWith(/^(\d+\s*\n)?\d+:\d\d:\d\d[,.]\d+ *--> *\d/), remedy: EXTRACT },
  { kind: "WebVTT subtitles", fits: startsWith(/^WEBVTT\b/), remedy: EXTRACT },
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
  { kind: "XML", fits: isXml, remedy: EXTRACT },
  {
    kind: "one JSON document, a list of strings",
    fits: startsWith(/^\[\s*"([^"\\\n]|\\.)*"\s*[,\]]/),
    remedy: 'Take the texts out first, as with "jq -r .[]"',
  },
  {
    kind: "Python's records",
    fits: startsWith(/^(\[?\{u?'[^'\n]*': |\[u?'[^'\n]*', u?['"])/),
    remedy: PYTHON_REMEDY,
  },
  {
    kind: "one JSON document",
    fits: startsWith(/^(\[\s*\{\s*"|\{\s*"[^"]*"\s*:)/),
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
function isXml(head: string): boolean {
  if (/^<(\?xml|!DOCTYPE (?!html)|!-- #vrt)/.test(head)) return true;
  const [, name, rest] = /^<([A-Za-z][\w:.-]*)(\s+[\w:-]+=["']|>\s*<(?=[^]*<\/))/.exec(head) ?? [];
  return (
    name !== undefined &&
    !isHtmlElement(name) &&
    (!rest.startsWith(">") || !/^(s|w|unk|noise|sil)$/i.test(name))
  );
}

export function refuseModels(head: string[], file: string): void {
  const found = identify(MODELS, head);
  if (found)
    throw inputError("wrong-kind", `this looks like ${found.kind}, not text`, found.remedy, { file });
}

export function refuseDocuments(head: string[], file: string): void {
  const found = identify(DOCUMENTS, head);
  if (found)
    throw inputError(
      "wrong-kind",
      `this looks like ${found.kind}, which morphlm does not read`,
      `${found.remedy}, or pass 'format' text to take it as it is`,
      { file },
    );
}

export function documentKind(head: string[]): string | undefined {
  return identify(DOCUMENTS, head)?.kind;
}

function identify(kinds: UnreadKind[], head: string[]): UnreadKind | undefined {
  const text = head.map((line) => line.slice(0, 1000).replace("\x1e", "").trim()).join("\n");
  return kinds.find(({ fits }) => fits(text));
}
