/** What a worker thread runs for a `ParallelDecoder`. */
import { workerData } from "node:worker_threads";
import { singleInput } from "../io/source.js";
import { type SharedModel, modelFrom } from "../scoring/sharing.js";
import { type Outcome, outcomeOf } from "../run/task.js";
import { type DecodeSettings, Decoder, type DecoderPlan } from "./decoder.js";

// The pool puts its own data first.
const [, { model, plan }] = workerData as [unknown, { model: SharedModel; plan: DecoderPlan }];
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
