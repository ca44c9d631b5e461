/** Refuses by name the files that are given for a list by mistake. */
import { inputError } from "../../base/errors.js";
import { columnNamed } from "./headers.js";
import { DIGITS } from "./numbers.js";
import { LONGEST_PREAMBLE, type ListLine, sampleOf, shareOf } from "./rows.js";

export function refuseCountsAlone(rows: ListLine[]): void {
  if (rows.length < 2 || rows.some(({ text }, at) => at > 0 && /\p{L}/u.test(text))) return;
  // "n" and "f" name counts too, but are as likely to be entries.
  const names = rows[0].text.split(/[\s,;]/).filter((name) => name.length > 1);
  if (columnNamed(names, "count") >= 0 && columnNamed(names, "word", "otherWord") < 0)
    throw inputError(
      "wrong-kind",
      "the list has counts, but no column of words",
      'Write "count word" on each line',
      rows[0],
    );
}

export function refuseOtherFiles(rows: ListLine[], wanted: string): void {
  const refuse = (kind: string, remedy: string): never => {
    throw inputError("wrong-kind", `this looks like ${kind}, not ${wanted}`, remedy, { file: rows[0].file });
  };
  const head = rows.slice(0, LONGEST_PREAMBLE).map(({ text }) => text.trim().slice(0, 200));
  const plainly = "Give a file with an entry on each line";
  if (head.includes("\\data\\")) refuse("an ARPA model", plainly);
  if (
    /^(\[?\{"[^"]*"\s*:|\[("[^"]*"\s*,|\["))/.test(head.join("")) &&
    /[\]}]$/.test(rows.at(-1)!.text.trim())
  )
    refuse("JSON", plainly);
  if (/^(\w+\()?(\{|\[\(?)u?'[^']+'[,:] ?\S/.test(head.join("")) && /[\]})]$/.test(rows.at(-1)!.text.trim()))
    refuse("a Python list or dict", plainly);
  if (/^<(\?xml |!doctype )/i.test(head[0])) refuse("XML or HTML", plainly);
  if (DIGITS.test(head[0]) && shareOf(sampleOf(rows), ({ text }) => /^\p{L}+\/\S/u.test(text)) > 0.3)
    refuse("a Hunspell dictionary", 'List its word forms with Hunspell\'s "unmunch"');
}
