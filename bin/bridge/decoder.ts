import type { LoadDecoderOptions, LoadedDecoder } from "../../pipelines/in-memory/decoder-types.js";
import { decoderInMemory, parseBatchOptions, transcriptOf } from "../../pipelines/in-memory/decoder.js";
import { type Call, DECODER_SETTINGS } from "../../pipelines/in-memory/decoding.js";
import { parseOptions } from "../../pipelines/settings/parse.js";
import { openDecoder as openDecoding } from "../../pipelines/steps/open-decoder.js";
import type { Control } from "../../src/base/control.js";
import { usageError } from "../../src/base/errors.js";
import { entryOf } from "../../src/base/math/arrays.js";
import { ParallelDecoder } from "../../src/recognize/ctc/parallel.js";
import type { DecoderPlan } from "../../src/recognize/ctc/plan.js";
import type { Decoded } from "../../src/recognize/ctc/recognition.js";
import { type Utterance, utteranceOf, utterancesOf } from "../../src/recognize/ctc/tensor.js";
import { planResources } from "../../src/system/threads/resources.js";
import { type BeamArguments, beamsOf, callForBeams } from "./beams.js";
import type { Opener, Served } from "./served.js";
import type { ServedModel } from "./model.js";

interface ServedDecoder extends Served {
  decoder: LoadedDecoder;
}

/** A server's threads are worth starting early, since they stay. */
const LEAST_FRAMES_TO_SHARE = 5000;

export const openDecoder: Opener<ServedModel, ServedDecoder> = async ({ options }, { opened }) => {
  const decoding = await openDecoding(
    opened,
    parseOptions(DECODER_SETTINGS, options as unknown as LoadDecoderOptions),
  );
  const decoder = decoderInMemory(decoding);
  const pools = new Map<DecoderPlan, ParallelDecoder>();

  async function decodeAll(utterances: Utterance[], call: Call, control: Control): Promise<Decoded[]> {
    const { plan, search, boosts } = call;
    if (utterances.some(({ width }) => width !== plan.alphabet.labelOf.length))
      throw usageError(
        "mismatched-inputs",
        "the arrays differ in their number of labels",
        "Give the output of one model",
      );
    const start = (): ParallelDecoder =>
      new ParallelDecoder(opened.model, plan, planResources().threads, LEAST_FRAMES_TO_SHARE);
    const results: Decoded[] = [];
    const arrays = utterances.map(({ values }) => values);
    for await (const decoded of entryOf(pools, plan, start).decode(arrays, search, boosts))
      results.push(decoded);
    for (const decoded of results) decoding.review(decoded, call, control);
    return results;
  }

  return {
    decoder,
    methods: {
      decode: ({ tensors: [logits], options }) => decoder.decode(logits, options),
      async decodeBatch({ tensors, args: [isPadded], options }) {
        const given = parseBatchOptions(options, decoding);
        const utterances = utterancesOf(isPadded ? tensors[0] : tensors, given.lengths);
        const call = decoding.call(utterances[0]?.width, given);
        return (await decodeAll(utterances, call, given)).map((decoded) => transcriptOf(decoded, call));
      },
      async decodeBeams({ tensors, args: [beams], options }) {
        const [utterances, given] = [tensors.map(utteranceOf), parseBatchOptions(options, decoding)];
        const call = callForBeams(decoding.call(utterances[0]?.width, given), beams as BeamArguments);
        return (await decodeAll(utterances, call, given)).map((decoded) => beamsOf(decoded, call));
      },
    },
    async close() {
      for (const pool of pools.values()) await pool.close();
    },
  };
};

export const openStream: Opener<ServedDecoder> = ({ options }, { decoder }) => {
  const stream = decoder.stream(options);
  return {
    methods: {
      // Python keeps the stable text itself, so that an answer does not grow with the stream.
      push({ tensors: [chunk] }) {
        const { pending, newWords } = stream.push(chunk);
        return { pending, newWords };
      },
      finish: () => stream.finish(),
    },
  };
};
