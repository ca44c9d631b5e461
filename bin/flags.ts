import {
  DEFAULT_MARKER,
  DEFAULT_MAX_WORDS,
  DEFAULT_ORDER,
  LATTICE_DEFAULTS,
  TRAINING_DEFAULTS as defaults,
} from "../pipelines/settings/defaults.js";
import { TARGETS } from "../src/lexicon/targets/limits.js";
import { MARKERS } from "../src/morphs/markers/styles.js";
import { METHOD_NAMES } from "../src/morphs/segmenters/methods/index.js";
import { OUTPUT_FORMATS } from "../src/recognize/transcripts/lines.js";
import { DEFAULT_JOBS, RUNNERS } from "../src/system/threads/names.js";
import { TEXT_FORMATS } from "../src/text/corpus/formats/names.js";

/** The flags that several commands share. Their values and defaults belong to `pipelines/settings`. */
export type Flag = [flags: string, help: string, required?: true];

export const MARKER: Flag = [
  "--marker <style>",
  `how words are marked: ${MARKERS.join(", ")} (default: ${DEFAULT_MARKER}, or a build folder's own)`,
];
export const TOKENS_MARKER: Flag = [
  "--marker <style>",
  "how the tokens make words (default: as the model's units show)",
];
export const ENCODING: Flag = [
  "--encoding <name>",
  "that of the files that are not UTF-8, such as windows-1252",
];
export const SKIP_BAD_LINES: Flag = ["--skip-bad-lines", "count and skip lines that cannot be read"];
export const MEMORY: Flag = [
  "--memory <size>",
  "the most memory to use, such as 500M (default: 80% of the machine or container)",
];
export const THREADS: Flag = ["--threads <number>", "how many cores to use (default: all)"];
export const TEMP_DIR: Flag = ["--temp-dir <DIR>", "for work files (default: beside the output)"];
export const SEGMENTER: Flag = [
  "-m, --model <MODEL>",
  "a segmenter, also another tool's, or a build folder",
  true,
];

export const PHONES: Flag = [
  "--phones <FILE>",
  "the acoustic model's phones or tokens: a list, vocab.json, or a Kaldi or PocketSphinx folder",
];

export const LABEL_FLAGS: Flag[] = [
  ["--labels-lang <code>", "for a vocab.json of several languages (default: the build's language)"],
  [
    "--blank <label>",
    "the blank, or its column from 0 if the labels leave it out (default: <pad> or the like, or the column after the labels)",
  ],
  ["--separator <label>", "what separates words (default: |, a space or ▁)"],
];

export const LANG: Flag = [
  "--lang <code>",
  "a language profile: fi, et, tr, hu, en or a file, or any code for its numbers (default: language-neutral)",
];
export const VERBATIM: Flag = [
  "--verbatim",
  "split at white space and change nothing else, as for translation",
];
export const PROFILE = [LANG, VERBATIM];

export const SPLIT_PUNCTUATION: Flag = [
  "--split-punctuation",
  "with --verbatim: make punctuation units of their own, which join puts back",
];

export const FIELD: Flag = [
  "--field <name>",
  "the JSON key, dotted path or column that holds the text; a number if there is no header",
];

export const READING: Flag[] = [
  ENCODING,
  ["--format <name>", `${TEXT_FORMATS.join(", ")} (default: as the content or the file's ending shows)`],
  FIELD,
  ["--split-sentences", "cut paragraphs into sentences"],
  ["--dedupe", "drop repeated lines"],
  SKIP_BAD_LINES,
];

