/** Fits a language model and a CTC model's labels to each other. */
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { type LanguageModel, NO_HISTORY, Step } from "../../lm/model/language-model.js";
import { unitTableOf } from "../../lm/model/vocabulary.js";
import type { Boost } from "../../lm/prefix/boost.js";
import { chooseFolding, fold } from "../../lm/prefix/folding.js";
import { morphsOf, type Spellings, spellingsOf } from "../../lm/prefix/spellings.js";
import { detectMarker, Marking, type Unmarked } from "../../morphs/markers/mark.js";
import { type Marker, UNMARKED, WORD_BOUNDARY } from "../../morphs/markers/styles.js";
import { type Alphabet, alphabetOf } from "./alphabet.js";

/** All that a decoder needs beside the model. Plain data, so that threads can share it. */
export interface DecoderPlan {
  alphabet: Alphabet;
  spellings: Spellings;
  boosts: Boost[];
}

/** A model's letters that the labels lack are worth a note if this share of its tokens has one. */
const WORRYING_SHARE = 0.05;
const SAMPLED_UNITS = 20_000;

/** `columns` are the texts of the CTC model's labels. */
export function planDecoder(
  model: LanguageModel,
  columns: string[],
  options: Control & { marker?: Marker; locale?: string; boosts: Boost[] },
): DecoderPlan {
  const units = unitTableOf(model.units).texts();
  const marking = new Marking(options.marker ?? detectMarker(units) ?? UNMARKED);
  const morphs = morphsOf(units, marking);
  const texts = morphs.flatMap((unit) => unit?.morph ?? []);
  const folding = chooseFolding(texts, columns, options.locale);
  const boundary = marking.style.boundaryToken ? Math.max(units.indexOf(WORD_BOUNDARY), 0) : 0;
  const spellings = spellingsOf(model, morphs, marking, boundary, folding);
  const alphabet = alphabetOf(columns, folding, spellings.letters);

  const written = new Set(alphabet.texts.flatMap((text) => [...text]));
  const lacking = (text: string): string[] =>
    [...fold(text, folding)].filter((letter) => !written.has(letter));
  checkCoverage(model, morphs, lacking, options);
  if (alphabet.dropped.length)
    options.onNote?.(
      note(
        "labels-doubt",
        `The language model has no ${quote(alphabet.dropped.join(" "))}, so the output has none either`,
        "Build it from text that has them, if they are wanted",
      ),
    );
  const unwritable = options.boosts.filter(([text]) => lacking(text).length > 0);
  if (unwritable.length)
    options.onNote?.(
      note(
        "labels-doubt",
        `The labels cannot spell ${unwritable.length} of the words to boost, such as ${quote(unwritable[0][0])}`,
        "Write them as the labels can",
      ),
    );
  return { alphabet, spellings, boosts: options.boosts.map(([text, bonus]) => [fold(text, folding), bonus]) };
}

/** Weighs a sample of the units by their probabilities, as a model lists rare letters too. */
function checkCoverage(
  model: LanguageModel,
  morphs: (Unmarked | undefined)[],
  lacking: (text: string) => string[],
  { onNote }: Control,
): void {
  const step = new Step();
  const letters = new Set<string>();
  let [all, lost] = [0, 0];
  for (let unit = 0; unit < morphs.length; unit += Math.ceil(morphs.length / SAMPLED_UNITS)) {
    if (!morphs[unit]?.morph) continue;
    model.advance(NO_HISTORY, unit, step);
    const own = lacking(morphs[unit]!.morph).filter((letter) => /\p{L}/u.test(letter));
    own.forEach((letter) => letters.add(letter));
    all += 10 ** step.logProb;
    if (own.length > 0) lost += 10 ** step.logProb;
  }
  if (lost === all)
    throw inputError(
      "mismatched-inputs",
      "the labels spell none of the language model's units",
      "Give a model of the same language and script, and labels that are letters or pieces",
    );
  if (lost > WORRYING_SHARE * all)
    onNote?.(
      note(
        "labels-doubt",
        `The labels lack ${quote([...letters].sort().join(" "))}, which about ${Math.round((100 * lost) / all)}% of the language model's tokens have`,
        "Check that both are for one language",
      ),
    );
}
