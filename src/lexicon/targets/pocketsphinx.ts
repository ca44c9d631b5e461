import { UNKNOWN } from "../../text/symbols.js";
import { type Lexicon, SILENCE, isFillerEntry } from "../pronunciations/lexicon.js";
import type { Target } from "./target.js";

export const pocketsphinx: Target = {
  // It has no unit without a sound, which rules out `<w>`.
  markers: ["both", "left", "right", "bpe", "spm"],
  order: 3,
  mostUsefulOrder: 3,
  modelsPhones: true,
  files: ({ lexicon }) => ({ "lexicon.txt": dictionaryLines(lexicon) }),
  // Its time goes into the short units that end in each frame, which these beams limit.
  next: ({ marker }) =>
    "pocketsphinx_batch -hmm MODEL -lm lm.arpa -dict lexicon.txt -ctl IDS -adcin yes -adchdr 44 -cepdir WAVS -cepext .wav -maxwpf 10 -wbeam 1e-20 -hyp hyp.txt\n" +
    `morphlm join --marker ${marker} --format pocketsphinx hyp.txt`,
};

/** `<unk>` is left out, so it is never recognized. Silence is the one filler phone that every acoustic model has. */
function* dictionaryLines(lexicon: Lexicon): Generator<string> {
  for (const [unit, variants] of lexicon) {
    if (unit.toLowerCase() === UNKNOWN) continue;
    const sounds = isFillerEntry(variants) ? [[SILENCE]] : variants.map(({ phones }) => phones);
    yield* sounds.map((phones, at) => `${unit}${at ? `(${at + 1})` : ""} ${phones.join(" ")}`);
  }
}
