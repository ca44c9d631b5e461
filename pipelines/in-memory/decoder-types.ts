/** What users of a loaded decoder give and get. */
import type { CommonOptions } from "../../src/base/control.js";
import type { Logits } from "../../src/recognize/ctc/tensor.js";
import type { EncodingOptions, LabelOptions, MarkerOptions, Numeric } from "../settings/options.js";

/** A file, or what one would hold. */
export type Labels = string | readonly string[] | Record<string, unknown>;

/** Words or phrases, or a table of them with a bonus each. A `*` at the end of one stands for any ending. */
export type Terms = readonly string[] | Record<string, number>;

interface SearchOptions extends CommonOptions {
  /** The weight of the language model's natural logarithm. Default: 0.5. */
  lmWeight?: Numeric;
  /** Taken from the score for each word, in natural logarithms. Default: -1. */
  insertionPenalty?: Numeric;
  /** How many hypotheses to keep. Over 4096 counts as that. Default: 16. */
  beam?: Numeric;
  /** The most texts for an utterance. Default: 1. */
  nbest?: Numeric;
  /** What each boosted term adds to the score, in natural logarithms. Default: 8 for up to 100 terms, falling to 3 for 2,000. */
  boostWeight?: Numeric;
  /** Takes each boosted term for a base form, and favours its inflected forms too. Default: `false`. */
  inflect?: boolean;
  /** The seconds from one frame to the next. Default: 0.02. */
  frameShift?: Numeric;
  /** Divides the log odds that a word is right. Default: 1.4. */
  confidenceTemperature?: Numeric;
  /** Is added to them after that. Default: -0.2. */
  confidenceBias?: Numeric;
}

export interface LoadDecoderOptions extends SearchOptions, MarkerOptions, LabelOptions, EncodingOptions {
  /** The CTC model's labels: a file such as `vocab.json`, or what one holds. There is no default. */
  labels: Labels;
  /** The terms to favour, or a file of them. Default: none. */
  boost?: string | Terms;
}

/** For one call or stream. Each default is what the decoder was loaded with. */
export interface UtteranceOptions extends SearchOptions {
  /** The terms to favour. Default: those that the decoder was loaded with, which these replace. */
  boost?: Terms;
}

export interface BatchOptions extends UtteranceOptions {
  /** How many frames each utterance of a padded tensor has. Default: all of them. */
  lengths?: ArrayLike<number | bigint>;
}

export interface Transcript {
  text: string;
  /** Times are in seconds. */
  words: { word: string; start: number; end: number; confidence: number }[];
  /** The best first. Scores are natural logarithms. */
  nbest: { text: string; score: number; acoustic: number; language: number }[];
}

/** What a stream has heard so far. */
export interface PartialTranscript {
  /** The words that will not change. It only ever grows. */
  stable: string;
  /** The best guess at the words after those. */
  pending: string;
  /** Both together. */
  text: string;
  /** The words that this chunk made stable. */
  newWords: Transcript["words"];
}

/** One utterance or recording that comes in chunks. It needs no closing. */
export interface DecoderStream {
  /** `chunk` is any number of whole frames. */
  push(chunk: Logits): PartialTranscript;
  /** Ends the stream, and gives what `decode` gives for all its chunks together. */
  finish(): Transcript;
}

/** A language model and a CTC model's labels in memory. Any number of streams may be open at once. */
export interface LoadedDecoder {
  decode(logits: Logits, options?: UtteranceOptions): Transcript;
  /** `batch` is a list of utterances, or a padded tensor of utterances by frames by labels. */
  decodeBatch(batch: Logits | readonly Logits[], options?: BatchOptions): Transcript[];
  stream(options?: UtteranceOptions): DecoderStream;
}
