/** The notes that transcribers and recognizers put among the words. */
import { splitAtSpaces } from "../../text/symbols.js";

/** NIST's way to write a hesitation. */
const PERCENT = "%[a-z][a-z_-]+";
const FORMS = [
  String.raw`\[[^[\] ]+(?: [^[\] ]+){0,3}\]`, // [noise], or up to four words: [door slams]
  String.raw`\[(?: [^[\] ]+){1,2} \]`, // [ noise ]
  String.raw`<[^<> ]+>`, // <laugh>
  String.raw`\{[^{} ]+\}`, // {breath}
  String.raw`\+\+[^+ /]+\+\+`, // ++UH++
  String.raw`(?<![^ (])(?:!sil|${PERCENT})(?![^ .,!?;:)])`, // !SIL and %hesitation, as whole words
];
/** `<unk>` and `[unk]` stand for words, and are no tags. */
const TAG = String.raw`(?![<[]unk[>\]])(?:${FORMS.join("|")})`;
const TAGS = new RegExp(String.raw`(?:\(${TAG}\)|${TAG}){1,9}([.,!?;:]*)`, "gi");
export const PERCENT_TAG = new RegExp(`^${PERCENT}$`, "i");

/** Whether `word` is or holds a tag. */
export function hasScoringTag(word: string): boolean {
  return word.search(TAGS) >= 0;
}

/** Punctuation after a tag belongs to the word that the tag is attached to, if there is one. */
export function withoutTags(words: string[]): string[] {
  const text = words.join(" ");
  return splitAtSpaces(
    text.replace(TAGS, (_, stops: string, at: number) =>
      at > 0 && text[at - 1] !== " " ? `${stops} ` : " ",
    ),
  );
}
