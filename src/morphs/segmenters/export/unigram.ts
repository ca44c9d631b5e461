/** A Baseline lexicon as the pieces of a Unigram tokenizer, which also takes the split with the best sum of scores. */
import type { Spelling } from "../../../text/normalize/spelling.js";
import { isTag } from "../../../text/symbols.js";
import { WORD_START } from "../import/sentencepiece.js";
import type { InventoryRow } from "../inventory.js";
import type { BaselineModel } from "../methods/baseline/model.js";
import { ANYWHERE, placeBit } from "../places.js";
import { LONE_LETTER_NATS, UnigramSegmenter } from "../viterbi.js";

export type ScoredPiece = [piece: string, score: number];

/** The mark alone is only for a word that starts with an unknown letter, so several lone letters must beat it. */
const LONE_MARK_SCORE = -5 * LONE_LETTER_NATS;
const FIRST = placeBit(true, true) | placeBit(true, false);

/** The scores are not normalized anew: that would change the price of a further piece. */
export function piecesOfBaseline(
  { morphs, words }: BaselineModel,
  inventory: InventoryRow[] | undefined,
  spelling: Spelling,
): ScoredPiece[] {
  const scores = new UnigramSegmenter(morphs, words, spelling).scores();
  const rows = inventory ?? morphs.map(([morph, count]): InventoryRow => [morph, count, ANYWHERE]);
  const pieces = new Map<string, number>();
  const add = (morph: string, places: number, score: number): void => {
    for (const piece of [
      ...(places & FIRST ? [WORD_START + morph] : []),
      ...(places & ~FIRST ? [morph] : []),
    ])
      if (!pieces.has(piece)) pieces.set(piece, score);
  };
  // These tools take that mark for a space.
  const usable = rows.filter(([morph]) => !morph.includes(WORD_START));
  for (const [morph, , places] of usable)
    add(morph, places, isTag(morph) ? 0 : (scores.get(morph) ?? -LONE_LETTER_NATS));
  // They cut between any two characters, and know only those that are pieces.
  for (const [morph] of usable)
    for (const character of isTag(morph) ? "" : morph)
      add(character, inventory ? ~FIRST : ANYWHERE, -LONE_LETTER_NATS);
  return [...pieces.set(WORD_START, LONE_MARK_SCORE)].sort((a, b) => b[1] - a[1]);
}
