/** Universal Dependencies' treebanks: a word on each line, and an empty line after each sentence. */
import { quote } from "../../../base/errors.js";
import { CONLLU_COLUMNS, type ConlluRow, conlluRowOf, touchesNextWord } from "./conllu-line.js";
import { badRecord, byLine, type Format } from "./format.js";

export const conllu: Format = {
  fits(head) {
    const cells = head.find((line) => !line.startsWith("#"))?.split("\t");
    if (!cells) return head.some((line) => /^# (sent_id|newdoc|global\.columns)\b/.test(line));
    return cells.length === CONLLU_COLUMNS && /^(1|1-\d+|0\.1)$/.test(cells[0]) && /^(\d+|_)$/.test(cells[6]);
  },
  async *read(file, options) {
    const sentence = new Sentence();
    yield* byLine(file, (line, texts, place) => {
      if (!line.trim()) return sentence.moveTo(texts);
      if (line.startsWith("#")) return sentence.addComment(line, texts);
      const row = conlluRowOf(line);
      if (row) return sentence.addWord(row);
      badRecord(
        `${quote(line)} is not a word of CoNLL-U`,
        `Give it ${CONLLU_COLUMNS} columns separated by tabs`,
        place,
        options,
      );
    });
    const texts: string[] = [];
    sentence.moveTo(texts);
    yield { texts, line: 1, starts: texts.map(() => 1) };
  },
};

/** Its text is that of its `# text` comment, or else put together from its words. */
class Sentence {
  private stated?: string;
  private spelled = "";
  /** The last word that a token of several words has covered. */
  private covered = 0;

  addComment(line: string, texts: string[]): void {
    // An editor may have dropped the empty line.
    if (this.spelled) this.moveTo(texts);
    this.stated = /^#\s*text\s*=(.*)/s.exec(line)?.[1] ?? this.stated;
  }

  addWord(row: ConlluRow): void {
    if (row.first <= this.covered) return;
    this.covered = row.isWord ? 0 : row.last;
    this.spelled += row.cells[1] + (touchesNextWord(row) ? "" : " ");
  }

  moveTo(texts: string[]): void {
    if (!this.spelled) return;
    texts.push((this.stated ?? this.spelled).trim());
    [this.stated, this.spelled, this.covered] = [undefined, "", 0];
  }
}
