import type { Place } from "../io/errors.js";
import { type Block, linesOf } from "../io/lines.js";
import { type JoinedWord, joinTokens } from "../markers/join.js";
import type { Marking } from "../markers/mark.js";
import { type CtmRow, isCtmComment, joinCtm, parseCtm } from "./ctm.js";
import { LINE_PARSERS, type OutputFormat, type OutputLine } from "./lines.js";
import { type NbestFormat, nbestFormatOf, parseNbestLine } from "./nbest.js";

const NO_VOWEL = /^[b-df-hj-np-tv-xzçčğšžş]+$/i;

export interface JoinRules {
  format: OutputFormat;
  marking: Marking;
  dropFragments: boolean;
  /** Whether several files go into one output, so that PocketSphinx's n-best lists need their files' names. */
  namesFiles: boolean;
}

/** Joins a recognizer's output into words, and leaves the rest of each line as it is. */
export class OutputJoiner {
  readonly summary = { lines: 0, words: 0, fragmentsDropped: 0 };
  private utterance: CtmRow[] = [];
  private nbestFormat?: NbestFormat;

  constructor(private readonly rules: JoinRules) {}

  joinBlock(block: Block): string[] {
    return linesOf(block).flatMap((text, at) => {
      this.summary.lines++;
      return this.joinLine(text, { file: block.file, line: block.line + at });
    });
  }

  /** The lines that were held back. Call it at the end of each file. */
  flush(): string[] {
    this.nbestFormat = undefined;
    return joinCtm(this.utterance.splice(0), (tokens) => this.wordsOf(tokens));
  }

  private joinLine(text: string, place: Required<Place>): string[] {
    const { format, namesFiles } = this.rules;
    if (format === "ctm") return this.joinCtmLine(text, place);
    if (text.trim() === "") return [""];
    if (format !== "nbest") return [this.rejoined(LINE_PARSERS[format](text, place))];
    const line = parseNbestLine((this.nbestFormat ??= nbestFormatOf(text.trim(), place.file)), text, place);
    if (this.nbestFormat !== "pocketsphinx" || !namesFiles) return [this.rejoined(line)];
    return [
      this.rejoined({ ...line, before: [line.id, "|||"], after: ["|||", "|||", line.score!.toFixed(3)] }),
    ];
  }

  private joinCtmLine(text: string, place: Place): string[] {
    if (text.trim() === "") return [];
    if (isCtmComment(text)) return [text];
    const row = parseCtm(text, place);
    const finished = row.id === this.utterance[0]?.id ? [] : this.flush();
    this.utterance.push(row);
    return finished;
  }

  private rejoined({ before, tokens, after }: OutputLine): string {
    return before
      .concat(
        this.wordsOf(tokens).map(({ text }) => text),
        after,
      )
      .join(" ");
  }

  private wordsOf(tokens: string[]): JoinedWord[] {
    const { marking, dropFragments } = this.rules;
    const words = joinTokens(tokens, marking);
    // Dropping words without a vowel follows Puurula and Kurimo (2007).
    const isFragment = ({ text, first }: JoinedWord): boolean =>
      NO_VOWEL.test(text) ||
      (marking.style.prefix?.at === "inside" && marking.unmark(tokens[first]).startsWord === false);
    const kept = dropFragments ? words.filter((word) => !isFragment(word)) : words;
    this.summary.words += kept.length;
    this.summary.fragmentsDropped += words.length - kept.length;
    return kept;
  }
}
