/** Hands either kind of model to other threads, which then read the same memory. */
import { KenlmModel } from "../formats/kenlm/model.js";
import type { KenlmFile } from "../formats/kenlm/read.js";
import { newSuffixLinks } from "../formats/kenlm/states.js";
import { TreeModel } from "../model/tree-model.js";

export type AnyModel = TreeModel | KenlmModel;
/** What is left of a model after the trip: its fields, without its methods. */
export type SharedModel = KenlmFile | TreeModel;

/** Moves the model's arrays to shared memory. */
export function share(model: AnyModel): SharedModel {
  if (model instanceof KenlmModel) {
    const { file } = model;
    for (const arrays of [file.tables, file.highStarts])
      arrays.forEach((array, at) => (arrays[at] = shared(array)));
    file.centres = shared(file.centres);
    if (file.vocabulary instanceof Int32Array) file.vocabulary = shared(file.vocabulary);
    return { ...file, suffixLinks: newSuffixLinks(file, true) };
  }
  const { tree } = model;
  tree.unit = shared(tree.unit, tree.size);
  tree.suffix = shared(tree.suffix, tree.size);
  tree.firstChild = shared(tree.firstChild, tree.histories + 1);
  model.logProbs = shared(model.logProbs, tree.size);
  model.backoffs = shared(model.backoffs, model.order > tree.order ? tree.size : tree.histories);
  return model;
}

export function modelFrom(data: SharedModel): AnyModel {
  return "tables" in data ? new KenlmModel(data) : TreeModel.revive(data);
}

/** The array in memory that threads can read without a copy each. */
function shared<Numbers extends Int32Array | Float32Array>(array: Numbers, length = array.length): Numbers {
  if (array.buffer instanceof SharedArrayBuffer) return array;
  const copy = new (array.constructor as new (buffer: SharedArrayBuffer) => Numbers)(
    new SharedArrayBuffer(4 * length),
  );
  copy.set(array.subarray(0, length));
  return copy;
}
