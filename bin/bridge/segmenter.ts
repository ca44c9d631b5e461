import { loadSegmenter } from "../../pipelines/segment.js";
import type { Opener } from "./served.js";

export const openSegmenter: Opener = async ({ args: [path], options }) => {
  const segmenter = await loadSegmenter(path as string, options);
  return {
    methods: {
      tokens: ({ args: lines }) => (lines as string[]).map(segmenter.tokens),
      morphs: ({ args: [line] }) => segmenter.morphs(line as string),
      units: () => segmenter.units(),
    },
  };
};
