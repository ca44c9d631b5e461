/** Reads SpeechBrain's `label_encoder.txt`: Python's literals with their ids, a rule, and then settings. */
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { inOrderOfIds } from "./label-ids.js";

const LITERAL = String.raw`'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\d+`;
const ENTRY = new RegExp(String.raw`^(${LITERAL}) => (\d+)\s*$`);
const BLANK_SETTING = new RegExp(String.raw`^'blank_label' => (${LITERAL})\s*$`);
const RULE = /^={16}\s*$/;
const CONTROLS: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

export function isLabelEncoder(lines: string[]): boolean {
  return ENTRY.test(lines[0] ?? "");
}

export function labelsOfEncoder(lines: string[], file: string): { labels: string[]; blank?: string } {
  const rule = lines.findIndex((line) => RULE.test(line));
  const entries = (rule < 0 ? lines : lines.slice(0, rule)).flatMap((line, at): [string, number, Place][] => {
    const [entry, place] = [ENTRY.exec(line), { file, line: at + 1 }];
    if (entry) return [[textOfLiteral(entry[1]), Number(entry[2]), place]];
    if (!line.trim()) return [];
    throw inputError(
      "malformed-line",
      `${quote(line)} is not a label, "=>" and an id`,
      "Give the file as SpeechBrain saved it",
      place,
    );
  });
  const setting = rule < 0 ? undefined : lines.slice(rule).find((line) => BLANK_SETTING.test(line));
  return { labels: inOrderOfIds(entries), blank: setting && textOfLiteral(BLANK_SETTING.exec(setting)![1]) };
}

function textOfLiteral(literal: string): string {
  if (/^\d/.test(literal)) return literal;
  return literal
    .slice(1, -1)
    .replace(/\\(x[\da-f]{2}|u[\da-f]{4}|U00(?:0[\da-f]|10)[\da-f]{4}|.)/g, (_, escape: string) =>
      escape.length > 1 ? String.fromCodePoint(parseInt(escape.slice(1), 16)) : (CONTROLS[escape] ?? escape),
    );
}
