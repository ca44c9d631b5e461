/** Reads OpenFst's text. `score` is the log10 probability of some labels, backing off only where an arc is missing. */
export function parseGrammar(text, backoff) {
  const [arcs, finals] = [new Map(), new Map()];
  for (const fields of text
    .split("\n")
    .filter(Boolean)
    .map((line) => line.split("\t"))) {
    if (fields.length <= 2) finals.set(fields[0], Number(fields[1] ?? 0));
    else arcs.set(`${fields[0]} ${fields[2]}`, [fields[1], Number(fields[4] ?? 0)]);
  }
  const costFrom = (state, [label, ...rest]) => {
    if (label === undefined) return finals.get(state);
    const own = arcs.get(`${state} ${label}`);
    const [to, cost] = own ?? arcs.get(`${state} ${backoff}`);
    return cost + costFrom(to, own ? rest : [label, ...rest]);
  };
  return { arcs, score: (labels) => -costFrom("0", labels) / Math.LN10 };
}
