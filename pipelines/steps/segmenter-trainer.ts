import { isDeepStrictEqual } from "node:util";
import { type Control, Meter } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { inputError, usageError } from "../../src/base/errors.js";
import { type Atoms, takeInventory, withAtoms } from "../../src/morphs/segmenters/inventory.js";
import { type LabelRow, learnLabels } from "../../src/morphs/segmenters/labels.js";
import { type StoredMethod, loadMethod, piecesOf } from "../../src/morphs/segmenters/methods/index.js";
import type { SegmenterModel } from "../../src/morphs/segmenters/model.js";
import {
  type Protection,
  Protector,
  protectionOfProfile,
  unitedProtection,
} from "../../src/morphs/segmenters/protection.js";
import {
  METHOD_SETTINGS,
  type Method,
  type TrainingOptions,
  type WordCounts,
} from "../../src/morphs/segmenters/segmenter.js";
import { betweenLetters, readAnnotations } from "../../src/morphs/segmenters/training/annotations.js";
import type { CutOff, WordCensus } from "../../src/morphs/segmenters/training/census.js";
import { readProtection } from "../../src/morphs/segmenters/training/protection-file.js";
import { planResources } from "../../src/system/threads/resources.js";
import { ThreadRunner } from "../../src/system/threads/runner.js";
import { Normalizer } from "../../src/text/normalize/normalize.js";
import type { Profile } from "../../src/text/normalize/profile.js";
import { Spelling } from "../../src/text/normalize/spelling.js";
import { DEFAULT_MAX_WORDS, DEFAULT_UNBOUNDED_UNITS } from "../settings/defaults.js";
import type { streamingSettings, trainingSettings } from "../settings/groups.js";
import type { Settings } from "../settings/parse.js";

export interface SegmenterSummary {
  method: StoredMethod;
  trainingWords: number;
  /** Unmarked, single letters included. */
  morphs?: number;
  /** What the method minimizes, in nats. */
  cost?: number;
  epochs?: number;
}

export interface TrainedSegmenter {
  model: SegmenterModel;
  summary: SegmenterSummary;
}

/** The most of `--units` that acronyms may take. */
const ACRONYM_SHARE = 0.02;

type TrainingSettings = Settings<typeof trainingSettings & typeof streamingSettings> & { encoding?: string };

/** Makes a segmenter of counted words. Opening it reads and checks all else that training needs. */
export class SegmenterTrainer {
  private readonly spelling: Spelling;

  private constructor(
    private readonly profile: Profile,
    private readonly settings: TrainingSettings,
    private readonly extras: Pick<TrainingOptions, "annotations" | "earlier">,
    private readonly protection?: Protection,
    private readonly labels?: LabelRow[],
  ) {
    this.spelling = new Spelling(profile);
  }

  static async open(
    profile: Profile,
    settings: TrainingSettings,
    earlier?: SegmenterModel,
  ): Promise<SegmenterTrainer> {
    const { takes = [], refuses = [], needsAnnotations } = await loadMethod(settings.method);
    const useless = [...METHOD_SETTINGS.filter((key) => !takes.includes(key)), ...refuses];
    const idle = useless.find((key) => settings[key] !== undefined);
    if (idle)
      throw usageError(
        "unused-option",
        `'method' ${settings.method} has no use for '${idle}'`,
        "Drop it, or choose another method",
      );
    if (
      settings.annotations === undefined &&
      (needsAnnotations || settings.startFrom === "crf" || settings.annotationWeight)
    ) {
      throw usageError(
        "missing-option",
        "these settings need annotated words",
        "Give them with 'annotations'",
      );
    }
    const normalizer = await Normalizer.of(profile);
    const spelling = new Spelling(profile);
    const annotated =
      settings.annotations === undefined
        ? undefined
        : await readAnnotations(settings.annotations, normalizer, {
            ...settings,
            encoding: settings.annotationsEncoding ?? settings.encoding,
            encodingRemedy: (codePage) =>
              `Try '${settings.annotationsEncoding ? "annotationsEncoding" : "encoding"}' ${codePage}`,
          });
    if (earlier && earlier.method !== settings.method)
      throw usageError(
        "unsupported",
        `'continue' cannot go on from a ${earlier.method} segmenter`,
        "Give a baseline one",
      );
    const protection =
      settings.protect === undefined
        ? earlier?.protection
        : await readProtection(settings.protect, normalizer, settings);
    const annotations = annotated?.annotations.map((annotation) => betweenLetters(annotation, spelling));
    const labels = learnLabels(annotated?.annotations ?? [], earlier?.labels);
    return new SegmenterTrainer(
      profile,
      settings,
      { annotations, earlier: earlier?.model },
      protection,
      labels,
    );
  }

  aimingFor(units: number): SegmenterTrainer {
    return new SegmenterTrainer(
      this.profile,
      { ...this.settings, units },
      this.extras,
      this.protection,
      this.labels,
    );
  }

  cutOff(mostByDefault = DEFAULT_MAX_WORDS): CutOff {
    const { minCount, maxWords, units = 0 } = this.settings;
    return { minCount, maxWords: maxWords ?? Math.max(mostByDefault, units) };
  }

