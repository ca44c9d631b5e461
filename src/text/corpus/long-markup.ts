/** HTML that goes on over the end of a line. */
import { type Block, countLines } from "../../system/io/lines.js";
import { isHtmlElement } from "../html-elements.js";

const LONGEST_ELEMENT = 200_000;
const LONGEST_TAG = 2000;
/** A copy of a longer one would count against --memory. */
const LONGEST_LINE = 1 << 24;
/** With a space on both sides, it is a word of a sentence about HTML. */
const CODE = String.raw`(?!(?<=\S )<\w+> )<(?:script|style)(?:\s[^<>]{0,${LONGEST_TAG}})?>`;

/** Comments, scripts, styles and tags with attributes. `cutOff` may stand for their ends. */
function markupPattern(cutOff: string): RegExp {
  const element = (opening: string, closing: string): string =>
    `${opening}(?:(?!${opening})[^]){0,${LONGEST_ELEMENT}}?(?:${closing}|${cutOff})`;
  const tag = String.raw`<[a-z][\w:-]*\s+(?:[\w:-]+\s+){0,3}(?:${cutOff}|[\w:-]+=[^<>]{0,${LONGEST_TAG}}(?:>|${cutOff}))`;
  return new RegExp([element("<!--", "-->"), element(CODE, "</(?:script|style)>"), tag].join("|"), "gi");
}
const [SO_FAR, COMPLETE] = ["$", "(?!)"].map(markupPattern);
const VALUED_ATTRIBUTE = /\s[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'|\S*)/g;
const MOST_BARE_ATTRIBUTES = 5;

/**
 * Leaves a plain tag on each line of such markup, so that no line is lost and the rule for single lines does the rest.
 * Lines wait while it is open, since only its end shows that it is markup.
 */
export async function* foldLongMarkup(blocks: AsyncIterable<Block>): AsyncGenerator<Block> {
  let held: Block | undefined;
  for await (const block of blocks) {
    const [done, open] = fold(
      held ? { ...held, bytes: Buffer.concat([held.bytes, block.bytes]) } : block,
      SO_FAR,
    );
    held = open;
    if (done.bytes.length) yield done;
  }
  if (held) yield fold(held, COMPLETE)[0];
}

/** The same within the text of one record. */
export function foldMarkupOfRecord(text: string): string {
  return text.includes("<")
    ? fold({ bytes: Buffer.from(text), file: "", line: 1 }, COMPLETE)[0].bytes.toString()
    : text;
}

function fold(block: Block, pattern: RegExp): [done: Block, open?: Block] {
  const isHugeLine = block.bytes.length > LONGEST_LINE && countLines(block.bytes) === 1;
  if (isHugeLine || !block.bytes.includes("<")) return [block];
  // The marks are ASCII, so the rest needs no decoding.
  const text = block.bytes.toString("latin1");
  let openLength = 0;
  const folded = text.replace(pattern, (markup) => {
    if (markup.endsWith("\n")) openLength = markup.length;
    return openLength || !markup.includes("\n") || isProse(markup)
      ? markup
      : markup.replace(/[^\n]+/g, "<br>");
  });
  const bytes = folded === text ? block.bytes : Buffer.from(folded, "latin1");
  if (!openLength) return [{ ...block, bytes }];
  const done = bytes.subarray(0, folded.lastIndexOf("\n", folded.length - openLength) + 1);
  const open = Buffer.from(bytes.subarray(done.length));
  return [
    { ...block, bytes: done },
    { ...block, bytes: open, line: block.line + countLines(done) },
  ];
}

/** From "x<y" over "a=1" to "b>c" is no tag. One without a quoted value must be HTML's, and have no bare word. */
function isProse(markup: string): boolean {
  if (/^<(!--|script|style)/i.test(markup)) return false;
  const [name, ...bare] = markup
    .replace(/\/?>$/, "")
    .replace(VALUED_ATTRIBUTE, " ")
    .slice(1)
    .trim()
    .split(/\s+/);
  return /=\s*["']/.test(markup)
    ? bare.length > MOST_BARE_ATTRIBUTES
    : bare.length > 0 || !isHtmlElement(name);
}
