import { isHtmlElement, isInlineElement } from "../html-elements.js";

const HIDDEN =
  /<!--.{0,2000}?-->|<(?:!doctype|!\[if |!\[endif|\?xml)[^<>]*>|<(script|style)(?:\s[^<>]*)?>.{0,20000}?<\/\1>/gis;
/** Its attributes must have a value, so that "a <b and c> d" is none. */
const TAG = /<\/?([a-z][a-z0-9:-]*)(\s[^<>=]*=[^<>]*)?\s?(\/?)>/gi;
const ENTITY = /&(?:amp;)*(#\d+|#x[\da-f]+|[a-z][a-z\d]*);/gi;

/** `decodeHTMLStrict` of the `entities` package. Its tables take long to load, so the caller chooses when. */
type DecodeEntities = (text: string) => string;

/** Entities come first, as some tools escape whole tags, or escape twice. A transcript's own tags, such as `<unk>`, stay. */
export function withoutMarkup(line: string, decode: DecodeEntities): string {
  const decoded = line.includes("&")
    ? line.replace(ENTITY, (entity, name: string) => decodeEntity(entity, name, decode))
    : line;
  if (!decoded.includes("<")) return decoded;
  return decoded
    .replace(HIDDEN, " ")
    .replace(TAG, (tag, name: string, attributes?: string, isEmpty?: string) => {
      if (isInlineElement(name)) return "";
      return isHtmlElement(name) || (attributes ?? isEmpty) ? " " : tag;
    });
}

/** What a profile does to a line before it is split into words. */
export async function lineCleanerFor({
  stripsHtml,
}: {
  stripsHtml?: boolean;
}): Promise<(line: string) => string> {
  if (!stripsHtml) return String;
  const { decodeHTMLStrict } = await import("entities/decode");
  return (line) => withoutMarkup(line, decodeHTMLStrict);
}

function decodeEntity(entity: string, name: string, decode: DecodeEntities): string {
  const known = [name, name.toLowerCase()]
    .map((spelling) => decode(`&${spelling};`))
    .find((text) => !/^&.+;$/.test(text));
  return known?.replace(/[\n\r]/, " ") ?? entity.replace(/^&(amp;)+/i, "&");
}
