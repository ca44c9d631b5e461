/** Opens a language model, whatever kind of file holds it. */
import { arpaSource } from "../../src/arpa/load.js";
import type { ArpaReadOptions } from "../../src/arpa/parser.js";
import { type Input, type Source, isFolder, singleInput } from "../../src/io/source.js";
import type { LanguageModel } from "../../src/ngram/model/language-model.js";
import { type Selector, buildTree } from "../../src/ngram/model/ngram-source.js";
import type { TreeModel } from "../../src/ngram/model/tree-model.js";
import { openBuild } from "../folder/layout.js";

/** A model's file, or the ARPA file of a build folder. */
export async function modelInput(source: Source): Promise<Input> {
  return singleInput((await isFolder(source)) ? (await openBuild(source as string)).lm : source);
}

/** For scoring. `select` may keep only a part of an ARPA file. */
export async function loadLanguageModel(
  input: Input,
  options: ArpaReadOptions,
  select?: Selector,
): Promise<LanguageModel> {
  return buildTree(arpaSource(input, options), options, select);
}

/** For the work that goes through every n-gram. */
export async function loadTreeModel(input: Input, options: ArpaReadOptions): Promise<TreeModel> {
  return buildTree(arpaSource(input, options), options);
}
