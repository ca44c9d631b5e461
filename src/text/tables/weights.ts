/** The weights of a list's entries. */

import type { Control } from "../../base/control.js";
import type { List } from "./entries.js";
import { columnNamed } from "./headers.js";
import { noteRows } from "./rows.js";

/** For each entry its weight, or undefined where it has none. */
export function weightsOf({ rows, numbers }: List, control: Control): (number | undefined)[] {
  const named =
    numbers[
      columnNamed(
        numbers.map(({ name }) => name),
        "probability",
      )
    ];
  const column = named ?? numbers.find(({ name, isLeading }) => !name && !isLeading);
  if (!column && numbers.length > 0)
    noteRows(
      rows.slice(0, 1),
      "column-doubt",
      "has a number that is not read as its weight",
      'If it is one, put it after the word, or "weight" over it in a header',
      control,
    );
  return rows.map((_, at) =>
    column?.cells[at] ? Number(column.cells[at].replace(/[−–]/, "-").replace(",", ".")) : undefined,
  );
}
