/** What pyctcdecode's interface asks of a search, beyond our own options. */
import type { Call } from "../../pipelines/in-memory/decoding.js";
import { usageError } from "../../src/base/errors.js";
import { definedOnly } from "../../src/base/objects.js";
import { fold } from "../../src/lm/prefix/folding.js";
import { marginsOf } from "../../src/recognize/ctc/margins.js";
import type { Decoded } from "../../src/recognize/ctc/recognition.js";

export interface BeamArguments {
  /** Whether all the beams are wanted, or only the best text. */
  wantsAll: boolean;
  beamPruneLogp: number | null;
  tokenMinLogp: number | null;
  isSentence: boolean;
  /** The words before the utterance. */
  context: string;
}

type Beam = [text: string, words: [string, number, number][], acoustic: number, score: number];

/** The best hypothesis and label must stay, and nothing comes back from further behind than the widest. */
const MARGINS = { narrowest: 1e-6, widest: 100 };
const MOST_BEAMS = 100;

export function callForBeams(call: Call, given: BeamArguments): Call {
  const { search, plan } = call;
  const { wantsAll, isSentence, context } = given;
  const margins = definedOnly({ prefix: marginOf(given.beamPruneLogp), label: marginOf(given.tokenMinLogp) });
  return {
    ...call,
    search: {
      ...search,
      margins: { ...marginsOf(search.beam, search.lmWeight), ...margins },
      isSentence,
      context: fold(context, plan.writing.folding),
      nbest: wantsAll ? Math.min(search.beam, MOST_BEAMS) : 1,
      keepsAlternatives: wantsAll,
      timesEveryText: wantsAll,
    },
  };
}

export function beamsOf({ texts }: Decoded, { search }: Call): Beam[] {
  return texts
    .filter(({ score }) => score >= texts[0].score - search.margins!.prefix!)
    .map(({ text, words, acoustic, score }) => [
      text,
      words.map(({ word, start, end }) => [word, start, end]),
      acoustic,
      score,
    ]);
}

function marginOf(logProb: number | null): number | undefined {
  if (logProb === null) return undefined;
  // Python sends minus infinity as text, since JSON has none.
  const margin = -Number(logProb);
  if (Number.isNaN(margin))
    throw usageError(
      "invalid-option",
      "'beamPruneLogp' and 'tokenMinLogp' must be numbers",
      "Give one such as -10",
    );
  return Math.min(Math.max(margin, MARGINS.narrowest), MARGINS.widest);
}
