/** Opens the lattices among a command's inputs. */
import type { Control } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { inputError, quote, usageError } from "../../src/base/errors.js";
import { definedOnly } from "../../src/base/objects.js";
import { readSymbols } from "../../src/lm/formats/fst/symbols.js";
import { detectMarker } from "../../src/morphs/markers/mark.js";
import { StyleChoice } from "../../src/morphs/markers/style-choice.js";
import type { JoinedMarker } from "../../src/morphs/markers/styles.js";
import { type LatticeInput, readLattices, sniffLattice } from "../../src/recognize/lattice/read.js";
import type { ReadLattice } from "../../src/recognize/lattice/reader.js";
import { type Input, listInputs, type Source } from "../../src/system/io/source.js";
import { LATTICE_DEFAULTS } from "../settings/defaults.js";

export interface LatticeReading extends Control {
  words?: string;
  frameShift?: number;
  encoding?: string;
}

/** If any input is a lattice, the other files of a folder are left out. */
export async function sortInputs(
  sources: Source | Source[],
  control: LatticeReading,
): Promise<{ inputs: LatticeInput[]; areLattices: boolean }> {
  const listed = await listInputs(sources);
  const inputs: LatticeInput[] = [];
  for (const input of listed) inputs.push(await sniffLattice(input, control));
  const [lattices, others] = [inputs.filter(({ format }) => format), inputs.filter(({ format }) => !format)];
  // With a table of words they must be Kaldi's, whose reader says what is wrong with them.
  if (lattices.length === 0 && control.words !== undefined)
    return { inputs: inputs.map((input) => ({ ...input, format: "kaldi" })), areLattices: true };
  if (lattices.length === 0) return { inputs, areLattices: false };
  const named = others.find(
    ({ name }: Input) => [sources].flat().includes(name) || /\.(slf|lat)(\.\w+)?$/.test(name),
  );
  if (named)
    throw inputError(
      "wrong-kind",
      "this is no lattice, and the other inputs are",
      "Give lattices alone, and whole",
      {
        file: named.name,
      },
    );
  if (others.length > 0)
    control.onNote?.(
      note(
        "files-skipped",
        `${others.length} files are no lattices and are left out, such as ${others[0].name}`,
        "Name them if they are lattices",
        { file: others[0].name },
      ),
    );
  return { inputs: lattices, areLattices: true };
}

export async function* latticesIn(
  inputs: LatticeInput[],
  settings: LatticeReading,
): AsyncGenerator<ReadLattice> {
  const words = settings.words === undefined ? undefined : await readWords(settings.words, settings);
  const ids = new Set<string>();
  for (const input of inputs) {
    for await (const lattice of readLattices(input, {
      ...settings,
      words,
      frameShift: settings.frameShift ?? LATTICE_DEFAULTS.frameShift,
    })) {
      if (ids.size === ids.add(lattice.id).size)
        throw inputError(
          "duplicate-entry",
          `there are two lattices of ${quote(lattice.id)}`,
          "Give one for each utterance",
          lattice.place,
        );
      yield lattice;
    }
  }
  if (ids.size === 0)
    throw inputError("empty-input", "there is no lattice", "Check the command that wrote it", {
      file: inputs[0]?.name,
    });
}

/** `given` are the options that only lattices have a use for. */
export function refuseLatticeOptions(given: object): void {
  const [idle] = Object.keys(definedOnly(given));
  if (idle)
    throw usageError(
      "unused-option",
      `'${idle}' is for lattices, and the input is none`,
      "Drop it, or give lattices",
    );
}

export function beamFor({ to }: ReadLattice, given: number | undefined, usual: number): number {
  return given ?? (to.length <= LATTICE_DEFAULTS.fewLinks ? Infinity : usual);
}

async function readWords(file: string, settings: LatticeReading): Promise<Map<number, string>> {
  return new Map(Array.from(await readSymbols(file, settings), ([word, number]) => [number, word]));
}

/** The `given` style, or else the one that the first lattice with marks shows. */
export class LatticeStyle {
  private choice?: StyleChoice;

  constructor(private readonly given?: JoinedMarker) {}

  of({ tokens }: ReadLattice): StyleChoice {
    if (this.choice) return this.choice;
    const choice = new StyleChoice(this.given ?? detectMarker(tokens));
    if (choice.marker) this.choice = choice;
    return choice;
  }
}
