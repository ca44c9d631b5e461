import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";

/** Puts numbered labels in the order of their columns, and refuses a gap or a number that is used twice. */
export function inOrderOfIds(entries: [label: string, id: number, place: Place][]): string[] {
  return entries
    .sort((a, b) => a[1] - b[1])
    .map(([label, id, place], column) => {
      if (id === column) return label;
      const cause =
        id > column
          ? `no label has the id ${column}`
          : `${quote(label)} has the id ${id}, which is taken or not possible`;
      throw inputError("malformed-line", cause, "Number the labels by the array's columns, from 0", place);
    });
}
