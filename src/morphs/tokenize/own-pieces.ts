import type { Profile } from "../../text/normalize/profile.js";
import { UNKNOWN, splitAtSpaces } from "../../text/symbols.js";
import { WORD_START } from "../segmenters/import/sentencepiece.js";
import type { Pieces } from "../segmenters/segmenter.js";

/** Writes words as an acoustic model's own tokenizer does: no tag stays whole, and nothing is escaped. */
export class OwnPieces {
  /** Profiles write lower case, and the pieces of LibriSpeech's models have none. */
  private readonly needsCapitals: boolean;

  constructor(
    private readonly pieces: Pieces,
    private readonly profile: Profile,
  ) {
    const letters = pieces.texts.filter((piece) => /^▁?\p{L}+$/u.test(piece)).join("");
    this.needsCapitals = !profile.verbatim && /\p{Lu}/u.test(letters) && !/\p{Ll}/u.test(letters);
  }

  /** `<unk>` stands for the unknown piece, whatever its name. */
  get units(): string[] {
    const { texts, unknownId } = this.pieces;
    return texts.filter((piece, id) => id !== unknownId && splitAtSpaces(piece)[0] === piece);
  }

  tokensOf(word: string, splitAsWritten: (word: string) => string[]): string[] {
    if (word === UNKNOWN && this.pieces.unknownId !== undefined) return [WORD_START, UNKNOWN];
    const [first, ...rest] = splitAsWritten(
      this.needsCapitals ? word.toLocaleUpperCase(this.profile.locale) : word,
    );
    return [WORD_START + first, ...rest];
  }
}
