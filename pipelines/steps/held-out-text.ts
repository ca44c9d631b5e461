/** Reads the texts that a build is tuned and tested on, and keeps their sentences out of its corpus. */
import { inputError } from "../../src/base/errors.js";
import { count } from "../../src/evaluate/report/wording.js";
import type { Input } from "../../src/system/io/source.js";
import type { Workspace } from "../../src/system/workspace/workspace.js";
import { findLeaks, type Leaks, MOST_HELD_OUT_WORDS, readSentences } from "../../src/text/corpus/leaks.js";
import type { Shard } from "../../src/text/corpus/shard.js";
import { type Corpus, type CorpusOptions, openCorpus } from "../../src/text/corpus/stream.js";
import type { Profile } from "../../src/text/normalize/profile.js";

/** It is read as the corpus is, but keeps its repeats. */
export function openHeldOut(inputs: Input[], profile: Profile, options: CorpusOptions): Promise<Corpus> {
  return openCorpus(inputs, profile, { ...options, dedupe: false });
}

/** The sentences to exclude. They are often a test set's references, whose ids would make each of them unique. */
export async function readExclusion(
  inputs: Input[],
  profile: Profile,
  options: CorpusOptions,
): Promise<string[]> {
  const text = await openHeldOut(inputs, profile, { ...options, mayHaveIds: true });
  const { sentences, isWhole } = await readSentences(text, profile);
  if (isWhole) return sentences;
  throw inputError(
    "over-limit",
    `'exclude' takes at most ${count(MOST_HELD_OUT_WORDS, "word")}`,
    "Give it only the sentences that you will test on",
    { file: inputs[0].name },
  );
}

/** Leaves out the lines that have one of `sentences`. `file` names the corpus. */
export async function excludeFrom(
  shards: Shard[],
  sentences: string[],
  profile: Profile,
  workspace: Workspace,
  file: string,
): Promise<{ rest: Shard[]; leaks: Leaks }> {
  const { rest, leaks } = await findLeaks(workspace, shards, profile, { sentences, excludes: true });
  if (leaks.lines === 0 || rest.some(({ bytes }) => bytes > 0)) return { rest, leaks };
  throw inputError(
    "empty-input",
    "'exclude' leaves no line of the corpus",
    "Give it only held-out sentences",
    { file },
  );
}
