/** The settings of a decoder, and what each call makes of them. */
import { z } from "zod";
import type { Control } from "../../src/base/control.js";
import { type Diagnostic, note } from "../../src/base/diagnostics.js";
import { entryOf } from "../../src/base/math/arrays.js";
import { definedOnly } from "../../src/base/objects.js";
import type { LanguageModel } from "../../src/lm/model/language-model.js";
import type { Boost } from "../../src/lm/prefix/boost.js";
import { boostsOf, MOST_BONUS, type Term } from "../../src/lm/prefix/terms.js";
import type { Marker } from "../../src/morphs/markers/styles.js";
import type { LabelList } from "../../src/recognize/ctc/label-list.js";
import { textsOfColumns } from "../../src/recognize/ctc/labels.js";
import { WIDEST_BEAM } from "../../src/recognize/ctc/margins.js";
import type { WordSettings } from "../../src/recognize/ctc/output.js";
import { type DecoderPlan, planDecoder } from "../../src/recognize/ctc/plan.js";
import type { Decoded, DecodeSettings } from "../../src/recognize/ctc/recognition.js";
import { DecodingStatistics } from "../../src/recognize/ctc/statistics.js";
import type { Normalizer } from "../../src/text/normalize/normalize.js";
import { decodingSettings, searchSettings } from "../settings/decoding.js";
import { DECODING_DEFAULTS } from "../settings/defaults.js";
import { pick, type Settings } from "../settings/parse.js";
import { path } from "../settings/values.js";
import type { Labels, Terms } from "./decoder-types.js";

const isBonus = (value: unknown): boolean => typeof value === "number" && Math.abs(value) <= MOST_BONUS;
const TERMS = `a list of words, or a table of words with bonuses from -${MOST_BONUS} to ${MOST_BONUS}`;
export const terms = z.custom<Terms>(
  (value) =>
    Array.isArray(value)
      ? value.every((term) => typeof term === "string")
      : Object.prototype.toString.call(value) === "[object Object]" && Object.values(value!).every(isBonus),
  `expected ${TERMS}`,
);

export const UTTERANCE_SETTINGS = { ...searchSettings, boost: terms.optional() };
export const DECODER_SETTINGS = {
  ...decodingSettings,
  labels: z.custom<Labels>(
    (value) => Boolean(value) && ["string", "object"].includes(typeof value),
    "expected the CTC model's labels, such as its vocab.json",
  ),
  boost: z.union([path, terms], `expected a file, ${TERMS}`).optional(),
};
export type DecoderSettings = Settings<typeof DECODER_SETTINGS>;

/** A model with what its build folder or segmenter tells of it. */
export interface OpenModel<Model = LanguageModel> {
  model: Model;
  /** For messages. */
  file?: string;
  marker?: Marker;
  normalizer?: Normalizer;
  /** Whether the model only stands in for none. */
  isEmpty?: boolean;
}

/** All that one utterance is decoded with. */
export interface Call {
  plan: DecoderPlan;
  search: DecodeSettings;
  words: WordSettings;
  boosts: readonly Boost[];
}

/** Each customer's list is spelled once, as long as no more than this many take turns. */
const REMEMBERED_LISTS = 64;
/** Fewer frames may be odd by chance, and labels that were right for this many are right. */
const REVIEWED_FRAMES = { least: 100, most: 100_000 };

export function termsOf(boost: Terms): Term[] {
  return Array.isArray(boost)
    ? boost.map((text) => ({ text }))
    : Object.entries(boost).map(([text, bonus]) => ({ text, bonus }));
}

export class Decoding<Model extends LanguageModel = LanguageModel> {
  private statistics?: DecodingStatistics = new DecodingStatistics();
  private readonly plans = new Map<number | undefined, DecoderPlan>();
  private readonly lists = new Map<string, { boosts: Boost[]; doubts: Diagnostic[] }>();

  /** `terms` are those of `settings`, read. */
  constructor(
    readonly opened: OpenModel<Model>,
    private readonly labels: LabelList,
    readonly terms: Term[],
    private readonly settings: DecoderSettings,
  ) {}

  get isStrict(): boolean | undefined {
    return this.settings.strict;
  }

  /** For arrays of `width` labels, or as many as the labels tell. `given` overrules the decoder's own settings. */
  call(width?: number, given: Partial<Settings<typeof UTTERANCE_SETTINGS>> = {}): Call {
    const plan = this.planFor(width);
    const { onNote = this.settings.onNote } = given;
    const all = {
      ...DECODING_DEFAULTS,
      nbest: 1,
      ...definedOnly(pick(this.settings, searchSettings)),
      ...definedOnly(pick(given, searchSettings)),
    };
    const { lmWeight, insertionPenalty, nbest, frameShift, confidenceTemperature, confidenceBias } = all;
    if (all.beam > WIDEST_BEAM)
      onNote?.(
        note(
          "beam-narrowed",
          `'beam' ${all.beam} is narrowed to ${WIDEST_BEAM}, the widest`,
          "Give that or less",
        ),
      );
    const beam = Math.min(all.beam, WIDEST_BEAM);
    return {
      plan,
      search: { beam, lmWeight, insertionPenalty, nbest, keepsAlternatives: true },
      words: { frameShift, confidenceTemperature, confidenceBias },
      boosts: this.boostsFor(given.boost, all, plan, { onNote }),
    };
  }

  /** Notes once if the output so far cannot be right, as with labels in the wrong order. */
  review(decoded: Decoded, { boosts }: Call, { onNote = this.settings.onNote }: Control = {}): void {
    if (!this.statistics || this.opened.isEmpty) return;
    this.statistics.add(decoded);
    if (this.statistics.frames < REVIEWED_FRAMES.least) return;
    const doubt = this.statistics.doubt(boosts.length > 0);
    if (doubt || this.statistics.frames > REVIEWED_FRAMES.most) this.statistics = undefined;
    if (doubt) onNote?.(doubt);
  }

  private planFor(width?: number): DecoderPlan {
    const { opened, labels, settings, plans } = this;
    return entryOf(plans, width, () => {
      const columns = textsOfColumns(labels, settings, width);
      const { model, file, marker, normalizer, isEmpty } = opened;
      const known = [...plans.values()].find(({ alphabet }) => alphabet.labelOf.length === columns.length);
      const options = { onNote: settings.onNote, file, isEmpty, marker: marker ?? settings.marker };
      return known ?? planDecoder(model, columns, { ...options, locale: normalizer?.profile.locale });
    });
  }

  private boostsFor(
    given: Terms | undefined,
    settings: { boostWeight?: number; inflect?: boolean },
    { writing }: DecoderPlan,
    { onNote }: Control,
  ): Boost[] {
    const key = JSON.stringify([settings.boostWeight, settings.inflect, given]);
    const { normalizer } = this.opened;
    const list = entryOf(this.lists, key, () =>
      boostsOf(given ? termsOf(given) : this.terms, settings, { ...writing, normalizer }),
    );
    // A map keeps the order of insertion, so its first key is the one that was used longest ago.
    this.lists.delete(key);
    this.lists.set(key, list);
    if (this.lists.size > REMEMBERED_LISTS) this.lists.delete(this.lists.keys().next().value!);
    for (const doubt of list.doubts) onNote?.(doubt);
    return list.boosts;
  }
}
