/** Opens a language model, whatever kind of file holds it. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Control } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { inputError } from "../../src/base/errors.js";
import { useCollector } from "../../src/base/reclaim.js";
import { type ArpaReadOptions, openArpa, readUnigrams } from "../../src/lm/formats/arpa/load.js";
import { arpaSource } from "../../src/lm/formats/arpa/parser.js";
import { SIGNATURE } from "../../src/lm/formats/kenlm/header.js";
import { KenlmModel } from "../../src/lm/formats/kenlm/model.js";
import { openKenlm } from "../../src/lm/formats/kenlm/open.js";
import { type KenlmFile, readKenlm } from "../../src/lm/formats/kenlm/read.js";
import { trieSource } from "../../src/lm/formats/kenlm/trie-source.js";
import { NO_HISTORY, Step } from "../../src/lm/model/language-model.js";
import { buildTree, type Selector } from "../../src/lm/model/ngram-source.js";
import type { TreeModel } from "../../src/lm/model/tree-model.js";
import { unitTableOf } from "../../src/lm/model/vocabulary.js";
import type { AnyModel } from "../../src/lm/scoring/sharing.js";
import { peekInput } from "../../src/system/io/peek-input.js";
import { type Input, isFolder, singleInput, type Source } from "../../src/system/io/source.js";
import { reclaimMemory } from "../../src/system/threads/reclaim.js";
import { hasChecksum } from "../build/folder/keep.js";
import { buildAt } from "../build/folder/layout.js";
import { FILES } from "../build/folder/manifest.js";
import { readEarlierBuild } from "../build/folder/records.js";

useCollector(() => reclaimMemory(0));

type OpenOptions = ArpaReadOptions & { memory?: number };

/** A model's file, or the ARPA file of a build folder. */
export async function modelInput(source: Source): Promise<Input> {
  return singleInput((await buildAt(source))?.lm ?? source);
}

/** The same, but a folder's binary if it has one that still agrees with its ARPA file. */
export async function quickestModelInput(source: Source, { signal, onNote }: Control): Promise<Input> {
  const binary = (await isFolder(source)) && join(source as string, FILES.binary);
  if (!binary || !existsSync(binary)) return modelInput(source);
  const { written } = readEarlierBuild(source as string);
  const files = [FILES.binary, FILES.lm].filter((file) => existsSync(join(source as string, file)));
  const intact = await Promise.all(
    files.map((file) => hasChecksum(join(source as string, file), written.get(file), signal)),
  );
  if (intact.every(Boolean)) return singleInput(binary);
  onNote?.(
    note(
      "files-skipped",
      `${binary} is not known to agree with ${FILES.lm}, so that is used`,
      '"build --binary" writes both',
      { file: binary },
    ),
  );
  return modelInput(source);
}

/** For scoring. `select` may keep only a part of an ARPA file. */
export async function loadLanguageModel(
  input: Input,
  options: OpenOptions,
  select?: Selector,
): Promise<AnyModel> {
  const file = await detectModelFormat(input, options);
  return "tables" in file
    ? new KenlmModel(file)
    : buildTree(arpaSource(openArpa(file, options)), options, select);
}

/** For the work that goes through every n-gram. */
export async function loadTreeModel(input: Input, options: ArpaReadOptions): Promise<TreeModel> {
  const file = await detectModelFormat(input, options);
  return "tables" in file
    ? unpackTrie(file, options)
    : buildTree(arpaSource(openArpa(file, options)), options);
}

export async function unpackTrie(file: KenlmFile, control: Control): Promise<TreeModel> {
  if (file.structure === "trie") return buildTree(trieSource(file, control), control);
  throw inputError(
    "unsupported",
    "a probing file holds only hashes of its n-grams, so it can score text but not list them",
    "Give the ARPA file that it was made from, or a trie",
    { file: file.name },
  );
}

/** The log probability of each unit. */
export async function unigramsOfModel(input: Input, options: ArpaReadOptions): Promise<Map<string, number>> {
  const file = await detectModelFormat(input, options);
  if (!("tables" in file)) return readUnigrams(file, options);
  const [model, step] = [new KenlmModel(file), new Step()];
  return new Map(
    unitTableOf(model.units)
      .texts()
      .map((unit, id) => (model.advance(NO_HISTORY, id, step), [unit, step.logProb])),
  );
}

/** Reads a KenLM file. Any other input is handed back, still at its start. */
export async function detectModelFormat(input: Input, options: OpenOptions): Promise<KenlmFile | Input> {
  const [head, whole] = await peekInput(input, options, ({ length }) => length >= SIGNATURE.length);
  return head.toString("latin1", 0, SIGNATURE.length) === SIGNATURE
    ? readKenlm(await openKenlm(whole, options), whole.name, options)
    : whole;
}
