/** The names of the elements of HTML. */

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

export function isHtmlElement(name: string): boolean {
  return INLINE.has(name.toLowerCase()) || BLOCKS.has(name.toLowerCase()) || OFFICE.test(name);
}

export function isInlineElement(name: string): boolean {
  return INLINE.has(name.toLowerCase());
}
