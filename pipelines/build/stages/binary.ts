/** With `--binary`: the model once more, as KenLM's probing file. */
import { join } from "node:path";
import { writeKenlm } from "../../../src/lm/formats/kenlm/write.js";
import { singleInput } from "../../../src/system/io/source.js";
import { loadTreeModel } from "../../steps/open-model.js";
import { FILES } from "../folder/manifest.js";
import type { Job } from "./job.js";
import type { BuiltModel } from "./model.js";

export async function binaryStage(
  { settings, cache, workspace }: Job,
  { arpaFile }: BuiltModel,
): Promise<void> {
  if (!settings.binary) return;
  await cache.run("binary", cache.records.model.files, async (folder) => {
    await workspace.rest();
    const model = await loadTreeModel(await singleInput(arpaFile), settings);
    return { counts: await writeKenlm(model, "probing", join(folder, FILES.binary), settings) };
  });
}
