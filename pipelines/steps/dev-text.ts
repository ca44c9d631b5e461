import { sentenceOf } from "../../src/lm/model/vocabulary.js";
import { MOST_DEV_TOKENS } from "../../src/lm/train/counting/held-out.js";
import { linesOf } from "../../src/system/io/lines.js";
import { type Corpus, emptyCorpusError } from "../../src/text/corpus/stream.js";

/** The sentences of a dev text as tokens, up to the number that tuning can use. */
export async function readDevText(
  text: Corpus,
  tokensOf: (line: string) => string[] = sentenceOf,
): Promise<string[][]> {
  const sentences: string[][] = [];
  let room = MOST_DEV_TOKENS;
  for await (const block of text.blocks("reading the dev text")) {
    for (const line of linesOf(block)) {
      const tokens = tokensOf(line).slice(0, room);
      if (tokens.length) sentences.push(tokens);
      if ((room -= tokens.length) === 0) return sentences;
    }
  }
  if (sentences.length === 0) throw emptyCorpusError(text.inputs);
  return sentences;
}
