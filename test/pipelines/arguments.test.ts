import { beforeAll, expect, it } from "vitest";
import * as library from "../../src/index.js";
import { scratch } from "../support/files.js";

const { MorphlmError, ...functions } = library;
const file = scratch();
const [text, folder] = [file.with("talo on\ntalossa on\n"), file()];
const WRONG = [undefined, null, 5, {}, Buffer.from("a"), [5]];
beforeAll(() => library.build(text, folder));

it.each(Object.keys(functions))("%s has a message for an argument of the wrong type", async (name) => {
  const call = async (args) => functions[name](...args);
  const { length } = functions[name];
  for (const wrong of WRONG)
    for (let at = 0; at < Math.min(length, 3); at++) {
      const args = [[folder], [text, file()], [folder, text, file()], [folder, text, file(), {}]][length - 1];
      await expect(call(args.with(at, wrong))).rejects.toBeInstanceOf(MorphlmError);
    }
});

it("a loaded segmenter takes only strings", async () => {
  const { tokens, morphs } = await library.loadSegmenter(folder);
  for (const wrong of WRONG)
    for (const split of [tokens, morphs]) expect(() => split(wrong)).toThrow(MorphlmError);
});
