/** Refuses by name the files that are given for a list by mistake. */
import { inputError } from "../../base/errors.js";
import { identify, wrongKindError } from "../identify.js";
import { columnNamed } from "./headers.js";
import { type ListLine, LONGEST_PREAMBLE } from "./rows.js";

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
  const found = identify(rows.slice(0, LONGEST_PREAMBLE).map(({ text }) => text));
  if (!found || found.mayBeList) return;
  const remedy = found.kind.includes("Hunspell") ? found.remedy : "Give a file with an entry on each line";
  throw wrongKindError({ ...found, remedy }, wanted, rows[0].file);
}
