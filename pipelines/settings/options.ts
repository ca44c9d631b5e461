/**
 * The options that several functions of the library share. `parseOptions` holds each function's interface
 * against its schema when compiling.
 */
import type { TARGETS } from "../../src/lexicon/targets/limits.js";
import type { Marker } from "../../src/morphs/markers/styles.js";
import type { METHOD_NAMES } from "../../src/morphs/segmenters/methods/index.js";
import type { RUNNERS } from "../../src/system/threads/names.js";
import type { TEXT_FORMATS } from "../../src/text/corpus/formats/names.js";

/** A number, or its text as on the command line, such as `"20k"` or `"2M"`. */
export type Numeric = number | string;

export interface EncodingOptions {
  /** That of the files that are not UTF-8, such as `"windows-1252"`. Default: UTF-8, or as a byte order mark says. */
  encoding?: string;
}

export interface MarkerOptions {
  /** How tokens mark words. Default: a build folder's own, or as the tokens show, or `"w"` for new tokens. */
  marker?: Marker;
}

export interface ProfileOptions {
  /** A language's code, such as `"fi"`, or the path of a profile. Default: a language-neutral profile. */
  lang?: string;
  /** Splits at white space and changes nothing else, as for translation. Default: `false`. */
  verbatim?: boolean;
}

export interface PunctuationOptions {
  /** With `verbatim`: makes punctuation units of their own, which `join` puts back. Default: as the profile says. */
  splitPunctuation?: boolean;
}

export interface ReadingOptions extends EncodingOptions {
  /** How the text is stored. Default: as the content or the file's ending shows. */
  format?: (typeof TEXT_FORMATS)[number];
  /** The JSON key, dotted path or column that holds the text, or a column's number from 1. Default: a usual name such as `text`. */
  field?: string | number;
  /** Cuts paragraphs into sentences. Default: `false`. */
  splitSentences?: boolean;
  /** Drops repeated lines. Default: `false`. */
  dedupe?: boolean;
  /** Counts and skips the lines that cannot be read. Default: `false`. */
  skipBadLines?: boolean;
}

export interface SegmenterOptions {
  /** How the segmenter is learnt. Default: `"baseline"`. */
  method?: (typeof METHOD_NAMES)[number];
  /** How many morphs to aim for. Default: as many as the method finds. */
  units?: Numeric;
  /** Trains on the words that occur at least this many times. Default: 1. */
  minCount?: Numeric;
  /** Trains on this many of the commonest words. Default: 100,000, or all of a word list. */
  maxWords?: Numeric;
  /** Counts each word once, by the logarithm of its count, or in full. Default: `"ones"`. */
  dampening?: "ones" | "log" | "none";
  /** A higher weight gives longer morphs. Default: the method's own, or tuned on the annotations. */
  corpusWeight?: Numeric;
  /** A file of words with their right splits, or the splits of the method `table`. Default: none. */
  annotations?: string;
  /** That of the annotations, such as `"latin1"`. Default: `encoding`. */
  annotationsEncoding?: string;
  /** How much the annotations count beside the corpus. Default: tuned. */
  annotationWeight?: Numeric;
  /** The path of a baseline segmenter to go on training. Default: none. */
  continue?: string;
  /** The method whose splits FlatCat refines. Default: `"baseline"`. */
  startFrom?: "baseline" | "crf";
  /** For FlatCat and CatMAP: the perplexity of its neighbours that makes a morph an affix. Default: by the number of words. */
  perplexityThreshold?: Numeric;
  /** A file of what is never split: a word, a `stem*` or a `/pattern/` on each line. Default: none. */
  protect?: string;
  /** The characters at which a word is always split. Default: `"-"`. */
  forceSplit?: string;
  /** Decides the order of training. Default: 1. */
  seed?: Numeric;
}

export interface GraphOptions {
  /** For a model that becomes an FST: lets no back-off route beat an n-gram. Default: `false`, or as the target needs. */
  graphSafe?: boolean;
}

export interface ModelOptions extends GraphOptions {
  /** The longest n-gram, in tokens. Default: 6, or no limit with `size`. */
  order?: Numeric;
  /** Drops the n-grams that occur at most this many times, for each order, such as `[0, 0, 1]`. Default: none. */
  prune?: number[] | string;
  /** Grows and prunes a variable-order model of this many n-grams. Default: a fixed-order model of all of them. */
  size?: Numeric;
  /** A file of held-out text to tune the discounts on. Default: none. */
  dev?: string;
  /** A file of the model's units. Any other token counts as `<unk>`. Default: all the tokens. */
  vocab?: string;
}

export interface LabelOptions {
  /** The CTC blank's label, or its column from 0. Default: `<pad>` or the like, or the column after the labels. */
  blank?: string;
  /** The label that separates words. Default: `|`, a space or `▁`. */
  separator?: string;
  /** The language to take from a `vocab.json` of several. Default: the build's language. */
  labelsLang?: string;
}

export interface PronunciationOptions {
  /** A pronouncing dictionary of words, in CMU's or Kaldi's format. Default: the profile's rules, or letters. */
  dictionary?: string;
  /** A file of pronunciations that win over all others. Default: none. */
  exceptions?: string;
  /** The acoustic model's phones or tokens: a list, `vocab.json`, or a Kaldi or PocketSphinx folder. Default: any. */
  phones?: string;
}

export interface TargetOptions extends PronunciationOptions, LabelOptions {
  /** The recognizer to write files for. Default: none, which gives a plain lexicon. */
  target?: (typeof TARGETS)[number];
  /** Gives each pronunciation its probability, as in Kaldi's `lexiconp.txt`. Default: `false`. */
  probabilities?: boolean;
}

export interface StreamingOptions {
  /** The most memory to use, in bytes or as text such as `"500M"`. Default: 80% of the machine or container. */
  memory?: Numeric;
  /** How many cores to use. Default: all. */
  threads?: Numeric;
}

export interface MachineOptions extends StreamingOptions {
  /** The folder for work files. Default: beside the output. */
  tempDir?: string;
  /** Where tasks run. Default: `"threads"`. */
  runner?: (typeof RUNNERS)[number];
  /** For Slurm: the arguments of `sbatch`, such as `"--partition=short --mem=1G"`. Default: none. */
  sbatch?: string[] | string;
  /** The most Slurm jobs in one array. Default: 200. */
  jobs?: Numeric;
}

/** These say which words count as the same in an error rate. */
export interface ScoringOptions extends EncodingOptions {
  /** Normalizes both sides with this language's profile. Default: only lower case. */
  lang?: string;
  /** Compares words exactly. Default: `false`. */
  verbatim?: boolean;
  /** Leaves out tags such as `[noise]`, `<laugh>` and `++BREATH++` on both sides. Default: `false`. */
  dropTags?: boolean;
  /** A file that rewrites both sides by lines such as `all right => alright`. Default: none. */
  replacements?: string;
}

export interface LatticeOptions {
  /** For Kaldi's lattices: the graph's `words.txt`. Default: none, for lattices that hold words. */
  words?: string;
  /** Drops the paths this far behind the best, in the language model's natural logarithms. Default: 10, and 14 in `join`. */
  beam?: Numeric;
}
