import { crewData } from "../run/crew.js";
import { type Outcome, outcomeOf } from "../run/task.js";
import { PhraseReader } from "../text/speech/phrases.js";
import type { ReadingAloud, SpokenBlock } from "./read-aloud.js";

const { speech, name, hasIds, cacheBytes, tally } = crewData<ReadingAloud>();
const reader = new PhraseReader(speech, name, cacheBytes);
reader.tally = tally;

export default function rewriteBlock(bytes: Uint8Array): Promise<Outcome> {
  return outcomeOf((): SpokenBlock => ({
    bytes: reader.rewrite(Buffer.from(bytes.buffer), hasIds),
    tally,
  }));
}
