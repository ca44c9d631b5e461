import { type Block, LINE_FEED } from "../io/lines.js";
import { withoutMarkup } from "../text/markup.js";

const [LESS_THAN, AMPERSAND] = Buffer.from("<&");

/** Takes the HTML out of a block. Only the lines that have a `<` or an `&` are made into strings. */
export function stripMarkup(block: Block, onChange: () => void): Block {
  const { bytes } = block;
  const find = (byte: number, from: number): number => (bytes.indexOf(byte, from) + 1 || Infinity) - 1;
  const pieces: Buffer[] = [];
  let copied = 0;
  for (let tag = find(LESS_THAN, 0), entity = find(AMPERSAND, 0); Math.min(tag, entity) < Infinity;) {
    const start = bytes.lastIndexOf(LINE_FEED, Math.min(tag, entity)) + 1;
    const end = bytes.indexOf(LINE_FEED, start);
    const line = bytes.toString("utf8", start, end);
    const clean = withoutMarkup(line);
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
