/** Prunes a build into a whole build folder. */
import { copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { validate } from "../../src/base/json.js";
import { writeTreeModel } from "../../src/lm/formats/arpa/write-tree.js";
import type { TreeModel } from "../../src/lm/model/tree-model.js";
import { readSegmenterModel } from "../../src/morphs/segmenters/model-file.js";
import { Tokenizer } from "../../src/morphs/tokenize/tokenizer.js";
import { checksumOfFile } from "../../src/system/io/checksum.js";
import { singleInput } from "../../src/system/io/source.js";
import { FILES } from "../build/folder/manifest.js";
import { readRecord } from "../build/folder/records.js";
import { binaryStage } from "../build/stages/binary.js";
import { withJob } from "../build/stages/job.js";
import type { BuiltModel } from "../build/stages/model.js";
import { inherited, openOldBuild } from "../build/stages/old-build.js";
import { extendLexicon } from "../build/stages/old-lexicon.js";
import { type BuildSummary, publish } from "../build/stages/publish.js";
import type { BuiltSegmenter } from "../build/stages/segmenter.js";
import { targetStage } from "../build/stages/target.js";
import { keepWritten } from "../build/stages/written.js";
import { type BuildOptions, parseBuildOptions } from "../settings/build.js";
import { loadTreeModel } from "../steps/open-model.js";

/** The old build's account of its text still holds, and the new one's report repeats it. */
const stage = <Summary>(...keys: string[]): z.ZodType<{ summary: Summary }> =>
  z.object({
    summary: z.custom<Summary>((value) => keys.every((key) => key in Object(value)), "is incomplete"),
  });
const accountSchema = z.object({
  stages: z.object({
    segmenter: stage<Pick<BuiltSegmenter, "corpus" | "findings"> & { segmenter: BuiltSegmenter["summary"] }>(
      "corpus",
      "segmenter",
      "findings",
    ),
    model: stage<{ model: BuiltModel["summary"]; findings: BuiltModel["findings"] }>("model", "findings"),
  }),
});

/** `goal` stands for what `prune` does to the model. */
export async function pruneFolder(
  source: string,
  folder: string,
  goal: unknown,
  options: BuildOptions,
  prune: (model: TreeModel, file: string, graphSafe?: boolean) => Promise<void>,
): Promise<BuildSummary & { countsBefore: number[] }> {
  const oldBuild = await openOldBuild(source, folder, "prune");
  const { old, key } = oldBuild;
  const manifest = join(source, FILES.manifest);
  const { stages } = validate(
    accountSchema,
    readRecord(manifest),
    manifest,
    "The manifest is damaged: build again",
  );
  const settings = await parseBuildOptions({ ...inherited(old, options), ...options });
  const segmenterModel = await readSegmenterModel(old.segmenter);

  // The old model is this build's input. It is never read as text.
  return withJob(old.lm, folder, settings, segmenterModel.profile, async (job) => {
    const { cache } = job;
    const copied = [FILES.segmenter, FILES.words, FILES.names].filter((file) =>
      existsSync(join(source, file)),
    );
    const checksums = await Promise.all(copied.map((file) => checksumOfFile(join(source, file))));
    const { files, summary: kept } = await cache.run(
      "segmenter",
      [checksums, stages.segmenter.summary],
      async (draft) => {
        for (const file of copied) copyFileSync(join(source, file), join(draft, file));
        return stages.segmenter.summary;
      },
    );
    const segmenter = {
      model: segmenterModel,
      tokenizer: await Tokenizer.of(segmenterModel, old.marker),
      wordsFile: cache.pathOf(FILES.words),
      key: files,
      summary: kept.segmenter,
      corpus: kept.corpus,
      findings: kept.findings,
    };

    const { summary } = await cache.run("model", [key, goal, settings.graphSafe], async (draft) => {
      const pruned = await loadTreeModel(await singleInput(old.lm), settings);
      const countsBefore = pruned.tree.counts;
      await prune(pruned, old.lm, settings.graphSafe);
      await writeTreeModel(pruned, join(draft, FILES.lm), settings);
      const { model, findings } = stages.model.summary;
      const { order, counts } = pruned.tree;
      return { model: { ...model, order, counts, effects: undefined }, findings, countsBefore };
    });
    const model = { arpaFile: cache.pathOf(FILES.lm), summary: summary.model, findings: summary.findings };
    await keepWritten(job, old);
    await binaryStage(job, model);
    await targetStage(job, segmenter, model);
    const lexicon = await extendLexicon(job, segmenter, model, oldBuild);
    const published = await publish(job, { segmenter, model, lexicon }, { folder: source, lm: key[1] });
    return { ...published, countsBefore: summary.countsBefore };
  });
}
