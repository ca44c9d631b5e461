import { createRequire } from "node:module";
import { LINE_FEED } from "../../base/bytes.js";
import type { Block } from "../../system/io/lines.js";
import { withoutMarkup } from "../normalize/markup.js";

const [LESS_THAN, AMPERSAND] = Buffer.from("<&");
const LONGEST_STRETCH = 1 << 20;

let entities: typeof import("entities/decode") | undefined;

/** Most text has no entity, and is spared their tables. */
function decodeEntities(text: string): string {
  entities ??= createRequire(import.meta.url)("entities/decode") as typeof import("entities/decode");
  return entities.decodeHTMLStrict(text);
}

/** Takes the HTML out of a block. Only the lines that have a `<` or an `&` are made into strings. */
export function stripMarkup(block: Block, onChange: () => void): Block {
  const { bytes } = block;
  const find = (byte: number, from: number): number => (bytes.indexOf(byte, from) + 1 || Infinity) - 1;
  const pieces: Buffer[] = [];
  let copied = 0;
  for (let tag = find(LESS_THAN, 0), entity = find(AMPERSAND, 0); Math.min(tag, entity) < Infinity;) {
    const start = Math.min(tag, entity);
    const end = endOfStretch(bytes, start);
    const line = bytes.toString("utf8", start, end);
    const clean = withoutMarkup(line, decodeEntities);
    if (clean !== line) {
      onChange();
      pieces.push(bytes.subarray(copied, start), Buffer.from(clean));
      copied = end;
    }
    if (tag < end) tag = find(LESS_THAN, end);
    if (entity < end) entity = find(AMPERSAND, end);
  }
  return pieces.length ? { ...block, bytes: Buffer.concat([...pieces, bytes.subarray(copied)]) } : block;
}

/** From `start` to the end of its line. A huge line is taken in stretches that end at a space outside any tag. */
function endOfStretch(bytes: Buffer, start: number): number {
  const stretch = bytes.subarray(start, start + LONGEST_STRETCH);
  const lineEnd = stretch.indexOf(LINE_FEED);
  if (lineEnd >= 0) return start + lineEnd;
  const opening = stretch.lastIndexOf("<");
  const cut = opening > stretch.lastIndexOf(">") && opening > 0 ? opening : stretch.lastIndexOf(" ");
  return cut > 0 ? start + cut : bytes.indexOf(LINE_FEED, start);
}
