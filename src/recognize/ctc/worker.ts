/** What a worker thread runs for a `ParallelDecoder`. */
import type { Boost } from "../../lm/prefix/boost.js";
import { modelFrom, type SharedModel } from "../../lm/scoring/sharing.js";
import { fileInput } from "../../system/io/source.js";
import { poolData } from "../../system/threads/pool.js";
import { type Outcome, outcomeOf } from "../../system/threads/task.js";
import { Decoder } from "./decoder.js";
import { type Job, runJob } from "./job.js";
import type { DecoderPlan } from "./plan.js";
import type { DecodeSettings } from "./recognition.js";

export interface WorkerTask {
  job: Job;
  settings: DecodeSettings;
  /** The terms as JSON, which is quicker to send and to compare than a list. */
  boosts: string;
}

const { model, plan } = poolData<{ model: SharedModel; plan: DecoderPlan }>();
const decoder = new Decoder(modelFrom(model), plan);
let latest: [json: string, boosts: Boost[]] = ["[]", []];

export default function decodeJob({ job, settings, boosts }: WorkerTask): Promise<Outcome> {
  if (boosts !== latest[0]) latest = [boosts, JSON.parse(boosts)];
  if (!ArrayBuffer.isView(job)) job.array.file = fileInput(job.array.file.path!, job.array.file.size);
  return outcomeOf(() => runJob(decoder, job, settings, latest[1]));
}
