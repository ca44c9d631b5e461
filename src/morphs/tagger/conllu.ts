/** Reads and writes CoNLL-U. A label is the UPOS and the FEATS, separated by `|`. */
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { CONLLU_COLUMNS, conlluRowOf } from "../../text/corpus/formats/conllu-line.js";
import type { LineReader, Sentence, TaggedWord } from "./words.js";

/** Multiword ranges and empty nodes have other ids. */
const WORD_LINE = /^\d+\t/;

export class ConlluReader implements LineReader {
  /** The first token of several words. */
  multiwordToken?: string;
  private words: TaggedWord[] = [];
  private lines: string[] = [];

  /** Only a treebank's lemmas and labels are read. Otherwise they are left empty. */
  constructor(
    private readonly isTreebank: boolean,
    private readonly emit: (sentence: Sentence) => void,
  ) {}

  add(raw: string, place: Place): void {
    const line = raw.trim();
    // An editor may have dropped the empty line.
    if (!line || /^(#|1[\t-])/.test(line)) this.end();
    if (line.startsWith("#")) this.lines.push(line);
    if (!line || line.startsWith("#")) return;
    const row = conlluRowOf(line);
    if (row?.cells.length !== CONLLU_COLUMNS || row.cells.includes(""))
      throw inputError(
        "malformed-line",
        `${quote(line)} is not a word of CoNLL-U`,
        `Give it ${CONLLU_COLUMNS} columns separated by tabs, with _ in the empty ones`,
        place,
      );
    const [id, form, lemma, upos, xpos, feats] = row.cells;
    this.lines.push([id, form, "_\t_\t_\t_", ...row.cells.slice(6)].join("\t"));
    if (row.last > row.first) this.multiwordToken ??= form;
    if (!row.isWord) return;
    if (!this.isTreebank) return void this.words.push({ form, lemma: "", label: "" });
    const wordClass = upos === "_" ? xpos : upos;
    if (wordClass === "_")
      throw inputError("malformed-line", `${quote(form)} has no label`, "Fill in its UPOS", place);
    this.words.push({
      form,
      lemma: lemma === "_" ? form : lemma,
      label: feats === "_" ? wordClass : `${wordClass}|${feats}`,
    });
  }

  end(): void {
    if (this.words.length === 0) return;
    this.emit({ words: this.words, conllu: this.lines });
    [this.words, this.lines] = [[], []];
  }
}

/** `tagged` are the words of the sentence, which is the `serial`th. */
export function formatConllu(tagged: TaggedWord[], sentence: Sentence, serial: number): string {
  let at = 0;
  const lines = (sentence.conllu ?? blankLines(sentence, serial)).map((line) => {
    if (!WORD_LINE.test(line)) return line;
    const { lemma, label } = tagged[at++];
    const [upos, ...feats] = label.split("|");
    return line
      .split("\t")
      .toSpliced(2, 4, lemma, upos, "_", feats.join("|") || "_")
      .join("\t");
  });
  return `${lines.join("\n")}\n\n`;
}

function blankLines({ words }: Sentence, serial: number): string[] {
  const text = words.map(({ form, touchesNext }) => (touchesNext ? form : `${form} `)).join("");
  return [
    `# sent_id = ${serial}`,
    `# text = ${text.trimEnd()}`,
    ...words.map(
      ({ form, touchesNext }, at) =>
        `${at + 1}\t${form}${"\t_".repeat(7)}\t${touchesNext ? "SpaceAfter=No" : "_"}`,
    ),
  ];
}
