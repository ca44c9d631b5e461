/** For a recognizer that reads no `lm.arpa`: the model once more, in its own form. */
import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { usageError } from "../../../src/base/errors.js";
import { TARGET_BY_NAME } from "../../../src/lexicon/targets/index.js";
import { piecesOf } from "../../../src/morphs/segmenters/methods/index.js";
import type { SegmenterModel } from "../../../src/morphs/segmenters/model.js";
import { singleInput } from "../../../src/system/io/source.js";
import type { BuildSettings } from "../../settings/build.js";
import { loadTreeModel } from "../../steps/open-model.js";
import type { Job } from "./job.js";
import type { BuiltModel } from "./model.js";
import type { BuiltSegmenter } from "./segmenter.js";

export async function targetStage(
  { settings, profile, cache, workspace, maker: { labels } }: Job,
  segmenter: BuiltSegmenter,
  { arpaFile }: BuiltModel,
): Promise<void> {
  const target = settings.target && TARGET_BY_NAME[settings.target];
  if (!target?.writeModel) return;
  const inputs = [settings.target, cache.records.model.files, segmenter.key, labels?.texts, labels?.blank];
  await cache.run("target", inputs, async (folder) => {
    await workspace.rest();
    const model = await loadTreeModel(await singleInput(arpaFile), settings);
    const pathOf = (name: string): string => {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      return join(folder, name);
    };
    const { signal, onNote, onProgress } = settings;
    const pieces = await piecesOf(segmenter.model);
    await target.writeModel!(model, pathOf, { pieces, labels, profile, signal, onNote, onProgress });
    return {};
  });
}

/** `own` is the segmenter, if it keeps its own pieces. */
export async function refuseUnfitPieces(
  { target, vocab, segmenter }: BuildSettings,
  own?: SegmenterModel,
): Promise<void> {
  const checkPieces = target && TARGET_BY_NAME[target].checkPieces;
  if (!checkPieces) return;
  const pieces = own && (await piecesOf(own));
  if (!pieces || vocab !== undefined) {
    throw usageError(
      "missing-option",
      `${target} needs a model of exactly the acoustic model's pieces`,
      "Give its SentencePiece model or tokenizer.json with 'segmenter', and no 'units', 'protect' or 'vocab'",
    );
  }
  checkPieces(pieces, { file: segmenter });
}
