/** A file of replacements, which spells the same words alike in a reference and in a recognizer's output. */
import type { Control } from "../../base/control.js";
import { type Place, note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { allWords, parseNotation } from "../../recognize/transcripts/notation.js";
import { type LineOptions, linesOf, readBlocks } from "../../system/io/lines.js";
import { singleInput } from "../../system/io/source.js";
import { splitAtSpaces } from "../../text/symbols.js";
import type { Replacement } from "./replacements.js";

const MAX_RULE_LENGTH = 500;
/** `* name "value"` is a setting in NIST's GLM files. */
const COMMENT = /^(;;|#(\s|$)|\*\s+\w+[\s=]+["'])/;
/** After the arrow or the tab. A `#` with nothing after it is a word. */
const TRAILING_COMMENT = /((?:=>|\t).*?)(?<=\s)#+\s+\S.*/;
const [OLD, NEW] = [
  "(from|old|source|original|word|find|search|pattern)",
  "(to|new|target|replacement|replace)",
];
const HEADER = new RegExp(`^${OLD}\\t${NEW}$`, "i");
const REVERSED_HEADER = new RegExp(`^${NEW}\\t${OLD}$`, "i");
/** GLM's way to say that a rule is for whole words, as all of ours are. */
const WHOLE_WORDS = /\/ ?\[ \] ?__? ?\[ \]$/;

/** Each line is `words => words`, or has a tab for the arrow. */
export async function readReplacements(file: string, options: LineOptions & Control): Promise<Replacement[]> {
  const rules: Replacement[] = [];
  for await (const block of readBlocks(await singleInput(file), options)) {
    linesOf(block).forEach((text, at) => {
      const place = { file: block.file, line: block.line + at };
      if (text.trim() === "" || COMMENT.test(text.trim())) return;
      const header = rules.length === 0 ? text.replaceAll('"', "").trim() : "";
      if (REVERSED_HEADER.test(header))
        throw inputError("malformed-line", "the header puts the new words first", "Swap the columns", place);
      if (HEADER.test(header))
        options.onNote?.(
          note(
            "header-skipped",
            `${place.file}:${place.line}: ${quote(text.trim())} is taken for a header`,
            'If it is a rule, write it with "=>"',
            place,
          ),
        );
      else {
        const rule = parseRule(text, place);
        if (
          allWords(rule.to)
            .slice(1)
            .some((word) => /^(#|\/\/)/.test(word))
        )
          options.onNote?.(
            note(
              "column-doubt",
              `${place.file}:${place.line}: all of ${quote(text.trim())} is read as a rule`,
              'Start a comment with "# "',
              place,
            ),
          );
        rules.push(rule);
      }
    });
  }
  if (rules.length === 0)
    options.onNote?.(
      note("empty-list", `${file} has no replacements`, 'Write lines such as "all right => alright"', {
        file,
      }),
    );
  return rules;
}

function parseRule(text: string, place: Place): Replacement {
  if (text.length > MAX_RULE_LENGTH)
    throw inputError(
      "over-limit",
      `the rule is over the limit of ${MAX_RULE_LENGTH} characters`,
      "Put one rule on a line",
      place,
    );
  const rule = text.split(";;")[0].replace(TRAILING_COMMENT, "$1");
  const sides = rule.includes("=>") ? arrowSides(rule) : rule.split("\t").map(unquoted);
  const [from, to, ...more] = sides.map(splitAtSpaces);
  if (from.length === 0 || to === undefined || more.flat().length > 0) {
    throw inputError(
      "malformed-line",
      `${quote(text)} is not a replacement`,
      'Write "old words => new words" or part the two with a tab, and start a comment with "# "',
      place,
    );
  }
  if (to.includes("/") && to.some((word) => word.includes("__")))
    throw inputError(
      "unsupported",
      `${quote(text)} depends on a context`,
      "Write the neighbouring words on both sides",
      place,
    );
  return { from, to: parseNotation(to, place), place };
}

function arrowSides(rule: string): string[] {
  const text = unquoted(splitAtSpaces(rule).join(" "));
  if (!WHOLE_WORDS.test(text)) return text.split("=>");
  // In GLM, square brackets are quotes.
  return text
    .replace(WHOLE_WORDS, "")
    .split("=>")
    .map((side) => side.trim().replace(/^\[(.*)\]$/, "$1"));
}

/** Spreadsheets put quotes around cells. */
function unquoted(cell: string): string {
  return /^"((?:[^"]|"")*)"$/.exec(cell.trim())?.[1].replaceAll('""', '"') ?? cell;
}
