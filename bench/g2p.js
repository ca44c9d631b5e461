// Trains the G2P on nine tenths of a dictionary's words, and prints its error rates on the others.
// usage: node bench/g2p.js DICTIONARY [TENTH]      TENTH is 0 for the reported figure; tune on another
import { alignDictionary } from "../dist/src/lexicon/pronunciations/align.js";
import { readLexicon } from "../dist/src/lexicon/pronunciations/files.js";
import { G2p } from "../dist/src/lexicon/pronunciations/g2p.js";
import { editDistance } from "../dist/src/base/math/edits.js";
import { Random } from "../dist/src/base/math/random.js";

const [dictionary, tenth = 0] = process.argv.slice(2);
const words = new Random(1).shuffle([...(await readLexicon(dictionary))]);
const isHeldOut = (_, at) => at % 10 === Number(tenth);

const start = performance.now();
const entries = words
  .filter((word, at) => !isHeldOut(word, at))
  .flatMap(([word, variants]) => variants.map(({ phones }) => ({ word, letters: [...word], phones })));
const g2p = await G2p.train(alignDictionary(entries), {});
const trainingSeconds = (performance.now() - start) / 1000;

// Each guess counts against the closest of the word's pronunciations.
const results = words.filter(isHeldOut).map(([word, variants]) => {
  const guess = g2p.pronounce([...word], 1)[0]?.phones ?? [];
  return variants
    .map(({ phones }) => [editDistance(phones, guess), phones.length])
    .sort((a, b) => a[0] - b[0])[0];
});
const total = (of) => results.reduce((sum, result) => sum + of(result), 0);
console.log({
  words: results.length,
  wordErrorRate: total(([errors]) => +(errors > 0)) / results.length,
  phoneErrorRate: total(([errors]) => errors) / total(([, length]) => length),
  trainingSeconds,
});
