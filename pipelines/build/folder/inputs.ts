/** Lists a build's inputs and takes their checksums. */
import { closeSync, existsSync, openSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { type Control, Meter } from "../../../src/base/control.js";
import { usageError } from "../../../src/base/errors.js";
import { type Checksum, checksum } from "../../../src/system/io/checksum.js";
import { fileInput, type Input, listInputs, type Source, totalSize } from "../../../src/system/io/source.js";
import { writeFully } from "../../../src/system/io/spill.js";
import type { Workspace } from "../../../src/system/workspace/workspace.js";
import { withoutDataCards } from "../../../src/text/corpus/data-cards.js";
import { formatOfName } from "../../../src/text/corpus/formats/names.js";
import { FILES } from "./manifest.js";
import { readEarlierBuild } from "./records.js";

export interface InputRecord extends Checksum {
  name: string;
}

/** Inputs that can be read again and again, and what the manifest says of them. */
export interface SecuredInputs {
  inputs: Input[];
  records: InputRecord[];
}

/** Lists a build's inputs. Its own output or another build's may lie in a folder of the corpus, and is no part of it. */
export async function listBuildInputs(
  sources: Source | Source[],
  output: string,
  control: Control,
): Promise<Input[]> {
  const folders = [sources].flat().filter((source) => typeof source === "string");
  const isNested = folders.some((folder) => resolve(output).startsWith(resolve(folder) + sep));
  const listed = withoutDataCards(await listInputs(sources), sources, control);
  const built = new Set(listed.flatMap(filesOfManifest));
  const isBuilt = (name: string): boolean =>
    built.has(resolve(name.replace(/\.kept(-\d+)?$/, ""))) && !folders.includes(name);
  const inputs = listed.filter(
    ({ name }) => !isBuilt(name) && !(isNested && resolve(name).startsWith(resolve(output) + sep)),
  );
  if (inputs.length === 0)
    throw usageError("no-input", "no corpus was given", 'Name a file, a folder or "-"');
  return inputs;
}

function filesOfManifest({ name }: Input): string[] {
  const folder = dirname(name);
  if (basename(name) !== FILES.manifest || !existsSync(join(folder, FILES.segmenter))) return [];
  return [...readEarlierBuild(folder).written.keys()].map((file) => resolve(folder, file));
}

/** Takes the checksum of each input. A pipe is copied to scratch on the way. */
export async function secureInputs(given: Input[], workspace: Workspace): Promise<SecuredInputs> {
  const { control } = workspace;
  const options = {
    signal: control.signal,
    meter: new Meter(control, "checking inputs", "bytes", totalSize(given)),
  };
  const secured: SecuredInputs = { inputs: [], records: [] };
  for (const input of given) {
    const path = input.size === undefined ? workspace.path("pipe") : undefined;
    const descriptor = path === undefined ? undefined : openSync(path, "w");
    try {
      const copy = descriptor === undefined ? undefined : writeFully.bind(null, descriptor);
      const { bytes, sha256 } = await checksum(input, { ...options, copy });
      secured.inputs.push(path === undefined ? input : fileInput(path, bytes, input.name));
      secured.records.push({ name: input.name, bytes, sha256 });
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }
  return secured;
}

/** What stands for the inputs in a stage's key. A file's ending may decide how it is read. */
export function keyOfInputs(records: InputRecord[]): unknown {
  return records.map(({ name, sha256 }) => [formatOfName(name), sha256]);
}
