/** Sums up the words of a corpus, and picks those to train on. */
import { inputError } from "../../io/errors.js";
import { commonestFirst, range, tally } from "../../math/arrays.js";
import { scramble } from "../../math/random.js";
import type { Spectrum } from "../../math/spectrum.js";
import type { ChangeSamples } from "../../text/change-samples.js";
import type { ChangeCounts } from "../../text/normalize.js";
import type { Spelling } from "../../text/spelling.js";
import { UNKNOWN, isTag } from "../../text/symbols.js";
import type { Atoms } from "../inventory.js";
import type { WordCounts } from "../segmenter.js";

/** What is known of a corpus's words once they are normalized. */
export interface WordCensus {
  /** Those that passed the cut-off. Tags are not among them. */
  training: WordCounts;
  atoms: Required<Atoms>;
  words: number;
  distinctWords: number;
  changes: ChangeCounts;
  spectrum: Spectrum;
  /** A few words seen once that are not among the training words. */
  untrained: string[];
  /** For the report: words that each rule changed, and the commonest that became `<unk>`. */
  examples?: { changes: ChangeSamples; unknown: [word: string, count: number][] };
}

export interface CutOff {
  minCount: number;
  maxWords: number;
}

/** What training takes for each word, at its peak. */
const TRAINING_BYTES_PER_WORD = 320;

const SINGLETON_SAMPLING = 512;
const MOST_UNTRAINED = 12;

function hashOf(word: string): number {
  let hash = 0;
  for (let at = 0; at < word.length; at++) hash = Math.imul(hash, 31) + word.charCodeAt(at);
  return scramble(hash);
}

/** Collects the letters that words are made of. */
export class LetterSet {
  private readonly units = new Uint8Array(1 << 16);
  private readonly others = new Set<string>();

  constructor(private readonly spelling: Spelling) {}

  addFrom(word: string): void {
    if (isTag(word)) return;
    if (this.spelling.isPlain(word))
      for (let at = 0; at < word.length; at++) this.units[word.charCodeAt(at)] = 1;
    else for (const letter of this.spelling.letters(word)) this.others.add(letter);
  }

  list(): string[] {
    return [
      ...this.others,
      ...range(this.units.length).flatMap((unit) => (this.units[unit] ? String.fromCharCode(unit) : [])),
    ];
  }
}

/** Keeps the commonest words of all that it is offered, each once. Ties go by spelling. */
export class WordSelection {
  private kept: [word: string, count: number][] = [];
  private readonly tags: string[] = [];
  private readonly spectrum: Spectrum = new Map();
  private readonly singletons: string[] = [];
  private words = 0;
  private distinctWords = 0;
  private leastCount: number;

  constructor(
    private readonly cutOff: CutOff,
    private readonly memory: number,
  ) {
    this.leastCount = cutOff.minCount;
  }

  offer(word: string, count: number): void {
    this.words += count;
    this.distinctWords++;
    tally(this.spectrum, count);
    if (count === 1 && hashOf(word) % SINGLETON_SAMPLING === 0) this.singletons.push(word);
    if (isTag(word)) {
      if (word !== UNKNOWN) this.tags.push(word);
    } else if (count >= this.leastCount && this.kept.push([word, count]) >= 1.5 * this.cutOff.maxWords)
      this.trim();
    if (Math.min(this.kept.length, this.cutOff.maxWords) * TRAINING_BYTES_PER_WORD <= this.memory) return;
    throw inputError(
      `training on over ${Math.floor(this.memory / TRAINING_BYTES_PER_WORD)} words does not fit in the memory limit`,
      "Lower --max-words, or raise --min-count or --memory",
    );
  }

  census(letters: string[], changes: ChangeCounts): WordCensus {
    this.trim();
    return {
      training: { words: this.kept.map(([word]) => word), counts: this.kept.map(([, count]) => count) },
      atoms: { letters: [...new Set(letters)].sort(), tags: this.tags.sort() },
      words: this.words,
      distinctWords: this.distinctWords,
      changes,
      spectrum: this.spectrum,
      untrained: this.singletons
        .filter((word) => !isTag(word) && this.isCutOff(word))
        .sort()
        .filter((_, at, all) => at % Math.ceil(all.length / MOST_UNTRAINED) === 0),
    };
  }

  /** For a word seen once. Those sort last, and by spelling. */
  private isCutOff(word: string): boolean {
    const [lastWord, lastCount] = this.kept.at(-1) ?? ["", 1];
    return lastCount > 1 || word > lastWord;
  }

  private trim(): void {
    this.kept.sort(commonestFirst);
    if (this.kept.length <= this.cutOff.maxWords) return;
    this.kept = this.kept.slice(0, this.cutOff.maxWords);
    this.leastCount = this.kept[this.kept.length - 1][1];
  }
}
