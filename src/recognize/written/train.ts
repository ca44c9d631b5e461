/** Learns capitals, punctuation and the style of numbers from a corpus. */
import { type Control, Meter } from "../../base/control.js";
import { clamp, commonestFirst, range, sum, tally } from "../../base/math/arrays.js";
import { Random } from "../../base/math/random.js";
import { linesOf } from "../../system/io/lines.js";
import { MB } from "../../system/threads/names.js";
import { readShard, readSlice, type Shard } from "../../text/corpus/shard.js";
import type { Corpus } from "../../text/corpus/stream.js";
import { Normalizer } from "../../text/normalize/normalize.js";
import { NumberParser } from "../../text/speech/number-parser.js";
import { Casing } from "./casing.js";
import { type LabelledText, Labeller } from "./labels.js";
import { Mark, type WrittenModel } from "./model.js";
import { Passage } from "./passage.js";
import { NumberTrainer } from "./train-numbers.js";

/** The text is learned from in slices of this size, in random order. */
const SLICE_BYTES = 2048;
const SLICES_BETWEEN_PAUSES = 32;
/** The tables are full by then. */
const MOST_BYTES = { marks: 200 * MB, numbers: 16 * MB };
/** A text is gone through twice, if that makes no more than about this much. */
const PASSES = { most: 2, marks: 150 * MB, numbers: 4 * MB };

/** At the full rate, a model that goes on learning would forget much. */
const ADAPTING_PACE = 0.5;

export interface TrainingText {
  /** With its numbers read aloud. */
  shards: Shard[];
  /** The same as it was written. */
  raw: Corpus;
  /** Whether some of the raw lines have been left out of the shards. */
  hasExcluded: boolean;
}

/** What the text had to learn from. */
export interface WrittenSummary {
  words: number;
  commas: number;
  sentences: number;
  /** Inside sentences. */
  capitals: number;
  /** The ways to write a number that the model has. */
  numberPatterns: number;
}

/** Goes on from what `model` has learned. Text without punctuation, such as a transcript, is passed over. */
export async function trainWritten(
  model: WrittenModel,
  text: TrainingText,
  isAdapting: boolean,
  control: Control,
): Promise<WrittenSummary> {
  const normalizer = await Normalizer.of(model.profile, { keepsWords: true });
  const bytes = sum(text.shards.map((shard) => shard.bytes));
  const passesFor = (wanted: number): number => clamp(Math.round(wanted / bytes), 1, PASSES.most);
  const trainer = new TextTrainer(model, normalizer);
  const random = new Random(1);
  const slices = random
    .shuffle(range(Math.ceil(bytes / SLICE_BYTES)))
    .slice(0, MOST_BYTES.marks / SLICE_BYTES);
  const passes = passesFor(PASSES.marks);
  const meter = new Meter(control, "learning punctuation", "bytes", passes * slices.length * SLICE_BYTES);
  for (const classifier of Object.values(model.classifiers))
    classifier.restart(isAdapting ? ADAPTING_PACE : 1);
  let counts: TextTrainer["counts"] | undefined;
  for (let pass = 0; pass < passes; pass++) {
    for (const [at, slice] of random.shuffle(slices).entries()) {
      trainer.learn(readSlice(text.shards, slice * SLICE_BYTES, SLICE_BYTES).split("\n"));
      if ((at + 1) % SLICES_BETWEEN_PAUSES === 0) await meter.pause(SLICES_BETWEEN_PAUSES * SLICE_BYTES);
    }
    counts ??= { ...trainer.counts };
  }
  trainer.finish();

  if (normalizer.numberRules && counts!.words > 0) {
    const numbers = new NumberTrainer(model, normalizer, new NumberParser(normalizer.numberRules));
    if (model.patterns.all.length === 0) numbers.learnUsualForms();
    const lines = await sampleLines(text, Math.ceil(bytes / MOST_BYTES.numbers), normalizer);
    await numbers.learnFrom(lines, passesFor(PASSES.numbers), control);
  }
  return { ...counts!, numberPatterns: model.patterns.all.length };
}

class TextTrainer {
  readonly counts = { words: 0, commas: 0, sentences: 0, capitals: 0 };
  private readonly labeller: Labeller;
  private readonly passage = new Passage();
  private readonly forms = new Map<string, number>();

  constructor(
    private readonly model: WrittenModel,
    normalizer: Normalizer,
  ) {
    this.labeller = new Labeller(normalizer);
  }

  learn(lines: string[]): void {
    const text = this.labeller.label(lines);
    if (!text.isPunctuated) return;
    const { passage, counts } = this;
    const { classifiers } = this.model;
    passage.open(text.words);
    text.marks.forEach((mark, at) => {
      if (at < text.marks.length - 1)
        passage.choose(classifiers.marks.learn(passage.gapAfter(at), Math.min(mark, Mark.Stop)));
      if (mark >= Mark.Stop) classifiers.questions.learn(passage.sentence(text.marks, at), mark - Mark.Stop);
      counts.commas += +(mark === Mark.Comma);
      counts.sentences += +(mark >= Mark.Stop);
    });
    counts.words += text.words.length;
    if (lines.some((line) => /\p{Lu}/u.test(line))) this.learnCapitals(text);
  }

  finish(): void {
    const { model } = this;
    this.labeller.signs.forEach((signs, mark) => {
      if (signs.size > 0) [[model.signs[mark]]] = [...signs].sort(commonestFirst);
    });
    // A later spelling of the same letters replaces an earlier one.
    const spellings = new Casing(model.profile.locale).spellingsOf(this.forms);
    model.spellings = [...new Set([...model.spellings, ...spellings])];
  }

  private learnCapitals({ words, forms }: LabelledText): void {
    let followsCapital = false;
    forms.forEach((form, at) => {
      const hasCapital = form !== undefined && form !== words[at];
      if (form !== undefined)
        this.model.classifiers.capitals.learn(this.passage.capital(at, followsCapital), +hasCapital);
      if (hasCapital) tally(this.forms, form);
      this.counts.capitals += +hasCapital;
      followsCapital = hasCapital;
    });
  }
}

/** Every `spacing`th line, as it was written. */
async function sampleLines(
  { raw, shards, hasExcluded }: TrainingText,
  spacing: number,
  normalizer: Normalizer,
): Promise<string[]> {
  const lines: string[] = [];
  let number = 0;
  for await (const block of raw.blocks("reading numbers"))
    // A copy, since a slice of a block's text would keep all of that in memory.
    for (const line of linesOf(block)) if (number++ % spacing === 0) lines.push(Buffer.from(line).toString());
  if (!hasExcluded) return lines;
  const spoken = lines.map((line) => normalizer.phrased(line));
  const excluded = new Set(spoken);
  for (const shard of shards) {
    let open = "";
    for (const piece of readShard(shard)) {
      const kept = (open + piece.toString()).split("\n");
      open = kept.pop()!;
      for (const line of kept) excluded.delete(line);
    }
  }
  return lines.filter((_, at) => !excluded.has(spoken[at]));
}
