import { inputError, quote } from "../io/errors.js";
import { type LineOptions, linesOf, readBlocks } from "../io/lines.js";
import { type Source, singleInput } from "../io/source.js";
import { isSilent } from "../markers/join.js";
import { isCtmComment, parseCtm } from "./ctm.js";
import { LINE_PARSERS, type OutputFormat, formatOfLine } from "./lines.js";
import { readNbest } from "./nbest.js";

/** The words of each utterance. In plain text, an utterance's id is its line number. */
export type Transcripts = Map<string, string[]>;

/** `by id` takes any format that has ids. Of an n-best list, the first hypothesis counts. */
export async function readTranscripts(
  source: Source,
  format: OutputFormat | "by id",
  options?: LineOptions,
): Promise<Transcripts> {
  const transcripts: Transcripts = new Map();
  const spoken = (tokens: string[]): string[] => tokens.filter((token) => !isSilent(token));
  if (format === "nbest") {
    for (const [id, { hypotheses }] of await readNbest(source, options))
      transcripts.set(id, spoken(hypotheses[0].tokens));
    return transcripts;
  }
  const input = await singleInput(source);
  const lines: string[] = [];
  for await (const block of readBlocks(input, options))
    for (const text of linesOf(block)) lines.push(text.trim());
  const found = format === "by id" ? commonFormat(lines.filter(Boolean).slice(0, 100)) : format;
  lines.forEach((text, at) => {
    const place = { file: input.name, line: at + 1 };
    if (found !== "text" && text === "") return;
    if (found === "ctm") {
      if (isCtmComment(text)) return;
      const { id, token } = parseCtm(text, place);
      return void (transcripts.get(id) ?? transcripts.set(id, []).get(id)!).push(...spoken([token]));
    }
    const { id = String(at + 1), tokens } = LINE_PARSERS[found](text, place);
    if (transcripts.has(id))
      throw inputError(
        `the utterance ${quote(id)} is here a second time`,
        "Check the ids and --format",
        place,
      );
    transcripts.set(id, spoken(tokens));
  });
  return transcripts;
}

function commonFormat(lines: string[]): ReturnType<typeof formatOfLine> {
  const formats = [...new Set(lines.map(formatOfLine))];
  return formats.length === 1 ? formats[0] : "kaldi";
}
