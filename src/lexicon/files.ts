/** Reads and writes lexicon files. */
import { inputError, quote } from "../io/errors.js";
import { convertingRemedy, forEachLine } from "../io/lines.js";
import type { Source } from "../io/source.js";
import { splitAtSpaces } from "../text/symbols.js";
import type { Lexicon } from "./lexicon.js";

/** Reads a lexicon in CMU's format, or in Kaldi's with or without probabilities. */
export async function readLexicon(source: Source, encoding?: string): Promise<Lexicon> {
  const rows: { word: string; rest: string[] }[] = [];
  await forEachLine(
    source,
    (text, place) => {
      if (text.startsWith(";;;")) return;
      const [word, ...rest] = splitAtSpaces(text.replace(/\s#\s+[a-z]{2,}.*$/, "").normalize("NFC"));
      if (rest.length === 0)
        throw inputError(`${quote(text)} has no phones`, 'Write "word p h o n e s"', place);
      rows.push({ word: word.replace(/(?<=.)\(\d+\)$/, ""), rest });
    },
    { encoding, encodingRemedy: convertingRemedy },
  );
  // Phones can be digits, so only the whole file tells whether the second column is a probability.
  const weighted = rows.every(({ rest }) => rest.length > 1 && Number(rest[0]) > 0 && Number(rest[0]) <= 1);
  const lexicon: Lexicon = new Map();
  for (const { word, rest } of rows) {
    const phones = weighted ? rest.slice(1) : rest;
    const variants = lexicon.get(word) ?? lexicon.set(word, []).get(word)!;
    if (variants.some((known) => known.phones.join(" ") === phones.join(" "))) continue;
    variants.push({ phones, probability: weighted ? Number(rest[0]) : 1 });
  }
  return lexicon;
}

/** Kaldi's `lexicon.txt`: a line for each pronunciation. */
export function* lexiconLines(lexicon: Lexicon): Generator<string> {
  for (const [unit, variants] of lexicon)
    for (const { phones } of variants) yield `${unit} ${phones.join(" ")}`;
}

/** Kaldi's `lexiconp.txt`. */
export function* weightedLexiconLines(lexicon: Lexicon): Generator<string> {
  for (const [unit, variants] of lexicon) {
    for (const { phones, probability } of variants)
      yield `${unit} ${Math.max(probability, 0.001).toFixed(3)} ${phones.join(" ")}`;
  }
}
