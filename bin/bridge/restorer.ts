import { loadRestorer } from "../../pipelines/load-restorer.js";
import type { Opener } from "./served.js";

export const openRestorer: Opener = async ({ args: [folder], options }) => {
  const loaded = await loadRestorer(folder as string, options);
  return {
    methods: {
      restore: ({ args: [text] }) => loaded.restore(text as string),
      restoreWords: ({ args: words }) => loaded.restoreWords(words as never[]),
    },
  };
};
