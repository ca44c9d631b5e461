import { poolData } from "../../system/threads/pool.js";
import { type Outcome, outcomeOf } from "../../system/threads/task.js";
import { PhraseReader } from "../speech/phrases.js";
import type { ReadingAloud, SpokenBlock } from "./read-aloud.js";

const { speech, name, hasIds, cacheBytes, tally } = poolData<ReadingAloud>();
const reader = new PhraseReader(speech, name, cacheBytes);
reader.tally = tally;

export default function rewriteBlock(bytes: Uint8Array): Promise<Outcome> {
  return outcomeOf((): SpokenBlock => ({
    bytes: reader.rewrite(Buffer.from(bytes.buffer), hasIds),
    tally,
  }));
}
