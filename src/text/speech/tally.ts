/** What reading phrases aloud did to a text. */

const MOST_SAMPLES = 8;

export interface PhraseTally {
  /** The words with a digit, and how many more words the text has now. */
  numbers: number;
  addedWords: number;
  /** How many phrases were not in the cache. */
  spoken: number;
  /** The first few. */
  samples: [written: string, spoken: string][];
}

/** Keeps one of each form, where all numbers count alike. */
export function offerSample({ samples }: PhraseTally, written: string, spoken: string): void {
  if (samples.length === MOST_SAMPLES || written === spoken) return;
  const formOf = (text: string): string => text.replace(/\d+/g, "0").replace(/^\p{P}+|[,;)]+$/gu, "");
  if (samples.every(([other]) => formOf(other) !== formOf(written))) samples.push([written, spoken]);
}

export function addedTallies(first: PhraseTally, second: PhraseTally): PhraseTally {
  const both = {
    numbers: first.numbers + second.numbers,
    addedWords: first.addedWords + second.addedWords,
    spoken: first.spoken + second.spoken,
    samples: [...first.samples],
  };
  for (const sample of second.samples) offerSample(both, ...sample);
  return both;
}
