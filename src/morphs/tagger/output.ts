/** Writes a tagged sentence in each format. */
import { formatConllu } from "./conllu.js";
import type { TagFormat } from "./names.js";
import type { Sentence, TaggedWord } from "./words.js";

/** As Moses's own escape-special-chars.perl has them. A space would end the token. */
const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  "'": "&apos;",
  '"': "&quot;",
  "|": "&#124;",
  "[": "&#91;",
  "]": "&#93;",
  " ": "&#32;",
};

export function formatSentence(
  format: TagFormat,
  tagged: TaggedWord[],
  sentence: Sentence,
  serial: number,
): string {
  // An empty line stays, so that a parallel corpus stays aligned.
  if (format === "factors")
    return `${tagged.map(({ form, lemma, label }) => `${escape(form)}|${escape(lemma)}|${escape(label)}`).join(" ")}\n`;
  if (tagged.length === 0) return "";
  if (format === "conllu") return formatConllu(tagged, sentence, serial);
  return `${tagged.map(({ form, lemma, label }) => `${form}\t${lemma}\t${label}\n`).join("")}\n`;
}

function escape(factor: string): string {
  return factor.replace(/[&<>'"|[\] ]/g, (sign) => ENTITIES[sign]);
}
