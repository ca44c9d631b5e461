/** The bytes that each token of a neural model's tokenizer stands for. */
import { concatenated, textOf, utf8Of } from "../../base/bytes.js";
import { quote, usageError } from "../../base/errors.js";
import { bytesOfByteLevel, bytesOfPiece } from "../../morphs/markers/byte-pieces.js";
import { splitAtSpaces } from "../../text/symbols.js";

export interface TokenList {
  /** By id. A gap in the ids has null. */
  tokens: (string | null)[];
  /** The ids that stand for no text. */
  special: number[];
  /** Some ids, and the text that the tokenizer itself makes of them. */
  sample: { ids: number[]; text: string };
}

/** Timestamps and the like, which Whisper's tokenizer does not list as special. */
const CONTROL_TOKEN = /^<\|.*\|>$/;

/** The ways in which tokenizers spell their tokens. */
const SPELLINGS: ((token: string) => Uint8Array)[] = [
  // SentencePiece, and plain characters.
  (token) => bytesOfPiece(token.replaceAll("▁", " ")),
  // GPT-2's and Whisper's bytes, and ByT5's.
  bytesOfByteLevel,
  // WordPiece, and two kinds of BPE.
  (token) => utf8Of(token.startsWith("##") ? token.slice(2) : ` ${token}`),
  (token) => utf8Of(token.replace(/<\/w>$/, " ")),
  (token) => utf8Of(token.endsWith("@@") ? token.slice(0, -2) : `${token} `),
];

/** Takes the spelling that reads the sample as the tokenizer does. A token of no text has no bytes. */
export function tokenBytesOf({ tokens, special, sample }: TokenList): Uint8Array[] {
  const silent = new Set(special);
  const bytesOf = (id: number, spelling: (token: string) => Uint8Array): Uint8Array => {
    const token = tokens[id];
    return !token || silent.has(id) || CONTROL_TOKEN.test(token) ? new Uint8Array(0) : spelling(token);
  };
  const spaced = (text: string): string => splitAtSpaces(text).join(" ");
  const readsSample = (spelling: (token: string) => Uint8Array): boolean =>
    spaced(textOf(concatenated(sample.ids.map((id) => bytesOf(id, spelling))))) === spaced(sample.text);
  const spelling = spaced(sample.text).includes(" ") && SPELLINGS.find(readsSample);
  if (spelling) return tokens.map((_, id) => bytesOf(id, spelling));
  const shown = sample.ids.slice(0, 8).map((id) => tokens[id]);
  throw usageError(
    "unsupported",
    `the tokenizer writes tokens such as ${quote(shown.join(" "))}, in a way that is not known`,
    "Give a tokenizer of bytes, or of SentencePiece, WordPiece or BPE pieces",
  );
}
