/** `morphlm/arpa`: ARPA files as streams of n-grams. */
import { type CommonOptions, controlOf } from "../../../base/control.js";
import { quote, usageError } from "../../../base/errors.js";
import { type Sink, writeOutput } from "../../../system/io/output.js";
import { singleInput, type Source } from "../../../system/io/source.js";
import { splitAtSpaces } from "../../../text/symbols.js";
import { bounded } from "../../model/language-model.js";
import { newUnitTable, UNKNOWN_ID } from "../../model/vocabulary.js";
import { FOOTER, header, sectionHeading } from "./format.js";
import { openArpa } from "./load.js";
import { ArpaParser } from "./parser.js";

export { MorphlmError } from "../../../base/errors.js";

/** One line of an ARPA file. Logarithms are in base 10. */
export interface Ngram {
  tokens: string[];
  logProb: number;
  backoff?: number;
}

export interface Arpa {
  /** How many unigrams, bigrams and so on the header declares. */
  counts: number[];
  /** The n-grams in batches, lowest order first. */
  ngrams: AsyncIterable<Ngram[]> | Iterable<Ngram[]>;
}

export interface ReadArpaOptions extends CommonOptions {
  /** That of a file that is not UTF-8, such as `"windows-1252"`. Default: UTF-8. */
  encoding?: string;
}

/** Reads the header of an ARPA file. The n-grams stream as they are asked for, once; a fault throws there. */
export async function readArpa(source: Source, options: ReadArpaOptions = {}): Promise<Arpa> {
  const units = newUnitTable();
  const texts = units.texts();
  const batch: Ngram[] = [];
  let counts: number[] | undefined;
  const text = openArpa(await singleInput(source), {
    ...controlOf(options ?? {}),
    encoding: options?.encoding,
  });
  const parser: ArpaParser = new ArpaParser(text, units, {
    header: (declared) => (counts = declared),
    ngram(order, ids, logProb, backoff): void {
      if (order === 1)
        texts[ids[0]] = ids[0] === UNKNOWN_ID && parser.capitalUnknown ? "<UNK>" : units.text(ids[0]);
      const tokens = Array.from(ids.subarray(0, order), (id) => texts[id]);
      batch.push(Number.isNaN(backoff) ? { tokens, logProb } : { tokens, logProb, backoff });
    },
  });
  const steps = parser.steps();
  while (!counts) await steps.next();
  async function* ngrams(): AsyncGenerator<Ngram[]> {
    try {
      do if (batch.length) yield batch.splice(0);
      while (!(await steps.next()).done);
    } finally {
      await steps.return(undefined);
    }
  }
  return { counts, ngrams: ngrams() };
}

/** Writes n-grams in the order given, as KenLM reads them. If they do not match `counts`, no file appears. */
export function writeArpa(sink: Sink, arpa: Arpa, options: { signal?: AbortSignal } = {}): Promise<void> {
  return writeOutput(sink, arpaText(arpa), options.signal);
}

async function* arpaText({ counts, ngrams }: Arpa): AsyncGenerator<string> {
  let order = 0;
  let written = 0;
  const advanceTo = (next: number): string => {
    let text = "";
    for (; order < next; written = 0) {
      if (order > 0 && written !== counts[order - 1]) {
        throw usageError(
          "invalid-argument",
          `${written} ${order}-grams were given for a count of ${counts[order - 1]}`,
          "Mend the counts",
        );
      }
      text += ++order > counts.length ? FOOTER : sectionHeading(order);
    }
    return text;
  };
  yield header(counts);
  for await (const batch of ngrams) {
    let text = "";
    for (const ngram of batch) {
      const { length } = ngram.tokens;
      if (length < Math.max(order, 1) || length > counts.length) {
        throw usageError(
          "invalid-argument",
          `a ${length}-gram is out of place`,
          "Give the declared orders, lowest first",
        );
      }
      text += advanceTo(length) + lineOf(ngram, length === counts.length);
      written++;
    }
    yield text;
  }
  yield advanceTo(counts.length + 1);
}

function lineOf({ tokens, logProb, backoff = 0 }: Ngram, isTop: boolean): string {
  const text = tokens.join(" ");
  if (tokens.some((token) => splitAtSpaces(token)[0] !== token)) {
    throw usageError(
      "invalid-argument",
      `a token of ${quote(text)} is empty or holds white space`,
      "Split it, or escape the space",
    );
  }
  if (!(logProb <= 0 && backoff < Infinity)) {
    throw usageError(
      "invalid-argument",
      `${quote(text)} has the numbers ${logProb} and ${backoff}`,
      "Give base-10 logarithms",
    );
  }
  return `${bounded(logProb)}\t${text}${isTop ? "" : `\t${bounded(backoff)}`}\n`;
}
