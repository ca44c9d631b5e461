/** Tells a data set's own description from its text. */

import { basename } from "node:path";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { withoutCompression } from "../../system/io/compressed-name.js";
import type { Input } from "../../system/io/source.js";

const CARD = /^(readme|licen[cs]e|citation)(\.(md|txt|cff))?$|^dataset_(infos?|dict)\.json$|\.py$/i;
const RECORDS = /\.(parquet|jsonl?|ndjson|[ct]sv|conllu)$/i;

/** Beside records in a folder, a README or a loading script is no part of the corpus. A file that is named itself is always read. */
export function withoutDataCards(inputs: Input[], sources: unknown, { onNote }: Control): Input[] {
  const cards = inputs.filter(
    (input) =>
      CARD.test(basename(input.name)) &&
      ![sources].flat().some((source) => source === input.name || source === input),
  );
  const rest = inputs.filter((input) => !cards.includes(input));
  if (cards.length === 0 || !rest.some(({ name }) => RECORDS.test(withoutCompression(name)))) return inputs;
  const file = cards[0].name;
  onNote?.(
    note(
      "files-skipped",
      `${cards.map(({ name }) => name).join(", ")} is taken for a description of the data, and left out`,
      "Name it to have it read",
      { file },
    ),
  );
  return rest;
}
