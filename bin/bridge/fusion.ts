/** Serves `morphlm.transformers`. */
import { DECODER_SETTINGS, termsOf } from "../../pipelines/in-memory/decoding.js";
import { byteScorerOf, type ScorerOptions } from "../../pipelines/in-memory/scorer.js";
import { fusionSettings } from "../../pipelines/settings/decoding.js";
import { FUSION_DEFAULTS } from "../../pipelines/settings/defaults.js";
import type { EncodingOptions } from "../../pipelines/settings/options.js";
import { parseOptions } from "../../pipelines/settings/parse.js";
import { ScoringText } from "../../pipelines/steps/scoring-text.js";
import type { Control } from "../../src/base/control.js";
import { usageError } from "../../src/base/errors.js";
import { range, sum } from "../../src/base/math/arrays.js";
import { alignWords } from "../../src/evaluate/metrics/align-words.js";
import { countErrors } from "../../src/evaluate/metrics/error-rates.js";
import type { FusionWeights } from "../../src/lm/prefix/byte-scorer.js";
import { readTerms } from "../../src/lm/prefix/terms-file.js";
import { Fusion } from "../../src/recognize/fusion/fusion.js";
import { tokenBytesOf, type TokenList } from "../../src/recognize/fusion/token-bytes.js";
import { nextWeights } from "../../src/recognize/fusion/tune.js";
import { loadProfile } from "../../src/text/normalize/profile-file.js";
import type { Profile } from "../../src/text/normalize/profile.js";
import { splitAtSpaces } from "../../src/text/symbols.js";
import type { ServedModel } from "./model.js";
import type { Tensor } from "./protocol.js";
import type { Opener } from "./served.js";

const SETTINGS = { ...fusionSettings, boost: DECODER_SETTINGS.boost, encoding: DECODER_SETTINGS.encoding };
type Options = Omit<ScorerOptions, "boost"> & EncodingOptions & { boost?: string | ScorerOptions["boost"] };

/** What the recognizer wrote for each recording with these weights. */
type Decoded = FusionWeights & { texts: string[] };

export const openFusion: Opener<ServedModel> = async ({ options: { tokenizer, ...options } }, { opened }) => {
  const settings = parseOptions(SETTINGS, options as Options);
  const { end, ...list } = tokenizer as TokenList & { end?: number };
  const { boost = [] } = settings;
  const terms = typeof boost === "string" ? await readTerms(boost, settings) : termsOf(boost);
  const fusion = new Fusion(byteScorerOf(opened, terms, settings), tokenBytesOf(list), end ?? undefined);
  return {
    about: weightsOf(settings),
    methods: {
      changes({ tensors: [tokens, candidates], args: [width], options }) {
        refuseOtherModel(list, tokens.data[0], width as number);
        const [weights, next] = [weightsOf(parseOptions(SETTINGS, options as Options)), rowsOf(candidates)];
        return rowsOf(tokens).map((row, at) => fusion.changesAfter(row, next[at], weights));
      },
      async tune({ args: [references, decoded], options }) {
        const given = parseOptions(SETTINGS, options as Options);
        const profile = opened.normalizer?.profile;
        return tuningStep(weightsOf(given), references as string[], decoded as Decoded[], profile, given);
      },
    },
  };
};

/** A model may pad its vocabulary, and its tokenizer may lack its timestamps or have a few tokens more. */
function refuseOtherModel({ tokens }: TokenList, firstToken: number, width: number): void {
  if (firstToken >= tokens.length || Math.abs(Math.log(width / tokens.length)) > 0.1)
    throw usageError(
      "mismatched-inputs",
      `the tokenizer has ${tokens.length} tokens, and the model that generates has ${width}`,
      "Give that model's own tokenizer",
    );
}

function weightsOf(given: Partial<FusionWeights>): FusionWeights {
  const { lmWeight = FUSION_DEFAULTS.lmWeight, letterBonus = FUSION_DEFAULTS.letterBonus } = given;
  return { lmWeight, letterBonus };
}

function rowsOf({ data, dims: [rows, width] }: Tensor): number[][] {
  return range(rows).map((row) => Array.from(data.subarray(row * width, (row + 1) * width)));
}

/** Errors are counted as by `wer --lang`, with the model's profile. */
async function tuningStep(
  start: FusionWeights,
  references: string[],
  decoded: Decoded[],
  profile: Profile | undefined,
  control: Control,
): Promise<FusionWeights & { isBest: boolean; wer?: number; werBefore?: number }> {
  const scoring = await ScoringText.of(
    { verbatim: false, dropTags: false },
    profile && !profile.verbatim ? profile : await loadProfile({}),
  );
  const judge = (text: string, at: number): { errors: number; words: number } => {
    const [truth, heard] = [references[at], text].map((one) =>
      scoring.utterance(splitAtSpaces(one), String(at)),
    );
    return countErrors(alignWords(truth, heard, "equal"));
  };
  const words = sum(references.map((_, at) => judge("", at).words));
  if (words === 0)
    throw usageError("empty-input", "the references have no words", "Give the text of each recording");
  const trials = decoded.map(({ texts, ...weights }) => ({
    ...weights,
    errors: texts.map((text, at) => judge(text, at).errors),
  }));
  const { weights, isBest, errors, errorsBefore } = await nextWeights(start, trials, control);
  return { ...weights, isBest, ...(isBest && { wer: errors! / words, werBefore: errorsBefore! / words }) };
}
