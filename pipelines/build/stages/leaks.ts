/** Counts the test's sentences that the corpus has. It must run before the model's stage, which uses the corpus up. */
import { note } from "../../../src/base/diagnostics.js";
import { count } from "../../../src/evaluate/report/wording.js";
import { findLeaks, type Leaks, readSentences } from "../../../src/text/corpus/leaks.js";
import { openHeldOut } from "../../steps/held-out-text.js";
import { keyOfInputs } from "../folder/inputs.js";
import type { Job } from "./job.js";

/** Any two texts of one kind share some short sentences, so fewer than this get no note. */
const WORRYING_SHARE = 0.1;

export async function leaksStage(job: Job): Promise<Leaks | undefined> {
  const { settings, profile, corpus } = job;
  if (settings.test === undefined) return undefined;
  const { inputs, records } = await job.heldOut(settings.test);
  const { summary } = await job.cache.run("leaks", [corpus.key, keyOfInputs(records)], async () => {
    const text = await openHeldOut(inputs, profile, { ...settings, mayHaveIds: true });
    const { sentences } = await readSentences(text, profile);
    const { shards } = await corpus.spooled();
    return (await findLeaks(job.workspace, shards, profile, { sentences, excludes: false })).leaks;
  });
  if (summary.found > WORRYING_SHARE * summary.sentences)
    settings.onNote?.(
      note(
        "test-leaked",
        `The corpus has ${count(summary.found)} of the ${count(summary.sentences, "sentence")} of the test, so the model looks better on it than it is`,
        "Give the test to 'exclude' too",
        { file: settings.test },
      ),
    );
  return summary;
}
