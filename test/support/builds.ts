import { join } from "node:path";
import { decodeHTML } from "entities";
import { build } from "../../src/index.js";
import { linesIn, read } from "./files.js";

/** Returns a function that builds in a fresh folder of `file`, and keeps the notes. */
export const builderOf =
  (file, corpus) =>
  async (options, text = corpus, folder = file()) => {
    const notes = [];
    const summary = await build(text, folder, { lang: "fi", ...options, onNote: (note) => notes.push(note) });
    return { folder, notes, summary, lines: (name) => linesIn(read(join(folder, name))) };
  };

/** What a build's report says to run next. */
export function nextCommands(folder) {
  const [, html] = /<h2>Next<\/h2>.*?<pre>(.*?)<\/pre>/s.exec(read(join(folder, "report.html")));
  return decodeHTML(html);
}
