/** Reads the words to boost: a word or a phrase on each line, and perhaps a bonus of its own. After a mere space, a number is a part of the phrase. */
import { note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { type ListOptions, readRows } from "../../text/tables/rows.js";
import { type Boost, boostedText } from "./boost.js";

/** More would outweigh any sound, and is likelier to be a count. */
const MOST_BONUS = 100;

export async function readBoosts(file: string, bonus: number, options: ListOptions): Promise<Boost[]> {
  const boosts: Boost[] = [];
  for (const { text, line } of await readRows(file, options)) {
    if (/^\s*#/.test(text)) continue;
    const [, entry = text, own] =
      /^(.*?)[\t,;:] *"?(-?\d+(?:[.,]\d+)?)"?[\s,;]*$/u.exec(text.slice(0, 1000)) ?? [];
    const weight = own === undefined ? bonus : Number(own.replace(",", "."));
    if (Math.abs(weight) > MOST_BONUS)
      throw inputError(
        "over-limit",
        `the bonus ${quote(own)} is over the limit of ${MOST_BONUS}`,
        "Give a smaller one, or none if it is a count",
        { file, line },
      );
    // No phrase has a comma in speech, so one separates entries.
    for (const phrase of entry.split(/[,;\t]/).map(boostedText)) if (phrase) boosts.push([phrase, weight]);
  }
  if (boosts.length === 0)
    options.onNote?.(
      note("empty-list", `${file} lists no words`, "Put a word or a phrase on each line", { file }),
    );
  return boosts;
}
