import type { Control } from "../../src/base/control.js";
import { inputError } from "../../src/base/errors.js";
import { shrink } from "../../src/lm/model/shrink.js";
import type { TreeModel } from "../../src/lm/model/tree-model.js";
import { addMissingSuffixes } from "../../src/lm/model/widen.js";

export function expectRoomForUnigrams({ tree }: TreeModel, size: number, file: string): void {
  const [unigrams] = tree.counts;
  if (size < unigrams)
    throw inputError(
      "size-too-small",
      `'size' ${size} is less than the ${unigrams} unigrams, which all stay`,
      "Raise it",
      { file },
    );
}

/** For a build's model, from `file`. */
export async function shrinkModel(
  model: TreeModel,
  size: number,
  file: string,
  control: Control,
): Promise<void> {
  expectRoomForUnigrams(model, size, file);
  if (model.tree.size - 1 <= size) return;
  addMissingSuffixes(model);
  await shrink(model, size, control);
}
