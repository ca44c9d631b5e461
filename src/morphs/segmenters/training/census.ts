/** Sums up the words of a corpus, and picks those to train on. */
import { inputError } from "../../../base/errors.js";
import { tally } from "../../../base/math/arrays.js";
import { scramble } from "../../../base/math/random.js";
import type { Spectrum } from "../../../base/math/spectrum.js";
import type { ChangeSamples } from "../../../text/normalize/change-samples.js";
import type { ChangeCounts } from "../../../text/normalize/normalize.js";
import type { Spelling } from "../../../text/normalize/spelling.js";
import { UNKNOWN, isTag } from "../../../text/symbols.js";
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
    const units: string[] = [];
    for (let unit = -1; (unit = this.units.indexOf(1, unit + 1)) >= 0;) units.push(String.fromCharCode(unit));
    return [...this.others, ...units];
  }
}

/** Keeps the commonest words of all that it is offered, each once. Ties go by spelling. */
export class WordSelection {
  /** By their count. */
  private readonly kept = new Map<number, string[]>();
  private size = 0;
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
    } else if (count >= this.leastCount) {
      if (!this.kept.get(count)?.push(word)) this.kept.set(count, [word]);
      if (++this.size >= 1.5 * this.cutOff.maxWords) this.trim();
    }
    if (Math.min(this.size, this.cutOff.maxWords) * TRAINING_BYTES_PER_WORD <= this.memory) return;
    throw inputError(
      "out-of-memory",
      `training on over ${Math.floor(this.memory / TRAINING_BYTES_PER_WORD)} words does not fit in the memory limit`,
      "Lower 'maxWords', or raise 'minCount' or 'memory'",
    );
  }

  census(letters: string[], changes: ChangeCounts): WordCensus {
    this.trim();
    const training: WordCounts = { words: [], counts: [] };
    for (const count of this.counts()) {
      for (const word of this.kept.get(count)!.sort()) {
        training.words.push(word);
        training.counts.push(count);
      }
    }
    // Words seen once sort last, and by spelling.
    const isCutOff = (word: string): boolean =>
      (training.counts.at(-1) ?? 1) > 1 || word > (training.words.at(-1) ?? "");
    return {
      training,
      atoms: { letters: [...new Set(letters)].sort(), tags: this.tags.sort() },
      words: this.words,
      distinctWords: this.distinctWords,
      changes,
      spectrum: this.spectrum,
      untrained: this.singletons
        .filter((word) => !isTag(word) && isCutOff(word))
        .sort()
        .filter((_, at, all) => at % Math.ceil(all.length / MOST_UNTRAINED) === 0),
    };
  }

  /** Words of one count are sorted only where that decides which stay, as comparing them is slow. */
  private trim(): void {
    const { maxWords } = this.cutOff;
    if (this.size <= maxWords) return;
    this.size = 0;
    for (const count of this.counts()) {
      const words = this.kept.get(count)!;
      if (this.size === maxWords) this.kept.delete(count);
      else {
        if (this.size + words.length > maxWords) words.sort().length = maxWords - this.size;
        this.size += words.length;
        this.leastCount = count;
      }
    }
  }

  /** Highest first. */
  private counts(): number[] {
    return [...this.kept.keys()].sort((a, b) => b - a);
  }
}
