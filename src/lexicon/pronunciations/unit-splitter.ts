import type { Marking } from "../../morphs/markers/mark.js";
import { PLACES, placeBit } from "../../morphs/segmenters/places.js";
import { UnigramSegmenter } from "../../morphs/segmenters/viterbi.js";
import type { Profile } from "../../text/normalize/profile.js";
import { Spelling } from "../../text/normalize/spelling.js";
import type { WordSplitter } from "./morph-sounds.js";

/** For a model that comes without its segmenter: splits words into the fewest of its units. */
export function splitterOfUnits(units: string[], marking: Marking, profile: Profile): WordSplitter {
  const places = new Map<string, number>();
  for (const unit of units) {
    const { morph, startsWord, endsWord } = marking.unmark(unit);
    for (const [starts, ends] of morph ? PLACES : []) {
      if (startsWord !== !starts && endsWord !== !ends)
        places.set(morph, (places.get(morph) ?? 0) | placeBit(starts, ends));
    }
  }
  const segmenter = new UnigramSegmenter(
    Array.from(places.keys(), (morph) => [morph, 1]),
    1,
    new Spelling(profile),
  );
  segmenter.confine((morph) => places.get(morph)!);
  return { marking, counts: new Map(), split: (word) => segmenter.split(word) };
}
