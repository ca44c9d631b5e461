/** What a worker thread runs. */
import { reclaimMemory } from "./resources.js";
import { type Call, type Outcome, perform } from "./task.js";

export default async function performWithin({
  call,
  memory,
}: {
  call: Call;
  memory: number;
}): Promise<Outcome> {
  const outcome = await perform(call);
  reclaimMemory(memory);
  return outcome;
}
