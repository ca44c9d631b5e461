/** What a worker thread runs for a `ParallelDecoder`. */
import { type SharedModel, modelFrom } from "../../lm/scoring/sharing.js";
import { singleInput } from "../../system/io/source.js";
import { poolData } from "../../system/threads/pool.js";
import { type Outcome, outcomeOf } from "../../system/threads/task.js";
import { type DecodeSettings, Decoder } from "./decoder.js";
import { withFrames } from "./npy.js";
import type { DecoderPlan } from "./plan.js";

const { model, plan } = poolData<{ model: SharedModel; plan: DecoderPlan }>();
const decoder = new Decoder(modelFrom(model), plan);

export default function decodeFile({
  path,
  settings,
}: {
  path: string;
  settings: DecodeSettings;
}): Promise<Outcome> {
  return outcomeOf(async () =>
    withFrames(await singleInput(path), (frames) => decoder.decodeChunks(frames, path, settings)),
  );
}
