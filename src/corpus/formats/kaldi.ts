import { type Format, byLine } from "./format.js";

/** An utterance id, then its text. */
export const kaldiText: Format = {
  read: (file, { ids }) =>
    byLine(file, (record, texts) => texts.push(ids ? record : record.replace(/^\s*\S+/, ""))),
};
