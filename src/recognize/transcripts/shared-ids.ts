/** Chooses, of the columns that can name utterances, those that both files have. */
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { quote } from "../../base/errors.js";
import { bareName, ID_FIELDS, type IdColumn } from "./record-ids.js";
import type { Transcripts } from "./transcripts.js";

/** Both sides under the ids that they share: those of a usual name that both have, or else any that mostly agree. */
export function withSharedIds(
  reference: Transcripts,
  heard: Transcripts,
  { onNote }: Control,
): [reference: Transcripts, heard: Transcripts] {
  if (!reference.idColumns && !heard.idColumns) return [reference, heard];
  const pairs = columnsOf(reference).flatMap((own) => columnsOf(heard).map((other) => [own, other]));
  const chosen =
    pairs.find(([own, other]) => own.name === other.name && ID_FIELDS.includes(own.name)) ??
    pairs.find(([own, other]) => mostlyAgree(own.ids, other.ids));
  if (!chosen) return [reference, heard];
  const [own, other] = chosen;
  const unusual = chosen.find(({ name }) => name !== "" && !ID_FIELDS.includes(name));
  const isInOrder =
    own.ids.length === other.ids.length &&
    own.ids.every((id, at) => bareName(id) === bareName(other.ids[at]));
  if (unusual && !isInOrder) {
    const { file } = unusual === own ? reference : heard;
    onNote?.(
      note(
        "column-doubt",
        `The column ${quote(unusual.name)} of ${file} has the other file's ids, so utterances are matched by it`,
        'Name it "id" to drop this note',
        { file },
      ),
    );
  }
  return [renamed(reference, own), renamed(heard, other)];
}

/** The ids of a file that is no table have no name. */
function columnsOf({ idColumns, matchedBy, utterances }: Transcripts): IdColumn[] {
  return idColumns ?? (matchedBy === "id" ? [{ name: "", ids: [...utterances.keys()] }] : []);
}

function mostlyAgree(own: string[], other: string[]): boolean {
  const names = new Set(own.map(bareName));
  return 2 * other.filter((id) => names.has(bareName(id))).length > Math.min(own.length, other.length);
}

function renamed(side: Transcripts, { ids }: IdColumn): Transcripts {
  const utterances = new Map([...side.utterances.values()].map((items, at) => [ids[at], items]));
  return { ...side, matchedBy: "id", utterances };
}
