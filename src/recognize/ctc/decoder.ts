/** CTC output to words, an utterance at a time. */
import type { Control } from "../../base/control.js";
import { inputError } from "../../base/errors.js";
import type { LanguageModel } from "../../lm/model/language-model.js";
import { Booster } from "../../lm/prefix/boost.js";
import { CharacterLm } from "../../lm/prefix/character-lm.js";
import { spell } from "../../lm/prefix/folding.js";
import { bestTexts, type Scores, type TimedWord, timedWords } from "./backpointers.js";
import { Frame } from "./frame.js";
import type { DecoderPlan } from "./plan.js";
import { Search, type SearchSettings, type SearchSpace } from "./search.js";
import type { Frames } from "./tensor.js";

export interface DecodeSettings extends SearchSettings {
  nbest: number;
}

export interface Decoded {
  /** The best first. */
  texts: (Scores & { text: string })[];
  words: TimedWord[];
  frames: number;
  blankFrames: number;
}

export class Decoder {
  private readonly space: SearchSpace;

  constructor(
    model: LanguageModel,
    private readonly plan: DecoderPlan,
  ) {
    const { alphabet, spellings, boosts } = plan;
    this.space = {
      characterLm: new CharacterLm(model, spellings),
      booster: boosts.length ? new Booster(boosts) : undefined,
      texts: alphabet.texts,
      spellings: alphabet.texts.map(spell),
    };
  }

  /** `values` are whole frames, end to end. */
  decode(values: Float32Array | Float64Array, settings: DecodeSettings): Decoded {
    const width = this.plan.alphabet.labelOf.length;
    if (values.length % width !== 0)
      throw inputError(
        "invalid-argument",
        `${values.length} numbers are no whole number of frames of ${width} labels`,
        "Give the model's own labels",
      );
    const [search, frame] = [new Search(this.space, settings), new Frame(this.plan.alphabet)];
    this.feed(search, frame, values);
    return this.resultOf(search, frame, settings);
  }

  /** The same for an array that comes in pieces, as from the file `name`. */
  async decodeChunks(
    { width, chunks }: Frames,
    name: string,
    settings: DecodeSettings & Control,
  ): Promise<Decoded> {
    const { alphabet } = this.plan;
    if (width !== alphabet.labelOf.length)
      throw inputError(
        "mismatched-inputs",
        `a frame has ${width} labels, and those of the first array ${alphabet.labelOf.length}`,
        "Give the output of one model",
        { file: name },
      );
    const [search, frame] = [new Search(this.space, settings), new Frame(alphabet, name)];
    for await (const values of chunks) {
      settings.signal?.throwIfAborted();
      this.feed(search, frame, values);
    }
    return this.resultOf(search, frame, settings);
  }

  private feed(search: Search, frame: Frame, values: Float32Array | Float64Array): void {
    for (let start = 0; start < values.length; start += this.plan.alphabet.labelOf.length) {
      frame.read(values, start);
      search.advance(frame);
    }
  }

  private resultOf(search: Search, { count, blanks }: Frame, { nbest }: DecodeSettings): Decoded {
    const { backpointer, scores, lastFrame } = search.finish();
    const { texts } = this.space;
    return {
      texts: bestTexts(backpointer, scores, texts, nbest),
      words: timedWords(backpointer, lastFrame, texts),
      frames: count,
      blankFrames: blanks,
    };
  }
}
