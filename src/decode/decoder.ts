/** CTC output to words: what is prepared once, and what is done for each utterance. */
import type { Control } from "../io/control.js";
import { inputError, quote } from "../io/errors.js";
import type { Input } from "../io/source.js";
import { Marking, detectMarker } from "../markers/mark.js";
import { type Marker, WORD_BOUNDARY } from "../markers/styles.js";
import type { LanguageModel } from "../ngram/model/language-model.js";
import { unitTableOf } from "../ngram/vocabulary.js";
import { type Alphabet, alphabetOf, chooseFolding, fold, spell } from "./alphabet.js";
import { type Boost, Booster } from "./boost.js";
import { Frame } from "./frame.js";
import { withFrames } from "./npy.js";
import { Search, type SearchSettings, type SearchSpace } from "./search.js";
import { Speller } from "./speller.js";
import { type Spellings, morphsOf, spellingsOf } from "./spellings.js";
import { type Scores, type TimedWord, bestTexts, timedWords } from "./trail.js";

/** All that a decoder needs beside the model. Plain data, so that threads can share it. */
export interface DecoderPlan {
  alphabet: Alphabet;
  spellings: Spellings;
  boosts: Boost[];
}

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

/** A model's letters that the labels lack are worth a note if this share of its units has one. */
const WORRYING_SHARE = 0.05;

/** `columns` are the texts of the CTC model's labels. */
export function planDecoder(
  model: LanguageModel,
  columns: string[],
  options: Control & { marker?: Marker; locale?: string; boosts: Boost[] },
): DecoderPlan {
  const units = unitTableOf(model.units).texts();
  // In a model without marks every token is a word, which is how the `right` style reads unmarked tokens.
  const marking = new Marking(options.marker ?? detectMarker(units) ?? "right");
  const morphs = morphsOf(units, marking);
  const texts = morphs.flatMap((unit) => unit?.morph ?? []);
  const folding = chooseFolding(texts, columns, options.locale);
  const boundary = marking.style.boundaryToken ? Math.max(units.indexOf(WORD_BOUNDARY), 0) : 0;
  const spellings = spellingsOf(model, morphs, marking, boundary, folding);
  const alphabet = alphabetOf(columns, folding, spellings.letters);

  const written = new Set(alphabet.texts.flatMap((text) => [...text]));
  const lacking = (text: string): string[] =>
    [...fold(text, folding)].filter((letter) => !written.has(letter));
  const sample = texts.filter((_, at) => at % Math.ceil(texts.length / 5000) === 0);
  const unspelled = sample
    .map((text) => lacking(text).filter((letter) => /\p{L}/u.test(letter)))
    .filter(({ length }) => length);
  const letters = quote([...new Set(unspelled.flat())].sort().join(" "));
  if (unspelled.length >= sample.length)
    throw inputError(
      "the labels spell none of the language model's units",
      "Give a model of the same language and script, and labels that are letters or pieces",
    );
  if (unspelled.length > WORRYING_SHARE * sample.length)
    options.onNote?.(
      `The labels lack ${letters}, so ${Math.round((100 * unspelled.length) / sample.length)}% of the language model's units cannot be written.`,
    );
  if (alphabet.dropped.length)
    options.onNote?.(
      `The language model has no ${quote(alphabet.dropped.join(" "))}, so the output has none either.`,
    );
  const unwritable = options.boosts.filter(([text]) => lacking(text).length > 0);
  if (unwritable.length)
    options.onNote?.(
      `The labels cannot spell ${unwritable.length} of the words to boost, such as ${quote(unwritable[0][0])}.`,
    );
  return { alphabet, spellings, boosts: options.boosts.map(([text, bonus]) => [fold(text, folding), bonus]) };
}

export class Decoder {
  private readonly space: SearchSpace;

  constructor(
    model: LanguageModel,
    private readonly plan: DecoderPlan,
  ) {
    const { alphabet, spellings, boosts } = plan;
    this.space = {
      speller: new Speller(model, spellings),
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
        `${values.length} numbers are no whole number of frames of ${width} labels`,
        "Give the model's own labels",
      );
    const [search, frame] = [new Search(this.space, settings), new Frame(this.plan.alphabet)];
    this.feed(search, frame, values);
    return this.resultOf(search, frame, settings);
  }

  decodeFile(input: Input, settings: DecodeSettings & Control): Promise<Decoded> {
    return withFrames(input, async ({ width, chunks }) => {
      const { alphabet } = this.plan;
      if (width !== alphabet.labelOf.length)
        throw inputError(
          `a frame has ${width} labels, and those of the first array ${alphabet.labelOf.length}`,
          "Give the output of one model",
          { file: input.name },
        );
      const [search, frame] = [new Search(this.space, settings), new Frame(alphabet, input.name)];
      for await (const values of chunks) {
        settings.signal?.throwIfAborted();
        this.feed(search, frame, values);
      }
      return this.resultOf(search, frame, settings);
    });
  }

  private feed(search: Search, frame: Frame, values: Float32Array | Float64Array): void {
    for (let start = 0; start < values.length; start += this.plan.alphabet.labelOf.length) {
      frame.read(values, start);
      search.advance(frame);
    }
  }

  private resultOf(search: Search, { count, blanks }: Frame, { nbest }: DecodeSettings): Decoded {
    const { trail, scores, lastFrame } = search.finish();
    const { texts } = this.space;
    return {
      texts: bestTexts(trail, scores, texts, nbest),
      words: timedWords(trail, lastFrame, texts),
      frames: count,
      blankFrames: blanks,
    };
  }
}
