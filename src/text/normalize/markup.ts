/** Takes out the HTML that crawls leave in text. It works on lines, since a tag may hold spaces. */

/** These stand inside words too. `<s>` is left out: here it starts a sentence. */
const INLINE = new Set(
  "a abbr b bdi bdo big cite code del dfn em font i ins kbd mark nobr q samp small span strike strong sub sup time tt u var wbr".split(
    " ",
  ),
);
const BLOCKS = new Set(
  (
    "address article aside audio blockquote body br button caption center col colgroup dd details div dl dt embed fieldset figcaption figure footer form " +
    "h1 h2 h3 h4 h5 h6 head header hr html iframe img input label legend li link main meta nav noscript object ol option p picture pre ref script section " +
    "select source style summary svg table tbody td textarea tfoot th thead title tr ul video"
  ).split(" "),
);

/** What Word adds, such as `<o:p>`. */
const OFFICE = /^(o|v|st\d):/i;

const HIDDEN =
  /<!--.{0,2000}?-->|<(?:!doctype|!\[if |!\[endif|\?xml)[^<>]*>|<(script|style)(?:\s[^<>]*)?>.{0,20000}?<\/\1>/gis;
/** Its attributes must have a value, so that "a <b and c> d" is none. */
const TAG = /<\/?([a-z][a-z0-9:-]*)(\s[^<>=]*=[^<>]*)?\s?(\/?)>/gi;
const ENTITY = /&(?:amp;)*(#\d+|#x[\da-f]+|[a-z][a-z\d]*);/gi;

/** `decodeHTMLStrict` of the `entities` package. Its tables take long to load, so the caller chooses when. */
type DecodeEntities = (text: string) => string;

export function isHtmlElement(name: string): boolean {
  return INLINE.has(name.toLowerCase()) || BLOCKS.has(name.toLowerCase()) || OFFICE.test(name);
}

/** Entities come first, as some tools escape whole tags, or escape twice. A transcript's own tags, such as `<unk>`, stay. */
export function withoutMarkup(line: string, decode: DecodeEntities): string {
  const decoded = line.includes("&")
    ? line.replace(ENTITY, (entity, name: string) => decodeEntity(entity, name, decode))
    : line;
  if (!decoded.includes("<")) return decoded;
  return decoded
    .replace(HIDDEN, " ")
    .replace(TAG, (tag, name: string, attributes?: string, isEmpty?: string) => {
      if (INLINE.has(name.toLowerCase())) return "";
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
