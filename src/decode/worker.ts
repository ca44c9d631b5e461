/** What a worker thread runs for a `ParallelDecoder`. */
import { singleInput } from "../io/source.js";
import { type SharedModel, modelFrom } from "../scoring/sharing.js";
import { crewData } from "../run/crew.js";
import { type Outcome, outcomeOf } from "../run/task.js";
import { type DecodeSettings, Decoder } from "./decoder.js";
import type { DecoderPlan } from "./plan.js";

const { model, plan } = crewData<{ model: SharedModel; plan: DecoderPlan }>();
const decoder = new Decoder(modelFrom(model), plan);

export default function decodeFile({
  path,
  settings,
}: {
  path: string;
  settings: DecodeSettings;
}): Promise<Outcome> {
  return outcomeOf(async () => decoder.decodeFile(await singleInput(path), settings));
}
