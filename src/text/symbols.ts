export const UNKNOWN = "<unk>";
export const SENTENCE_START = "<s>";
export const SENTENCE_END = "</s>";

/** What any recognizer, or the scripts around it, may take for white space. No token holds one of these. */
// eslint-disable-next-line no-control-regex
const WHITE_SPACE = /[\p{White_Space}\0\x1c-\x1f\u180e\ufeff]+/u;

export function splitAtSpaces(text: string): string[] {
  if (!WHITE_SPACE.test(text)) return text ? [text] : [];
  return text.split(WHITE_SPACE).filter(Boolean);
}

/** A transcript's note, such as `[noise]`, `[LAUGH]` or `<unk>`: never split, recased or spelled out. */
export function isTag(word: string): boolean {
  return (
    (word[0] === "[" || word[0] === "<") &&
    /^(\[([a-z][a-z_-]+|[A-Z][A-Z_-]+)\]|<([a-z][a-z_-]*|[A-Z][A-Z_-]*)>)$/.test(word)
  );
}
