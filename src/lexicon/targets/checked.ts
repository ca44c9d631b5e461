/** What a target is given to check, and what the checks of several share. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Inspection } from "../../lm/formats/arpa/inspect.js";
import type { Problem } from "../../lm/formats/arpa/problems.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN } from "../../text/symbols.js";
import type { Lexicon } from "../pronunciations/lexicon.js";
import type { PhoneSet } from "../pronunciations/phones.js";
import type { CtcLabels } from "./ctc-labels.js";

export interface Checked extends Inspection {
  /** The model's. */
  file: string;
  /** A build for this target. */
  folder?: string;
  lexicon?: { file: string; entries: Lexicon };
  phones?: PhoneSet;
  labels?: CtcLabels;
}

export type Report = (kind: string, message: string, more?: Partial<Problem>) => void;

export function ownUnits(units: string[]): string[] {
  return units.filter((unit) => ![SENTENCE_START, SENTENCE_END, UNKNOWN].includes(unit));
}

export function reportMissing(folder: string, names: string[], report: Report): void {
  for (const name of names.filter((name) => !existsSync(join(folder, name))))
    report("missing-file", `there is no ${name}: build again`, { file: folder, severity: "warning" });
}
