import fc from "fast-check";
import { Random } from "../../src/base/math/random.js";

export const STEMS =
  "talo auto koulu kirja laiva kissa koira sauna kala juna katu pallo lintu ranta maito sana kuva raha".split(
    " ",
  );
export const ENDINGS = ["", "n", "ssa", "sta", "lla", "lta", "lle", "ksi", "na"];
export const CLITICS = ["", "", "", "kin", "ko", "han"];

/** Finnish-like text from a small grammar, with common and rare words. */
export function inflectedText(sentences, seed = 1) {
  const random = new Random(seed);
  const pick = (items) => items[Math.floor(random.next() ** 2 * items.length)];
  const word = () => (random.next() < 0.1 ? pick(STEMS) : "") + pick(STEMS) + pick(ENDINGS) + pick(CLITICS);
  return Array.from(
    { length: sentences },
    () => `${Array.from({ length: 2 + random.below(7) }, word).join(" ")}\n`,
  ).join("");
}

/** A token stream in which each token depends on the three before it. */
export function markovTokens(sentences, units, seed = 1) {
  const random = new Random(seed);
  const sentence = () => {
    const tokens = [];
    for (let length = 3 + random.below(20); tokens.length < length;) {
      const [a = 0, b = 0, c = 0] = tokens.slice(-3);
      const draw = random.next();
      const free = Math.floor(random.next() ** 4 * units);
      tokens.push(draw < 0.3 ? (a * 7 + b * 3 + c + 1) % units : draw < 0.6 ? (c * 5 + 2) % units : free);
    }
    return `${tokens.map((token) => `t${token}`).join(" ")}\n`;
  };
  return Array.from({ length: sentences }, sentence).join("");
}

export const smallCorpus = fc.array(
  fc.array(fc.constantFrom("a", "b", "c", "d", "e", "ä", "<w>", "<unk>"), { minLength: 1, maxLength: 12 }),
  { minLength: 1, maxLength: 60, size: "max" },
);

export const asText = (sentences) => sentences.map((tokens) => `${tokens.join(" ")}\n`).join("");
