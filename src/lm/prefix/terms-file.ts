/** Reads the words to boost: a word or a phrase on each line, and perhaps a bonus of its own. */
import { note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { readTable } from "../../text/tables/read-table.js";
import type { ListOptions } from "../../text/tables/rows.js";
import { weightsOf } from "../../text/tables/weights.js";
import { MOST_BONUS, type Term } from "./terms.js";

export async function readTerms(file: string, options: ListOptions): Promise<Term[]> {
  const list = await readTable(file, "weights", options);
  const weights = weightsOf(list, options);
  const terms = list.words.flatMap((entry, at) => {
    const weight = weights[at];
    if (!(Math.abs(weight ?? 0) <= MOST_BONUS))
      throw inputError(
        "over-limit",
        `the bonus ${quote(String(weight))} is over the limit of ${MOST_BONUS}`,
        "Give a smaller one, or none if it is a count",
        list.rows[at],
      );
    // No phrase has a comma in speech, so one separates entries.
    return entry
      .split(/[,;](?!\d)/)
      .map((text) => ({ text: text.trim(), bonus: weight }))
      .filter(({ text }) => /[^\p{P}]/u.test(text));
  });
  if (terms.length === 0)
    options.onNote?.(
      note("empty-list", `${file} lists no words`, "Put a word or a phrase on each line", { file }),
    );
  return terms;
}
