import { note } from "../../../base/diagnostics.js";
import { quote } from "../../../base/errors.js";
import { splitAtSpaces } from "../../symbols.js";
import { looksLikeId } from "../../utterance-id.js";
import { type Format, byLine } from "./format.js";
import { watchHead } from "./head.js";

/** An utterance id, then its text. */
export const kaldiText: Format = {
  read({ name, blocks }, { ids, onNote }) {
    const look = (head: string[]): void => {
      const word = wordInPlaceOfId(head);
      if (word !== undefined)
        onNote?.(
          note(
            "format-doubt",
            `${name} seems to have no ids, but 'format' kaldi takes each line's first word, such as ${quote(word)}, for one`,
            "Give all files ids, or none",
            { file: name },
          ),
        );
    };
    // An id is copied up to the first plain space, so any other kind of space after it becomes one.
    return byLine({ name, blocks: watchHead(blocks, look) }, (record, texts) =>
      texts.push(record.replace(/^\s*(\S+)\s?/, ids ? "$1 " : "")),
    );
  },
};

/** Most ids have digits, and none comes twice. */
function wordInPlaceOfId(head: string[]): string | undefined {
  const lines = head.map((line) => splitAtSpaces(line.slice(0, 1000).toLowerCase()));
  const plain = lines.map(([first = ""]) => first).filter((first) => !looksLikeId(first));
  if (2 * plain.length <= lines.length) return undefined;
  const words = lines.flat();
  return plain.find((word) => words.indexOf(word) !== words.lastIndexOf(word));
}
