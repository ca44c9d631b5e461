/** Adds up what a pass over the utterances gave, and notices output that cannot be right. */
import { type Diagnostic, note } from "../../base/diagnostics.js";
import { splitAtSpaces } from "../../text/symbols.js";
import type { Decoded } from "./recognition.js";

/** In the output of a working CTC model, more frames than this are blank. */
const LEAST_BLANK_SHARE = 0.05;
/** In nats. Text of another domain costs about half of this, and letters at random more. */
const MOST_LETTER_COST = 3.5;
const TELLING = { frames: 20, letters: 20, boostedLetters: 500 };

export class DecodingStatistics {
  frames = 0;
  words = 0;
  errors = 0;
  referenceWords = 0;
  private blankFrames = 0;
  private letters = 0;
  private logProb = 0;
  private done = 0;

  constructor(
    private readonly ids: string[] = [],
    private readonly judge?: (id: string, words: string[]) => { words: number; errors: number },
  ) {}

  /** Takes the utterances in turn, and returns this one's id. */
  add({ texts: [best], frames, blankFrames }: Decoded): string {
    const [id, words] = [this.ids[this.done++], splitAtSpaces(best.text)];
    const verdict = this.judge?.(id, words);
    this.frames += frames;
    this.blankFrames += blankFrames;
    this.words += words.length;
    this.letters += best.text.replace(/\p{P}/gu, "").length;
    if (words.length > 0) this.logProb += best.language;
    this.errors += verdict?.errors ?? 0;
    this.referenceWords += verdict?.words ?? 0;
    return id;
  }

  /** With `hasTerms`, a short text may be all boosted names, which the model finds as strange as random letters. */
  doubt(hasTerms: boolean): Diagnostic | undefined {
    const { frames, blankFrames, letters, logProb } = this;
    if (frames >= TELLING.frames && blankFrames < LEAST_BLANK_SHARE * frames)
      return note(
        "labels-doubt",
        `Only ${blankFrames} of ${frames} frames are blank`,
        "Check the order of the labels. If they leave out a blank in the first column, give 'blank' 0",
      );
    if (
      letters >= (hasTerms ? TELLING.boostedLetters : TELLING.letters) &&
      -logProb > MOST_LETTER_COST * letters
    )
      return note(
        "poor-result",
        "To the language model, the output is no better than letters at random",
        "Check that the labels are this CTC model's own, and that the language is right",
      );
    return undefined;
  }
}
