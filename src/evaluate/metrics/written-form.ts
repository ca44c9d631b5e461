/** Precision and recall for capitals and punctuation. */
import { align } from "../../base/math/edits.js";
import { markIn, partsOfToken } from "../../recognize/written/labels.js";
import { Mark } from "../../recognize/written/model.js";

const KINDS = ["capitals", "commas", "sentenceEnds", "questionMarks"] as const;
type Kind = (typeof KINDS)[number];

export type WrittenRates = Record<
  Kind,
  { inReference: number; precision: number; recall: number; f1: number }
>;

type Word = Record<Kind, boolean> & { bare: string };

export class WrittenScorer {
  private readonly counts = KINDS.map(() => ({ wanted: 0, given: 0, right: 0 }));

  /** An utterance's first capital and last full stop are too easy to count. Capitals count only on words that are right. */
  add(reference: string[], hypothesis: string[]): void {
    const [wanted, given] = [reference, hypothesis].map((tokens) => this.wordsOf(tokens));
    let [i, j] = [0, 0];
    for (const edit of align(
      wanted.map(({ bare }) => bare),
      given.map(({ bare }) => bare),
    )) {
      const [right, heard] = [edit === "I" ? undefined : wanted[i++], edit === "D" ? undefined : given[j++]];
      KINDS.forEach((kind, at) => {
        if (kind === "capitals" && (edit !== "C" || i === 1 || j === 1)) return;
        if (kind === "sentenceEnds" && ((right && i === wanted.length) || (heard && j === given.length)))
          return;
        const [isWanted, isGiven] = [right?.[kind] === true, heard?.[kind] === true];
        this.counts[at].wanted += +isWanted;
        this.counts[at].given += +isGiven;
        this.counts[at].right += +(isWanted && isGiven);
      });
    }
  }

  get rates(): WrittenRates {
    const rates = this.counts.map(({ wanted, given, right }) => ({
      inReference: wanted,
      precision: right / Math.max(given, 1),
      recall: right / Math.max(wanted, 1),
      f1: (2 * right) / Math.max(wanted + given, 1),
    }));
    return Object.fromEntries(KINDS.map((kind, at) => [kind, rates[at]])) as WrittenRates;
  }

  private wordsOf(tokens: string[]): Word[] {
    const words: [core: string, closing: string][] = [];
    for (const [, core, closing] of tokens.map(partsOfToken)) {
      if (core) words.push([core, closing]);
      else if (words.length > 0) words.at(-1)![1] += closing;
    }
    return words.map(([core, closing], at) => {
      const [mark, sign] = markIn(closing.replace(/^\.(?=,)/, ""));
      // A full stop between a number and a small letter is an ordinal's.
      const ends =
        mark >= Mark.Stop && !(sign === "." && /\d$/.test(core) && /^\p{Ll}/u.test(words[at + 1]?.[0] ?? ""));
      const capitals = /\p{Lu}/u.test(core);
      return {
        bare: core.normalize("NFC").replace(/[İı]/g, "i").toLowerCase(),
        capitals,
        commas: mark === Mark.Comma,
        sentenceEnds: ends,
        questionMarks: mark === Mark.Question,
      };
    });
  }
}
