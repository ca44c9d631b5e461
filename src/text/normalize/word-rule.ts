import { COPY_SLACK, allocate, bufferWithRoom, concatenated, textOf, writeUtf8 } from "../../base/bytes.js";

const SPACE = 32;

/** A rule that maps each space-separated word of a text to tokens, whatever its neighbours. */
export interface WordRule {
  /** The tokens that open a line that has any. */
  opening: string[];
  tokensOf(word: string): string[];
  /** What normalization did in the last call of `tokensOf`. */
  readonly changes: number;
}

/** Words end to end. Each starts where the one before ends. */
export interface WordBatch {
  bytes: Uint8Array;
  ends: Uint32Array;
}

/** The tokens of each word of a batch, each followed by a space. */
export interface RuleResults extends WordBatch {
  changes: Uint16Array;
}

export function applyRule(rule: WordRule, words: WordBatch): RuleResults {
  const source = concatenated([words.bytes]);
  const ends = new Uint32Array(words.ends.length);
  const changes = new Uint16Array(ends.length);
  let bytes: Uint8Array = allocate(2 * source.length + COPY_SLACK);
  for (let word = 0, end = 0; word < ends.length; word++) {
    for (const token of rule.tokensOf(textOf(source, word && words.ends[word - 1], words.ends[word]))) {
      bytes = bufferWithRoom(bytes, end + 3 * token.length + 1 + COPY_SLACK);
      end = writeUtf8(token, bytes, end);
      bytes[end++] = SPACE;
    }
    ends[word] = end;
    changes[word] = rule.changes;
  }
  return { bytes, ends, changes };
}
