/** Ranks passages for queries by Okapi BM25, to compare kinds of index terms (Kurimo et al. 2010). */
import { type Place, inputError, quote } from "../io/errors.js";
import { type LineOptions, forEachLine } from "../io/lines.js";
import { type Source, singleInput } from "../io/source.js";
import { sum, tally } from "../math/arrays.js";

export interface Query {
  /** The number of the passage that answers it. */
  answer: number;
  text: string;
}

const [K1, B] = [1.2, 0.75];

export class Bm25 {
  /** For each term, pairs of a passage and the term's count there. */
  private readonly postings = new Map<string, number[]>();
  private readonly lengths: number[] = [];
  private totalLength = 0;

  add(terms: string[]): void {
    const counts = new Map<string, number>();
    for (const term of terms) tally(counts, term);
    for (const [term, count] of counts)
      (this.postings.get(term) ?? this.postings.set(term, []).get(term)!).push(this.lengths.length, count);
    this.lengths.push(terms.length);
    this.totalLength += terms.length;
  }

  /** One over the rank of `answer`. It is last among its equals, and has no rank if no term matches. */
  reciprocalRank(query: string[], answer: number): number {
    const { lengths } = this;
    const [scores, meanLength] = [new Float64Array(lengths.length), this.totalLength / lengths.length];
    for (const term of query) {
      const pairs = this.postings.get(term) ?? [];
      const rarity = Math.log(1 + (lengths.length - pairs.length / 2 + 0.5) / (pairs.length / 2 + 0.5));
      for (let at = 0; at < pairs.length; at += 2) {
        const [passage, count] = [pairs[at], pairs[at + 1]];
        scores[passage] +=
          (rarity * count * (K1 + 1)) / (count + K1 * (1 - B + (B * lengths[passage]) / meanLength));
      }
    }
    return scores[answer] > 0 ? 1 / sum(scores.map((score) => +(score >= scores[answer]))) : 0;
  }
}

/** Texts by their ids. */
export async function readPassages(source: Source, options: LineOptions): Promise<Map<string, string>> {
  const passages = new Map<string, string>();
  await forEachRow(source, ["id", "passage"], options, ([id, text], place) => {
    if (passages.has(id))
      throw inputError(`the passage ${quote(id)} is here a second time`, "Give each an id of its own", place);
    passages.set(id, text);
  });
  return passages;
}

export async function readQueries(
  source: Source,
  passageIds: string[],
  options: LineOptions,
): Promise<Query[]> {
  const numbers = new Map(passageIds.map((id, number) => [id, number]));
  const queries: Query[] = [];
  await forEachRow(source, ["id", "right passage", "query"], options, ([, id, text], place) => {
    const answer = numbers.get(id);
    if (answer === undefined)
      throw inputError(
        `there is no passage ${quote(id)}`,
        "Give the id of one of --passages in the second column, and no header",
        place,
      );
    queries.push({ answer, text });
  });
  return queries;
}

/** The last column takes the rest of the line. */
async function forEachRow(
  source: Source,
  columns: string[],
  options: LineOptions,
  visit: (cells: string[], place: Place) => void,
): Promise<void> {
  const [input, remedy, last] = [
    await singleInput(source),
    `Write "${columns.join("<TAB>")}"`,
    columns.length - 1,
  ];
  let rows = 0;
  const readRow = (text: string, place: Place): void => {
    const cells = text.split("\t").map((cell) => cell.trim());
    if (cells.length <= last) throw inputError(`${quote(text)} has too few columns`, remedy, place);
    visit([...cells.slice(0, last), cells.slice(last).join(" ")], place);
    rows++;
  };
  await forEachLine(input, readRow, options);
  if (rows === 0) throw inputError("the file is empty", remedy, { file: input.name });
}
