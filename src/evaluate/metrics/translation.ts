/** Corpus BLEU (Papineni et al. 2002) and chrF (Popović 2015), with the defaults of sacreBLEU (Post 2018). */
import { range, sum, tally } from "../../base/math/arrays.js";
import { splitAtSpaces } from "../../text/symbols.js";

/** From 0 to 100, as they are always given. */
export interface TranslationScores {
  bleu: number;
  chrf: number;
}

/** Of the n-grams of one order. */
interface Overlap {
  given: number;
  wanted: number;
  shared: number;
}

const BLEU_ORDER = 4;
const CHRF_ORDER = 6;
/** β², by which recall outweighs precision. */
const RECALL_WEIGHT = 4;
const ENTITIES = { "&quot;": '"', "&amp;": "&", "&lt;": "<", "&gt;": ">" };

export class TranslationScorer {
  private readonly words = noOverlaps(BLEU_ORDER);
  private readonly letters = noOverlaps(CHRF_ORDER);

  add(reference: string, hypothesis: string): void {
    const [rightWords, words] = [reference, hypothesis].map(tokensOf);
    this.words.forEach((total, skip) => addOverlap(total, rightWords, words, skip + 1));
    const [rightLetters, letters] = [reference, hypothesis].map((text) => [...splitAtSpaces(text).join("")]);
    this.letters.forEach((total, skip) => {
      if (rightLetters.length > skip) addOverlap(total, rightLetters, letters, skip + 1);
    });
  }

  get scores(): TranslationScores {
    return { bleu: 100 * bleuOf(this.words), chrf: 100 * chrfOf(this.letters) };
  }
}

function noOverlaps(orders: number): Overlap[] {
  return range(orders).map(() => ({ given: 0, wanted: 0, shared: 0 }));
}

/** As NIST's mteval-v13a: ASCII signs stand apart, except apostrophes, hyphens after no digit, and stops between digits. */
function tokensOf(text: string): string[] {
  const plain = Object.entries(ENTITIES).reduce(
    (rest, [entity, sign]) => rest.replaceAll(entity, sign),
    text.replaceAll("<skipped>", ""),
  );
  return splitAtSpaces(
    ` ${plain} `
      .replace(/[!"#$%&()*+/:;<=>?@[\\\]^_`{|}~]/g, " $& ")
      .replace(/(\D)([.,])/gu, "$1 $2 ")
      .replace(/([.,])(\D)/gu, " $1 $2")
      .replace(/(?<=\d)-/g, " - "),
  );
}

function addOverlap(total: Overlap, reference: string[], hypothesis: string[], order: number): void {
  const [wanted, given] = [reference, hypothesis].map((items) => {
    const counts = new Map<string, number>();
    for (let end = order; end <= items.length; end++) tally(counts, items.slice(end - order, end).join(" "));
    return counts;
  });
  for (const count of wanted.values()) total.wanted += count;
  for (const [ngram, count] of given) {
    total.given += count;
    total.shared += Math.min(count, wanted.get(ngram) ?? 0);
  }
}

/** An order without a match counts half a one, the next a quarter (Chen and Cherry 2014, method 3). */
function bleuOf(overlaps: Overlap[]): number {
  const [words] = overlaps;
  if (words.shared === 0 || overlaps.some(({ given }) => given === 0)) return 0;
  let least = 1;
  const precisions = overlaps.map(({ shared, given }) => Math.log((shared || (least /= 2)) / given));
  return Math.exp(Math.min(1 - words.wanted / words.given, 0) + sum(precisions) / overlaps.length);
}

function chrfOf(overlaps: Overlap[]): number {
  const used = overlaps.filter(({ given, wanted }) => given > 0 && wanted > 0);
  const [precision, recall] = (["given", "wanted"] as const).map(
    (side) => sum(used.map((overlap) => overlap.shared / overlap[side])) / used.length,
  );
  return ((1 + RECALL_WEIGHT) * precision * recall) / (RECALL_WEIGHT * precision + recall) || 0;
}
