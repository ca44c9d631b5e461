import type { CommonOptions } from "../../src/base/control.js";
import { COST_FILE_NAMES } from "../../src/recognize/transcripts/kaldi-costs.js";
import type { RESCORED_FORMATS } from "../../src/recognize/transcripts/write.js";
import type { Sink } from "../../src/system/io/output.js";
import type { Source } from "../../src/system/io/source.js";
import type { LatticeOptions, MarkerOptions, Numeric, ScoringOptions } from "../settings/options.js";
import { parseOptions, pick } from "../settings/parse.js";
import { refuseLatticeOptions, sortInputs } from "../steps/lattice-inputs.js";
import { withFiles } from "../steps/validate-paths.js";
import { rescoreLists } from "./lists.js";
import { FOR_LATTICES, RESCORE_SETTINGS, type RescoreSummary } from "./settings.js";

export interface RescoreOptions extends CommonOptions, MarkerOptions, ScoringOptions, LatticeOptions {
  /** The weight of the language model's natural logarithm. Default: by the format of the input. */
  lmWeight?: Numeric;
  /** Taken from the score for each word, in natural logarithms. Default: by the format of the input. */
  insertionPenalty?: Numeric;
  /** A file of references with ids, to tune the weights that are not given. Default: none. */
  ref?: string;
  /** For Kaldi's lattices: the seconds from one frame to the next. Default: 0.01. */
  frameShift?: Numeric;
  /** For Kaldi's lattices: the graph's model, to take out of their costs. Default: none. */
  firstPass?: string;
  /** That of the output. `"ctm"` is for lattices, and `"jsonl"` for lists. Default: `"nbest"` with `nbest`, else as the output's ending shows, or `"kaldi"`. */
  format?: (typeof RESCORED_FORMATS)[number];
  /** How many hypotheses to write. Default: 1, or in a format for lists, all of a list and 10 of a lattice. */
  nbest?: Numeric;
  /** For lists of written text without ids: how many hypotheses each utterance has. Default: an empty line ends a list. */
  listSize?: Numeric;
  /** For lattices: picks each word by its posterior. Default: `false`. */
  consensus?: boolean;
  /** For lattices, with `ref`: where to write each stretch of errors. Default: nowhere. */
  regions?: Sink;
}

/**
 * The second pass: reranks n-best lists or searches lattices with another model, and writes the best words as Kaldi text.
 * An ARPA file scores the lists' own tokens. A build folder segments their words anew, so its units may differ.
 */
export async function rescore(
  lm: Source,
  nbest: Source | Source[],
  output: Sink,
  { regions, ...options }: RescoreOptions = {},
): Promise<RescoreSummary> {
  const settings = parseOptions(RESCORE_SETTINGS, options);
  let takesLists = true;
  const files = {
    reads: [lm, nbest].flat(),
    beside: COST_FILE_NAMES,
    takes: (path: string) => takesLists || /\.(slf|lat)\b/.test(path),
  };
  return withFiles({ ...files, writes: [output, regions] }, settings, async () => {
    const { inputs, areLattices } = await sortInputs(nbest, settings);
    takesLists = !areLattices || inputs[0].format !== "htk";
    if (areLattices)
      return (await import("./lattices.js")).rescoreLattices(lm, inputs, output, settings, regions);
    refuseLatticeOptions({ ...pick(settings, FOR_LATTICES), regions });
    return rescoreLists(lm, inputs, output, settings);
  });
}
