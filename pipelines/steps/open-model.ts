import { loadModel } from "../../src/arpa/load.js";
import type { ArpaReadOptions } from "../../src/arpa/parser.js";
import { inputError } from "../../src/io/errors.js";
import { type Input, type Source, isFolder, singleInput } from "../../src/io/source.js";
import { TreeModel } from "../../src/ngram/model/tree-model.js";
import { openBuild } from "../folder/layout.js";

/** An ARPA file, or that of a build folder. */
export async function modelInput(source: Source): Promise<Input> {
  return singleInput((await isFolder(source)) ? (await openBuild(source as string)).lm : source);
}

export async function loadTreeModel(input: Input, options: ArpaReadOptions): Promise<TreeModel> {
  const model = TreeModel.of(await loadModel(input, options));
  if (model.tree.size === 1)
    throw inputError("the model has no n-grams", "Check the path", { file: input.name });
  return model;
}