  /** With `closes`, the segmenter gets an inventory even if its method has no lexicon of its own. */
  async train(
    census: WordCensus,
    closes: boolean,
    { onNote }: Control = this.settings,
  ): Promise<TrainedSegmenter> {
    const { spelling, profile } = this;
    const settings = { ...this.settings, onNote };
    const { units } = settings;
    const method = await loadMethod(settings.method);
    const protection = unitedProtection(this.protection, this.ownProtection(method, census));
    const words = this.unprotected(census.training, protection);
    if (words.words.length === 0)
      throw inputError(
        "empty-input",
        "no word is left to train on",
        "Lower 'minCount', or protect fewer words",
      );
    const atoms = this.atomsWithAcronyms(method, census);
    const letters = (atoms.letters ? spelling.alphabet(atoms.letters).length : 0) + atoms.tags.length;
    if (units !== undefined && units < 0.95 * letters) {
      throw inputError(
        "size-too-small",
        `'units' ${units} is fewer than the ${letters} letters, and each must be a unit`,
        "Raise it",
      );
    }

    const morphTarget = units === undefined ? undefined : Math.max(units - letters, 0);
    const resources = planResources(settings.memory, settings.threads);
    const { model: learnt, ...figures } = await method.train!(words, {
      ...settings,
      annotations: undefined,
      ...this.extras,
      spelling,
      morphTarget,
      threads: resources.threads,
      startRunner: () => new ThreadRunner(resources, settings.signal),
    });
    let model: SegmenterModel = {
      method: settings.method,
      profile,
      model: learnt,
      protection,
      labels: this.labels,
    };
    if (closes || units !== undefined || method.vocabulary !== "unbounded")
      model = await this.withInventory(model, census);
    const morphs = model.inventory?.length;
    if (units !== undefined && morphs! < 0.95 * units) {
      settings.onNote?.(
        note(
          "size-not-reached",
          `${words.words.length} training words give ${morphs} units, not ${units}`,
          "More words allow more",
        ),
      );
    }
    return {
      model,
      summary: { method: settings.method, trainingWords: words.words.length, morphs, ...figures },
    };
  }

  /** Fits a trained segmenter to a corpus. It keeps its units where it can, so that models built with it can be mixed. */
  async adopt(given: SegmenterModel, census: WordCensus): Promise<TrainedSegmenter> {
    const { profile } = this;
    const keepsUnits =
      given.inventory && this.settings.units === undefined && isDeepStrictEqual(profile, given.profile);
    const method = await loadMethod(given.method);
    // New acronyms would be new units, but new punctuation must be.
    const own = keepsUnits && !profile.splitsPunctuation ? undefined : this.ownProtection(method, census);
    const protection = unitedProtection(this.protection ?? given.protection, own);
    const model = keepsUnits
      ? {
          ...given,
          protection,
          inventory: withAtoms(given.inventory!, atomsFor(method, census), this.spelling),
        }
      : await this.withInventory({ ...given, profile, protection, ownPieces: undefined }, census);
    return { model, summary: { method: model.method, trainingWords: 0, morphs: model.inventory!.length } };
  }

  /** An acoustic model's tokenizer as it is, if it has a list of pieces and nothing asks for other units. */
  async withOwnPieces(given: SegmenterModel): Promise<TrainedSegmenter | undefined> {
    const pieces = await piecesOf(given);
    if (!pieces || given.inventory || this.protection || this.settings.units !== undefined) return undefined;
    // Its own normalization is part of how it splits verbatim text.
    const profile = this.profile.verbatim && given.profile.verbatim ? given.profile : this.profile;
    return {
      model: { ...given, profile, ownPieces: true },
      summary: { method: given.method, trainingWords: 0, morphs: pieces.texts.length },
    };
  }

  /** A list of whole words needs none to be kept whole. */
  private ownProtection({ vocabulary }: Method, { training, atoms }: WordCensus): Protection | undefined {
    const most = ACRONYM_SHARE * (this.settings.units ?? Infinity);
    return vocabulary === "closed"
      ? undefined
      : protectionOfProfile(this.profile, training.words, atoms.letters, most);
  }

  /** With the acronyms, which count among `--units` as tags do. */
  private atomsWithAcronyms(method: Method, census: WordCensus): Atoms {
    const atoms = atomsFor(method, census);
    const acronyms = this.profile.acronyms ? (this.ownProtection(method, census)?.words ?? []) : [];
    return { ...atoms, tags: [...atoms.tags, ...acronyms] };
  }

  private unprotected({ words, counts }: WordCounts, protection?: Protection): WordCounts {
    if (!protection) return { words, counts };
    const protector = new Protector(protection);
    const isFree = words.map((word) => !protector.protectedLength(word, (text) => this.spelling.edges(text)));
    return { words: words.filter((_, at) => isFree[at]), counts: counts.filter((_, at) => isFree[at]) };
  }

  private async withInventory(model: SegmenterModel, census: WordCensus): Promise<SegmenterModel> {
    const method = await loadMethod(model.method);
    // The morphs of an earlier model stay, though the new words may not use them.
    const words = [...this.unprotected(census.training, model.protection).words];
    const known = this.extras.earlier === undefined ? [] : method.morphsOf!(model.model);
    const meter = new Meter(this.settings, "listing units", "words", words.length);
    const limit =
      this.settings.units ??
      (method.vocabulary === "unbounded" && method.train ? DEFAULT_UNBOUNDED_UNITS : Infinity);
    const segmenter = method.load(model.model, this.spelling);
    return {
      ...model,
      inventory: await takeInventory(
        segmenter,
        { words, known },
        this.atomsWithAcronyms(method, census),
        this.spelling,
        meter,
        limit,
      ),
    };
  }
}

function atomsFor(method: Method, { atoms }: WordCensus): Atoms {
  return method.vocabulary === "closed" ? { tags: atoms.tags } : atoms;
}
