/** With `--written`: capitals, punctuation and the style of numbers. It must run before the model's stage, which uses the corpus up. */
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { note } from "../../../src/base/diagnostics.js";
import { inputError, usageError } from "../../../src/base/errors.js";
import type { WrittenSummary } from "../../../src/recognize/written/train.js";
import { checksumOfFile } from "../../../src/system/io/checksum.js";
import type { Input } from "../../../src/system/io/source.js";
import type { Shard } from "../../../src/text/corpus/shard.js";
import { nameOfInputs, openCorpus } from "../../../src/text/corpus/stream.js";
import type { BuildFolder } from "../folder/layout.js";
import { FILES } from "../folder/manifest.js";
import type { Job } from "./job.js";

/** It goes on from the model of the `old` build, if there is one. */
export async function writtenStage(job: Job, old?: BuildFolder): Promise<WrittenSummary | undefined> {
  const { settings, profile, corpus, cache } = job;
  if (!settings.written) return undefined;
  if (profile.verbatim)
    throw usageError(
      "conflicting-options",
      "'written' is for a model of spoken words, and this one takes its text as it is written",
      "Give 'lang', or drop 'written'",
    );
  const oldFile = old && join(old.folder, FILES.written);
  const key = [corpus.key, oldFile && (await checksumOfFile(oldFile))];
  const { summary } = await cache.run("written-form", key, async (folder) => {
    const { readWrittenModel, writeWrittenModel } =
      await import("../../../src/recognize/written/model-file.js");
    const { untrainedModel } = await import("../../../src/recognize/written/model.js");
    const { trainWritten } = await import("../../../src/recognize/written/train.js");
    const model = oldFile ? await readWrittenModel(oldFile) : untrainedModel(profile);
    const learn = async (shards: Shard[], files: Input[], isAdapting: boolean): Promise<WrittenSummary> => {
      const raw = await openCorpus(files, profile, { ...settings, isList: true, onNote: undefined });
      return trainWritten(
        model,
        { shards, raw, hasExcluded: settings.exclude !== undefined },
        isAdapting,
        settings,
      );
    };

    const { shards, byCorpus } = await corpus.spooled();
    const found = await learn(shards, corpus.files.flat(), old !== undefined);
    const [cause, file] = ["text has no punctuation to learn from", nameOfInputs(corpus.files.flat())];
    if (found.words === 0 && !old)
      throw inputError(
        "too-little-data",
        `the ${cause}`,
        "Give the text as it was written, or drop 'written'",
        { file },
      );
    if (found.words === 0)
      settings.onNote?.(
        note(
          "default-used",
          `The new ${cause}, so the written form stays as it was`,
          "Give the text as it was written",
          { file },
        ),
      );
    // The domain comes last, so that its style prevails.
    const { numberPatterns } =
      settings.domain === undefined ? found : await learn(byCorpus[0], corpus.files[0], true);
    await writeWrittenModel(join(folder, FILES.written), model, settings.signal);
    return { ...found, numberPatterns };
  });
  return summary;
}

/** For a build that has no new text. */
export async function keepWritten({ settings, cache }: Job, old: BuildFolder): Promise<void> {
  if (!settings.written) return;
  const file = join(old.folder, FILES.written);
  await cache.run("written-form", await checksumOfFile(file), async (folder) => {
    copyFileSync(file, join(folder, FILES.written));
    return {};
  });
}
