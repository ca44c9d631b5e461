import fc from "fast-check";

const score = fc.integer({ min: -9000, max: -1 }).map((thousandths) => thousandths / 1000);

/** A chain of nodes with more links that skip ahead. A link without a token is empty. */
export const anyLattice = (tokens) =>
  fc
    .record({
      last: fc.integer({ min: 1, max: 6 }),
      skips: fc.array(fc.tuple(fc.nat(5), fc.nat(2)), { maxLength: 9, size: "max" }),
      labels: fc.infiniteStream(fc.tuple(fc.constantFrom(...tokens, undefined), score, score)),
    })
    .map(({ last, skips, labels }) => ({
      last,
      links: [...Array.from({ length: last }, (_, node) => [node, 0]), ...skips].map(([start, more]) => {
        const [token, acoustic, language] = labels.next().value;
        const from = start % last;
        return { from, to: Math.min(from + 1 + more, last), token, acoustic, language };
      }),
    }));

/** The lattice in which `sentences` are the paths, each with its acoustic score. */
export function latticeOf(sentences) {
  const [links, last] = [[], Object.keys(sentences).join(" ").split(" ").length];
  let free = 1;
  for (const [text, acoustic] of Object.entries(sentences))
    text.split(" ").reduce((from, token, at, all) => {
      const to = at === all.length - 1 ? last : free++;
      links.push({ from, to, token, acoustic: at === 0 ? acoustic : 0, language: 0 });
      return to;
    }, 0);
  return { last, links };
}

export const htkText = ({ last, links }, id = "u") =>
  [
    `VERSION=1.0\nUTTERANCE=${id}\nN=${last + 1} L=${links.length}`,
    ...Array.from({ length: last + 1 }, (_, node) => `I=${node} t=${node / 10}`),
    ...links.map(
      ({ from, to, token = "!NULL", acoustic, language }, at) =>
        `J=${at} S=${from} E=${to} W=${token} a=${acoustic} l=${language}`,
    ),
    "",
  ].join("\n");

export const kaldiText = ({ last, links }, id = "u", labelOf = String) =>
  [
    id,
    ...links.map(
      ({ from, to, token = "<eps>", acoustic, language }) =>
        `${from} ${to} ${labelOf(token)} ${-language},${-acoustic},${Array(to - from)
          .fill(1)
          .join("_")}`,
    ),
    `${last}\n\n`,
  ].join("\n");

/** Reads what `join` writes, in either format. */
export function parseLattice(text) {
  const rows = [...text.matchAll(/S=(\d+)\tE=(\d+)\tW=(\S+)\ta=(\S+)\tl=(\S+)/g)].map((row) => row.slice(1));
  for (const [, from, to, token, graph, cost] of text.matchAll(/^(\d+)\t(\d+)\t(\S+)\t(\S+?),(\S+?),/gm))
    rows.push([from, to, token, -cost, -graph]);
  const links = rows.map(([from, to, token, acoustic, language]) => ({
    ...{ from: +from, to: +to, acoustic: +acoustic, language: +language },
    token: ["!NULL", "<eps>"].includes(token) ? undefined : token,
  }));
  return { last: Math.max(...links.map(({ to }) => to)), links };
}

export function allPaths({ last, links }, node = 0) {
  if (node === last) return [{ tokens: [], acoustic: 0, language: 0 }];
  return links
    .filter(({ from }) => from === node)
    .flatMap(({ to, token, acoustic, language }) =>
      allPaths({ last, links }, to).map((rest) => ({
        tokens: token ? [token, ...rest.tokens] : rest.tokens,
        acoustic: acoustic + rest.acoustic,
        language: language + rest.language,
      })),
    );
}

/** Each distinct sentence with its best score. */
export function bestScores(paths, textOf, scoreOf) {
  const best = new Map();
  for (const path of paths)
    best.set(textOf(path), Math.max(best.get(textOf(path)) ?? -Infinity, scoreOf(path)));
  return best;
}

/** A model in which every unit is as likely as any other, but for those that `favoured` gives another logarithm. */
export const flatArpa = (units, favoured = {}) =>
  `\\data\\\nngram 1=${units.length + 3}\n\n\\1-grams:\n${["<unk>", "<s>", "</s>", ...units]
    .map((unit) => `${favoured[unit] ?? -1}\t${unit}\n`)
    .join("")}\n\\end\\\n`;