export const TRAINING: Flag[] = [
  ["--method <name>", `${METHOD_NAMES.join(", ")} (default: ${defaults.method})`],
  ["--units <count>", "how many morphs to aim for, such as 20k"],
  ["--min-count <count>", `train on words seen at least this often (default: ${defaults.minCount})`],
  [
    "--max-words <count>",
    `train on the commonest words only (default: ${DEFAULT_MAX_WORDS}, or all of a word list)`,
  ],
  [
    "--dampening <name>",
    `count each word once (ones), by its logarithm (log) or in full (none) (default: ${defaults.dampening})`,
  ],
  [
    "--corpus-weight <number>",
    "higher gives longer morphs (default: the method's own, or tuned on the annotations)",
  ],
  ["--annotations <FILE>", "words with their right splits, or the splits of --method table"],
  ["--annotations-encoding <name>", "such as latin1 for the Morpho Challenge files"],
  ["--annotation-weight <number>", "how much the annotations count (default: tuned)"],
  ["--continue <MODEL>", "go on training this baseline segmenter"],
  ["--start-from <method>", "what flatcat refines: baseline or crf (default: baseline)"],
  [
    "--perplexity-threshold <number>",
    "for flatcat and catmap: how varied an affix's neighbours are (default: by the number of words)",
  ],
  ["--protect <FILE>", "never split these: a word, a stem* or a /pattern/ on each line"],
  ["--force-split <characters>", `always split at these (default: "${defaults.forceSplit}")`],
  ["--seed <number>", `for the order of training (default: ${defaults.seed})`],
];

export const GRAPH_SAFE: Flag = [
  "--graph-safe",
  "for a model that becomes an FST: let no back-off route beat an n-gram",
];

export const SIZE: Flag = [
  "--size <count>",
  "grow and prune a variable-order model of this many n-grams, such as 2M",
];

export const MODEL_FLAGS: Flag[] = [
  ["--order <number>", `the longest n-gram (default: ${DEFAULT_ORDER}, or free with --size)`],
  SIZE,
  ["--prune <counts>", "drop n-grams seen at most this often, by order, such as 0,0,1"],
  ["--vocab <FILE>", "the model's units; any other token counts as <unk>"],
  GRAPH_SAFE,
];

export const OUTPUT_FORMAT: Flag = ["--format <name>", `${OUTPUT_FORMATS.join(", ")} (default: text)`];
export const LATTICES: Flag[] = [
  ["--words <FILE>", "for Kaldi's lattices: the graph's words.txt"],
  [
    "--beam <number>",
    `for lattices: drop paths this far behind the best, in the language model's natural logarithms (default: ${LATTICE_DEFAULTS.beam}, and ${LATTICE_DEFAULTS.joiningBeam} in join)`,
  ],
];
export const LIST_MARKER: Flag = [
  "--marker <style>",
  "how the lists mark words (default: as their tokens show)",
];
export const SCORING: Flag[] = [
  ["--lang <code>", "normalize both sides with this profile (default: only lower-case them)"],
  ["--verbatim", "compare words exactly"],
  ["--drop-tags", "leave out tags such as [noise], <laugh> and ++BREATH++ on both sides"],
  ["--replacements <FILE>", 'rewrite both sides by lines such as "all right => alright"'],
];

export const TEST: Flag = ["--test <TEXT>", "held-out raw text to score, and to look for in the corpus"];
export const EXCLUDE: Flag = [
  "--exclude <FILE>",
  "leave out the lines that have one of these sentences, such as a test set's",
];

export const PRONUNCIATIONS: Flag[] = [
  ["--dictionary <FILE>", "a pronouncing dictionary of words, in CMU's or Kaldi's format"],
  ["--exceptions <FILE>", "pronunciations that win over all others: a morph or unit, then its phones"],
  PHONES,
];

export const TARGET: Flag = ["--target <name>", `write for one of ${TARGETS.join(", ")}`];

export const LEXICON: Flag[] = [
  TARGET,
  ...PRONUNCIATIONS,
  ...LABEL_FLAGS,
  ["--probabilities", "give each pronunciation its probability, as in Kaldi's lexiconp.txt"],
];

export const MACHINE: Flag[] = [
  MEMORY,
  THREADS,
  TEMP_DIR,
  ["--runner <name>", `where tasks run: ${RUNNERS.join(", ")} (default: ${RUNNERS[0]})`],
  ["--sbatch <options>", 'for --runner slurm, such as "--partition=short --mem=1G"'],
  ["--jobs <number>", `the most Slurm jobs in one array (default: ${DEFAULT_JOBS})`],
];
export const NO_DIGITS: Flag = ["--no-digits", "leave numbers as words in the written text"];
