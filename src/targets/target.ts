import type { Control } from "../io/control.js";
import type { Lexicon, Pronouncer } from "../lexicon/lexicon.js";
import type { PhoneSet } from "../lexicon/phones.js";
import type { Marking } from "../markers/mark.js";
import type { Marker } from "../markers/styles.js";
import type { MethodName } from "../segment/methods/index.js";
import type { Profile } from "../text/profile.js";

/** Lines or bytes, by file name. */
export type Files = Record<string, Iterable<string> | Buffer>;

export interface Bundle extends Control {
  lexicon: Lexicon;
  marking: Marking;
  phones?: PhoneSet;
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
  /** Its own way to spell a unit, in place of pronunciations. */
  speller?(profile: Profile, phones: PhoneSet | undefined): Pronouncer;
  /** `lexicon.txt` is among them. */
  files(bundle: Bundle): Files;
  /** Which of those has the numbering of the phones or tokens. */
  phonesFile?: string;
  /** Which of those has the numbering of the units. */
  symbolsFile?: string;
  /** What users make of a build and put into its folder, where a new build would leave it stale. */
  derivedFiles?: string[];
  /** What to run next, in the build folder. */
  next(marker: Marker): string;
}
