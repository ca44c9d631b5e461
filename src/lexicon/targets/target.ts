import type { Control } from "../../base/control.js";
import type { Place } from "../../base/diagnostics.js";
import type { TreeModel } from "../../lm/model/tree-model.js";
import type { Marking } from "../../morphs/markers/mark.js";
import type { Marker } from "../../morphs/markers/styles.js";
import type { MethodName } from "../../morphs/segmenters/methods/index.js";
import type { Pieces } from "../../morphs/segmenters/segmenter.js";
import type { Profile } from "../../text/normalize/profile.js";
import type { Lexicon, Pronouncer } from "../pronunciations/lexicon.js";
import type { PhoneSet } from "../pronunciations/phones.js";
import type { Checked, Report } from "./checked.js";
import type { CtcLabels } from "./ctc-labels.js";

/** Lines or bytes, by file name. */
export type Files = Record<string, Iterable<string> | Buffer>;

export interface Bundle extends Control {
  lexicon: Lexicon;
  /** Of each unit's unigram. */
  logProbs: Map<string, number>;
  marking: Marking;
  phones?: PhoneSet;
  labels?: CtcLabels;
}

export interface ModelContext extends Control {
  profile: Profile;
  pieces?: Pieces;
  labels?: CtcLabels;
}

/** What the next steps depend on. */
export interface BuildFacts {
  marker: Marker;
  order: number;
  /** Whether the folder has `lm.bin`. */
  isBinary: boolean;
  labels?: CtcLabels;
  pieces?: Pieces;
}

/** A recognizer: what it can use, and the files that it needs beside `lm.arpa`. */
export interface Target {
  /** The first is the default. */
  markers: readonly Marker[];
  /** The default order. With `--size`, a model grows no further than `mostUsefulOrder`. */
  order: number;
  mostUsefulOrder?: number;
  /** The only method that suits it, and why. */
  method?: { name: MethodName; because: string };
  /** Whether `--phones` gives it the labels of a CTC model, which are letters and not phones. */
  takesLabels?: boolean;
  /** Whether its acoustic model must learn each phone of the lexicon, so that a stray sign costs one. */
  modelsPhones?: boolean;
  /** For one whose units must be a tokenizer's own pieces: refuses those that it cannot use. */
  checkPieces?(pieces: Pieces, place: Place): void;
  /** The units that must stay out of its model. */
  omits?(pieces: Pieces): string[];
  /** Its own way to spell a unit, in place of pronunciations. */
  speller?(profile: Profile, labels: CtcLabels | undefined): Pronouncer;
  /** The entries that it lists, where those are not all of the lexicon. `files` then gets only these. */
  listed?(bundle: Bundle): Lexicon;
  /** `lexicon.txt` is among them. */
  files(bundle: Bundle): Files;
  /** Writes the model in its own form, to the places that `pathOf` gives for names. It may change `model`. */
  writeModel?(model: TreeModel, pathOf: (name: string) => string, context: ModelContext): Promise<void>;
  /** Which of its files has the numbering of the phones or tokens, and which that of the units. */
  phonesFile?: string;
  symbolsFile?: string;
  /** The ARPA file that it loads, if that is not `lm.arpa`. */
  arpaFile?: string;
  /** What users make of a build and put into its folder, where a new build would leave it stale. */
  derivedFiles?: string[];
  /** Finds what only this recognizer trips over, in a model, a lexicon or a build folder. */
  check?(checked: Checked, report: Report): void | Promise<void>;
  /** What to run next, in the build folder. */
  next(build: BuildFacts): string;
}
