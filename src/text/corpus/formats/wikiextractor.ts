/** WikiExtractor's articles: a `<doc>` line, the title again, and then a paragraph on each line. */
import { type Format, byLine } from "./format.js";

const OPENING = /^<doc id="[^"]*".* title="(.*)">\s*$/;

export const wikiExtractor: Format = {
  fits: ([first]) => OPENING.test(first),
  read(file) {
    let title: string | undefined;
    return byLine(file, (line, texts) => {
      const text = line.trim();
      if (text === "" || text === "</doc>") return;
      const opened = OPENING.exec(text)?.[1];
      if (opened === undefined && text !== title) texts.push(text);
      title = opened;
    });
  },
};
