import type { MarkerStyle } from "./styles.js";

// A character that would be taken for a marker or a symbol is written as in a URL.
const CODES: Record<string, string> = {
  "%": "%25",
  "#": "%23",
  "(": "%28",
  "+": "%2B",
  "<": "%3C",
  "@": "%40",
  "▁": "%E2%96%81",
};
const CHARACTERS = new Map(Object.entries(CODES).map(([character, code]) => [code, character]));
const ESCAPE = new RegExp([...CHARACTERS.keys()].join("|"), "g");

/** Returns a function that makes a morph safe to mark in `style`, changing as little as it can. */
export function escaperFor({ prefix, suffix }: MarkerStyle): (morph: string) => string {
  const troubles = [
    `%(?=${[...CHARACTERS.keys()].map((code) => code.slice(1)).join("|")})`,
    "^<(?=(?:w|/?s|eps|sil|unk|UNK)>$)",
    "#(?=\\d+$)", // Kaldi's disambiguation symbols, and our pronunciation tags
    "\\((?=\\d+\\)$)", // PocketSphinx's variant numbers
    ...[prefix, suffix].flatMap((affix) => (affix ? `[${affix.mark}]` : [])),
  ];
  const trouble = new RegExp(troubles.join("|"), "g");
  return (morph) => (mayNeedEscape(morph) ? morph.replace(trouble, (character) => CODES[character]) : morph);
}

function mayNeedEscape(morph: string): boolean {
  // All but one of the characters in question come before the letters.
  for (let at = 0; at < morph.length; at++)
    if (morph.charCodeAt(at) <= 0x40 || morph.charCodeAt(at) === 0x2581) return true;
  return false;
}

/** Given a style with marks, only what its escaping writes is undone. So `a%2Bb` from another tool's BPE stays. */
export function unescapeMorph(text: string, style: MarkerStyle = {}): string {
  if (!text.includes("%")) return text;
  const morph = text.replace(ESCAPE, (code) => CHARACTERS.get(code)!);
  const isKnown = style.boundaryToken ?? style.prefix ?? style.suffix;
  return morph === text || !isKnown || escaperFor(style)(morph) === text ? morph : text;
}
