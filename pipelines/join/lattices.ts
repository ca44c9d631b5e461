/** The body of `join` for lattices. */
import { Meter } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { usageError } from "../../src/base/errors.js";
import { Numbering } from "../../src/base/math/numbering.js";
import { EPSILON } from "../../src/lm/formats/fst/fst.js";
import type { JoinedMarker } from "../../src/morphs/markers/styles.js";
import { joinLattice } from "../../src/recognize/lattice/join.js";
import type { LatticeInput } from "../../src/recognize/lattice/read.js";
import { htkLines, kaldiLines } from "../../src/recognize/lattice/write.js";
import { inBatches, type Sink, writeLines, writeOutput } from "../../src/system/io/output.js";
import { LATTICE_DEFAULTS } from "../settings/defaults.js";
import { beamFor, type LatticeReading, latticesIn, LatticeStyle } from "../steps/lattice-inputs.js";

/** Kaldi's lattices have words for labels, unless their numbers are to go to `wordsOutput`. */
export async function joinLattices(
  inputs: LatticeInput[],
  output: Sink,
  settings: LatticeReading & { marker?: JoinedMarker; beam?: number },
  wordsOutput?: Sink,
): Promise<void> {
  const [{ format }] = inputs;
  if (inputs.some((input) => input.format !== format))
    throw usageError(
      "wrong-kind",
      "HTK's and Kaldi's lattices cannot go into one file",
      "Join each kind apart",
    );
  if (format === "htk" && wordsOutput !== undefined)
    throw usageError(
      "unused-option",
      "'wordsOut' is for Kaldi's lattices, whose words are numbered",
      "Drop it",
    );
  const [styles, words] = [new LatticeStyle(settings.marker), new Numbering()];
  words.of(EPSILON);
  const nameOf = (word = EPSILON): string => (wordsOutput === undefined ? word : String(words.of(word)));
  const meter = new Meter(settings, "joining", "lattices");
  let narrowest = Infinity;
  async function* joined(): AsyncGenerator<string> {
    for await (const given of latticesIn(inputs, settings)) {
      const wanted = beamFor(given, settings.beam, LATTICE_DEFAULTS.joiningBeam);
      const { lattice, trails, beam } = joinLattice(given, styles.of(given).style, given.guide, wanted);
      if (beam < (settings.beam ?? LATTICE_DEFAULTS.joiningBeam)) narrowest = Math.min(narrowest, beam);
      const alignments: string[] = [];
      for (const origin of given.alignments ? lattice.origin : [])
        alignments[origin] = trails(origin)
          .map((link) => given.alignments![given.origin[link]])
          .filter(Boolean)
          .join("_");
      yield* inBatches(
        given.dialect === "kaldi" ? kaldiLines(lattice, alignments, nameOf) : htkLines(lattice),
      );
      await meter.pause(1);
    }
  }
  await writeOutput(output, joined(), settings.signal);
  if (wordsOutput !== undefined)
    await writeLines(
      wordsOutput,
      words.texts.map((word, number) => `${word} ${number}`),
      settings.signal,
    );
  if (narrowest < Infinity)
    settings.onNote?.(
      note(
        "beam-narrowed",
        `Some lattices had too many words, and were pruned with a beam as narrow as ${narrowest.toPrecision(2)}`,
        "Give a 'beam' as narrow to prune all alike",
      ),
    );
}
