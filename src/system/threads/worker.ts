/** What a worker thread runs. */
import { reclaimMemory } from "./reclaim.js";
import { type Outcome, type TaskCall, perform } from "./task.js";

export default async function performWithin({
  call,
  memory,
}: {
  call: TaskCall;
  memory: number;
}): Promise<Outcome> {
  const outcome = await perform(call);
  reclaimMemory(memory);
  return outcome;
}
