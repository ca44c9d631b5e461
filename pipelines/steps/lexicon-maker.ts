import type { NoteCode } from "../../src/base/codes.js";
import { note } from "../../src/base/diagnostics.js";
import { usageError } from "../../src/base/errors.js";
import { Dictionary } from "../../src/lexicon/pronunciations/dictionary.js";
import { byExceptions, readExceptions } from "../../src/lexicon/pronunciations/exceptions.js";
import { lexiconLines, weightedLexiconLines } from "../../src/lexicon/pronunciations/files.js";
import {
  type Lexicon,
  type Pronouncer,
  pronounceSymbol,
  pronounceUnits,
} from "../../src/lexicon/pronunciations/lexicon.js";
import type { WordSplitter } from "../../src/lexicon/pronunciations/morph-sounds.js";
import { type PhoneSet, refuseStrangePhones } from "../../src/lexicon/pronunciations/phones.js";
import { byDictionary, byLetters } from "../../src/lexicon/pronunciations/sources.js";
import type { CtcLabels } from "../../src/lexicon/targets/ctc-labels.js";
import { examplesAndCount } from "../../src/lexicon/targets/examples.js";
import { TARGET_BY_NAME } from "../../src/lexicon/targets/index.js";
import type { Files, Target } from "../../src/lexicon/targets/target.js";
import { Marking } from "../../src/morphs/markers/mark.js";
import type { SegmenterModel } from "../../src/morphs/segmenters/model.js";
import type { WordCounts } from "../../src/morphs/segmenters/segmenter.js";
import { Tokenizer } from "../../src/morphs/tokenize/tokenizer.js";
import type { WorkOptions } from "../../src/system/workspace/workspace.js";
import type { Profile } from "../../src/text/normalize/profile.js";
import { Spelling } from "../../src/text/normalize/spelling.js";
import type { ListOptions } from "../../src/text/tables/rows.js";
import { FILES } from "../build/folder/manifest.js";
import type { lexiconSettings } from "../settings/groups.js";
import type { Settings } from "../settings/parse.js";
import { openPhones } from "./open-phones.js";

export interface LexiconSummary {
  units: number;
  pronunciations: number;
  phones: string[];
}

type LexiconSettings = Settings<typeof lexiconSettings> & WorkOptions & ListOptions;

/** Makes the lexicon of a model, and the other files of its target. */
export class LexiconMaker {
  private constructor(
    private readonly profile: Profile,
    private readonly settings: LexiconSettings,
    private readonly target: Target | undefined,
    readonly phones: PhoneSet | undefined,
    readonly labels: CtcLabels | undefined,
    readonly exceptions: Lexicon,
    readonly dictionary: Dictionary | undefined,
  ) {}

  static async open(profile: Profile, settings: LexiconSettings): Promise<LexiconMaker> {
    const target = settings.target && TARGET_BY_NAME[settings.target];
    if (target?.speller && settings.dictionary !== undefined) {
      throw usageError(
        "unused-option",
        `${settings.target} spells its units, and has no use for 'dictionary'`,
        "Drop it",
      );
    }
    const { phones, labels } = await openPhones(settings, profile.locale);
    const tokens = target?.speller && labels && { file: labels.file, phones: labels.names };
    const reading = { ...settings, inventory: (phones ?? tokens)?.phones };
    const exceptions: Lexicon =
      settings.exceptions === undefined
        ? new Map()
        : await readExceptions(settings.exceptions, profile, reading);
    const dictionary =
      settings.dictionary === undefined
        ? undefined
        : await Dictionary.read(settings.dictionary, profile, reading);
    if (tokens) refuseStrangePhones(exceptions, tokens);
    return new LexiconMaker(profile, settings, target, phones, labels, exceptions, dictionary);
  }

  /** Refuses phones that the acoustic model lacks, as far as that can be told before there is a model. */
  async checkEarly(): Promise<void> {
    const { phones, dictionary, exceptions, profile } = this;
    // A speller refuses labels that it cannot use.
    if (!phones) return void this.bySpelling();
    const letters = dictionary && !profile.pronunciation ? [] : new Spelling(profile).alphabet([]);
    const { lexicon } = await pronounceUnits(letters, new Marking("both"), [
      ({ morph }) => exceptions.get(morph),
      this.bySpelling(),
    ]);
    for (const entries of [exceptions, dictionary?.words, lexicon])
      if (entries) refuseStrangePhones(entries, phones);
  }

  /** `splitter` is called only if there is a dictionary. */
  async make(
    logProbs: Map<string, number>,
    marking: Marking,
    splitter: () => Promise<WordSplitter>,
    first: Pronouncer[] = [],
  ): Promise<{ files: Files; summary: LexiconSummary }> {
    const { exceptions, dictionary, profile, phones, labels, settings } = this;
    const units = [...logProbs.keys()];
    const { pronounce: byException, unused } = byExceptions(exceptions, units, marking, profile);
    const others = dictionary
      ? byDictionary(
          dictionary.inCaseOf(units.map((unit) => marking.unmark(unit).morph)),
          await splitter(),
          profile,
          settings,
        )
      : [this.bySpelling()];
    const { lexicon, unpronounceable } = await pronounceUnits(units, marking, [
      byException,
      pronounceSymbol,
      ...first,
      ...others,
    ]);
    if (phones) refuseStrangePhones(lexicon, phones);
    this.mention(
      unpronounceable,
      "Nothing shows how these units sound, so they count as noise",
      "List them in 'exceptions'",
    );
    this.mention([...unused], "These exceptions are no unit or morph of the model", "Check their spelling");

    const bundle = { lexicon, logProbs, marking, phones, labels, onNote: settings.onNote };
    const listed = this.target?.listed?.(bundle) ?? lexicon;
    const files = {
      ...(this.target?.files({ ...bundle, lexicon: listed }) ?? { [FILES.lexicon]: lexiconLines(lexicon) }),
      ...((dictionary || settings.probabilities) && {
        [FILES.weightedLexicon]: weightedLexiconLines(lexicon),
      }),
    };
    const summary = summaryOf(listed);
    if (this.target?.modelsPhones && !profile.alphabet && !dictionary && !phones)
      this.mention(
        summary.phones.filter((phone) => /^[\p{P}\p{S}]$/u.test(phone)),
        "These signs became phones",
        'A profile with an "alphabet" (docs/text.md) would keep them out',
        "phones-changed",
      );
    return { files, summary };
  }

  private bySpelling(): Pronouncer {
    return this.target?.speller?.(this.profile, this.labels) ?? byLetters(this.profile);
  }

  private mention(items: string[], cause: string, remedy: string, code: NoteCode = "units-left-out"): void {
    if (items.length) this.settings.onNote?.(note(code, `${cause}: ${examplesAndCount(items)}`, remedy));
  }
}

function summaryOf(lexicon: Lexicon): LexiconSummary {
  const variants = [...lexicon.values()].flat();
  return {
    units: lexicon.size,
    pronunciations: variants.length,
    phones: [...new Set(variants.flatMap((variant) => variant.phones))].sort(),
  };
}

export async function splitterOfBuild(
  segmenter: SegmenterModel,
  marking: Marking,
  { words, counts }: WordCounts,
): Promise<WordSplitter> {
  const tokenizer = await Tokenizer.of(segmenter, marking.marker);
  return {
    marking,
    counts: new Map(words.map((word, at) => [word, counts[at]])),
    split: (word) => tokenizer.split(word),
    variantsOf: (word, morphs) => tokenizer.variantsOf(word, morphs),
  };
}
