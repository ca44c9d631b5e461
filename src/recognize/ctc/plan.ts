/** Fits a language model and a CTC model's labels to each other. */
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { type LanguageModel, NO_HISTORY, Step } from "../../lm/model/language-model.js";
import { unitTableOf } from "../../lm/model/vocabulary.js";
import { casesOf, chooseFolding, fold } from "../../lm/prefix/folding.js";
import { meaningsOf, type Spellings, spellingsOf } from "../../lm/prefix/spellings.js";
import type { TermWriting } from "../../lm/prefix/terms.js";
import { detectMarker, Marking, type Unmarked } from "../../morphs/markers/mark.js";
import { type Marker, UNMARKED } from "../../morphs/markers/styles.js";
import { type Alphabet, alphabetOf } from "./alphabet.js";
import { hasPieces, isOneCharacter, meaningsByLabels } from "./unit-codes.js";

/** All that a decoder needs beside the model. Plain data, so that threads can share it. */
export interface DecoderPlan {
  alphabet: Alphabet;
  spellings: Spellings;
  writing: TermWriting;
  hasPieces: boolean;
}

interface PlanOptions extends Control {
  marker?: Marker;
  locale?: string;
  /** The model's, for messages. */
  file?: string;
  /** Whether the model only stands in for none. */
  isEmpty?: boolean;
}

/** A model's letters that the labels lack are worth a note if this share of its tokens has one. */
const WORRYING_SHARE = 0.05;
const SAMPLED_UNITS = 20_000;

/** `columns` are the texts of the CTC model's labels. */
export function planDecoder(model: LanguageModel, columns: string[], options: PlanOptions): DecoderPlan {
  const { onNote, file } = options;
  const units = unitTableOf(model.units).texts();
  const detected = options.marker ?? detectMarker(units);
  const byLabels = options.marker || detected === "w" ? undefined : meaningsByLabels(units, columns);
  const meanings = byLabels ?? meaningsOf(units, new Marking(detected ?? UNMARKED));
  const morphs = meanings.morphs.flatMap((unit) => unit?.morph ?? []);
  const folding = chooseFolding(morphs, columns, options.locale);
  const spellings = spellingsOf(model, meanings, folding);
  const characters = new Set(columns.flatMap((text) => [...fold(text, folding)]));

  const lacking = (text: string): string[] => [...fold(text, folding)].filter((one) => !characters.has(one));
  if (!options.isEmpty) checkCoverage(model, meanings.morphs, lacking, options);
  if (!byLabels && !detected && !options.isEmpty && morphs.every(isOneCharacter))
    onNote?.(
      note(
        "model-unused",
        `${file ?? "The language model"} has single letters and nothing between words, so it has next to no effect on the output`,
        'Train it with "|" between the words, or build a model of words or morphs',
        { file },
      ),
    );
  if (casesOf(morphs) === "both" && folding.casing !== "keep")
    onNote?.(
      note(
        "labels-doubt",
        "The language model has capitals and the labels have one case, so the output is in lower case",
        'Build the model with "--lang", which folds its case too',
      ),
    );
  const alphabet = alphabetOf(columns, folding, spellings.letters);
  return { alphabet, spellings, writing: { folding, characters }, hasPieces: hasPieces(columns) };
}

/** Weighs a sample of the units by their probabilities, as a model lists rare letters too. */
function checkCoverage(
  model: LanguageModel,
  morphs: (Unmarked | undefined)[],
  lacking: (text: string) => string[],
  { onNote, file }: PlanOptions,
): void {
  const step = new Step();
  const letters = new Set<string>();
  let [all, lettered, lost, spelled] = [0, 0, 0, 0];
  for (let unit = 0; unit < morphs.length; unit += Math.ceil(morphs.length / SAMPLED_UNITS)) {
    if (!morphs[unit]?.morph) continue;
    model.advance(NO_HISTORY, unit, step);
    const { morph } = morphs[unit]!;
    const lacked = lacking(morph);
    const own = lacked.filter((letter) => /\p{L}/u.test(letter));
    if (/\p{L}/u.test(morph)) lettered += 10 ** step.logProb;
    own.forEach((letter) => letters.add(letter));
    all += 10 ** step.logProb;
    if (lacked.length === 0) spelled++;
    if (own.length > 0) lost += 10 ** step.logProb;
  }
  if (lost === lettered && spelled === 0)
    throw inputError(
      "mismatched-inputs",
      "the labels spell none of the language model's units",
      "Give a model of the same language and script, and labels that are letters or pieces",
      { file },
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
