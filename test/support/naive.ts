/** Plain statements of the formulas, sharing no code with the product. */

export const sum = (values) => values.reduce((a, b) => a + b, 0);
const xLogX = (x) => (x > 0 ? x * Math.log(x) : 0);
/** With Stirling's formula from 20 on, as in Morfessor. */
export const logFactorial = (n) =>
  n < 2 ? 0 : n < 20 ? Math.log(n) + logFactorial(n - 1) : xLogX(n) - n + Math.log(2 * Math.PI * n) / 2;

export function parseArpa(text) {
  const ngrams = new Map();
  const declared = [...text.matchAll(/^ngram (\d+)=(\d+)$/gm)].map((match) => Number(match[2]));
  for (const line of text.split("\n")) {
    const [logProb, gram, backoff = 0] = line.split("\t");
    if (gram !== undefined) ngrams.set(gram, { logProb: Number(logProb), backoff: Number(backoff) });
  }
  const units = [...ngrams.keys()].filter((gram) => !gram.includes(" "));
  const logProb = (history, token) => {
    if (history.length >= declared.length) return logProb(history.slice(1), token);
    const hit = ngrams.get([...history, token].join(" "));
    if (hit) return hit.logProb;
    if (history.length === 0) return ngrams.get("<unk>")?.logProb ?? -100;
    return (ngrams.get(history.join(" "))?.backoff ?? 0) + logProb(history.slice(1), token);
  };
  const total = (history) =>
    units.reduce((sum, unit) => sum + (unit === "<s>" ? 0 : 10 ** logProb(history, unit)), 0);
  const scoreSentence = (tokens) => {
    const all = ["<s>", ...tokens, "</s>"];
    return all.slice(1).reduce((sum, token, at) => sum + logProb(all.slice(0, at + 1), token), 0);
  };
  /** The largest distance from one, over the empty history and up to `most` others. */
  const worstSum = (most = 300) => {
    const histories = [...ngrams.keys()].filter(
      (gram, at) => at % Math.ceil(ngrams.size / most) === 0 && !gram.endsWith("</s>"),
    );
    return Math.max(
      ...[[], ...histories.map((gram) => gram.split(" "))].map((history) => Math.abs(total(history) - 1)),
    );
  };
  return { declared, ngrams, units, logProb, total, worstSum, scoreSentence };
}

/** Interpolated modified Kneser-Ney (Chen and Goodman 1998), with count pruning as in lmplz. */
export function kneserNey(sentences, order, prune = [], given = undefined) {
  const counts = new Map([["<unk>", 0]]);
  const lefts = new Map();
  for (const sentence of sentences) {
    const tokens = ["<s>", ...sentence, "</s>"];
    for (let start = 0; start < tokens.length; start++) {
      for (let end = start + 1; end <= Math.min(tokens.length, start + order); end++) {
        const gram = tokens.slice(start, end).join(" ");
        counts.set(gram, (counts.get(gram) ?? 0) + 1);
        lefts.set(gram, (lefts.get(gram) ?? new Set()).add(tokens[start - 1]));
      }
    }
  }
  const length = (gram) => gram.split(" ").length;
  const historyOf = (gram) => gram.split(" ").slice(0, -1).join(" ");
  const adjusted = (gram) => {
    if (gram === "<s>") return 0;
    return length(gram) === order || gram.startsWith("<s> ")
      ? counts.get(gram)
      : (lefts.get(gram)?.size ?? 0);
  };
  const kept = (gram) =>
    ["<s>", "</s>", "<unk>"].includes(gram) ||
    counts.get(gram) > (prune[length(gram) - 1] ?? prune.at(-1) ?? 0);
  const grams = [...counts.keys()];
  const discounts = Array.from({ length: order }, (_, at) => {
    const t = [0, 1, 2, 3, 4].map(
      (k) => grams.filter((gram) => length(gram) === at + 1 && adjusted(gram) === k).length,
    );
    const d = [1, 2, 3].map((k) => k - ((k + 1) * (t[1] / (t[1] + 2 * t[2])) * t[k + 1]) / t[k]);
    return [0, ...(given?.[at] ?? (d.every((value, k) => value > 0 && value <= k + 1) ? d : [0.5, 1, 1.5]))];
  });
  const discount = (gram) => discounts[length(gram) - 1][Math.min(3, adjusted(gram))];
  const totals = new Map();
  const leftOver = new Map();
  for (const gram of grams) {
    totals.set(historyOf(gram), (totals.get(historyOf(gram)) ?? 0) + adjusted(gram));
    leftOver.set(
      historyOf(gram),
      (leftOver.get(historyOf(gram)) ?? 0) + (kept(gram) ? discount(gram) : adjusted(gram)),
    );
  }
  const gamma = (history) => (totals.has(history) ? leftOver.get(history) / totals.get(history) : 1);
  const uniform = 1 / (grams.filter((gram) => length(gram) === 1 && kept(gram)).length - 1);
  const probability = (gram) =>
    (adjusted(gram) - discount(gram)) / totals.get(historyOf(gram)) +
    gamma(historyOf(gram)) * (length(gram) === 1 ? uniform : probability(gram.slice(gram.indexOf(" ") + 1)));
  return new Map(
    grams
      .filter(kept)
      .map((gram) => [
        gram,
        { logProb: gram === "<s>" ? 0 : Math.log10(probability(gram)), backoff: Math.log10(gamma(gram)) },
      ]),
  );
}

/** The largest difference between the numbers of two models with the same n-grams, or Infinity. */
export function distance(a, b) {
  let worst = a.size === b.size ? 0 : Infinity;
  for (const [gram, { logProb, backoff }] of a) {
    const other = b.get(gram) ?? { logProb: Infinity, backoff: Infinity };
    worst = Math.max(worst, Math.abs(logProb - other.logProb), Math.abs(backoff - other.backoff));
  }
  return worst;
}

/** Morfessor Baseline's cost of a lexicon of [morph, count], from scratch. */
export function baselineCost(morphs, words, alphabetSize, weight) {
  const choose = (n, k) => logFactorial(n) - logFactorial(k) - logFactorial(n - k);
  const letters = morphs.flatMap(([morph]) => [...morph]);
  const letterCounts = [...new Set(letters)].map(
    (letter) => letters.filter((other) => other === letter).length,
  );
  const [n, m, l] = [sum(morphs.map(([, count]) => count)), morphs.length, letters.length];
  const corpus = weight * (xLogX(n + words) - xLogX(words) - sum(morphs.map(([, count]) => xLogX(count))));
  const lexicon =
    xLogX(l + m) -
    xLogX(m) -
    sum(letterCounts.map(xLogX)) -
    logFactorial(m) +
    choose(l + m - 1, alphabetSize);
  return corpus + choose(n - 1, m - 1) + lexicon;
}
