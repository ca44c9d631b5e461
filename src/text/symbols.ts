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

// Editors put ordinary words in square brackets too, so there only the usual names count.
const SOUNDS =
  "noise|laugh(ter|s)?|cough|breath|sigh|smack|music|applause|sil(ence)?|pause|hesitation|um|uh|unk(nown)?|spn|nsn|oov|inaudible|unintelligible|foreign";
const TAG = new RegExp(`^(<[a-z][a-z_-]*>|\\[(${SOUNDS}|[a-z]+(_[a-z]+)+|[a-z]+-noise)\\])$`, "i");

/** A transcript's note, such as `[noise]`, `[LAUGH]` or `<unk>`: never split, recased or spelled out. */
export function isTag(word: string): boolean {
  return (word[0] === "[" || word[0] === "<") && TAG.test(word);
}

export function isPattern(source: string): boolean {
  try {
    return Boolean(new RegExp(source, "u"));
  } catch {
    return false;
  }
}

const ADDRESS =
  /^\p{P}*(?:[a-z]{3,6}:\/\/\S|www\.\S+\.\S|[\w.+-]{1,64}@[\p{L}\d-]+\.\p{L}|[\w.-]{2,64}\.(?:com|org|net|gov|edu|info)(?:\/|\p{P}*$)|[\w.-]{2,64}\.[a-z]{2,3}\/\w)/iu;

/** A web or mail address. */
export function isAddress(word: string): boolean {
  return (word.includes(".") || word.includes("//")) && ADDRESS.test(word);
}

/** The regular expression that matches just `text`. */
export function literalPattern(text: string): string {
  return text.replace(/[$()*+./?[\\\]^{|}]/g, "\\$&");
}
