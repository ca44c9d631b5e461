import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { adapt, build, check, estimate, mix, prune } from "../../../src/index.js";
import { asText, inflectedText, markovTokens, smallCorpus } from "../../support/corpora.js";
import { captured, read, scratch, stream } from "../../support/files.js";
import { parseArpa, sum } from "../../support/naive.js";

const file = scratch();
const tokens = file.with(markovTokens(1500, 40));

function beatenIn(arpa) {
  const { ngrams, logProb } = parseArpa(arpa);
  return [...ngrams].filter(([gram, own]) => {
    const units = gram.split(" ");
    const history = ngrams.get(units.slice(0, -1).join(" "));
    return history && history.backoff + logProb(units.slice(1, -1), units.at(-1)) > own.logProb + 1e-4;
  }).length;
}

async function expectSafe(arpa) {
  expect(beatenIn(arpa)).toBe(0);
  expect((await check(stream(arpa), { target: "kaldi" })).problems).toEqual([]);
}

it("pools a beaten n-gram with the back-off mass, and leaves the others", async () => {
  const line = (probability, gram, backoff) =>
    [Math.log10(probability), gram, ...(backoff ? [Math.log10(backoff)] : [])].join("\t");
  const unigrams = [
    line(0.1, "<unk>"),
    line(1, "<s>"),
    line(0.2, "</s>"),
    line(0.5, "a", 0.35 / 0.3),
    line(0.2, "b"),
  ];
  const bigrams = [line(0.05, "a a"), line(0.6, "a b")];
  const arpa = [
    "\\data\\\nngram 1=5\nngram 2=2\n\n\\1-grams:",
    ...unigrams,
    "\n\\2-grams:",
    ...bigrams,
    "\n\\end\\\n",
  ];
  const fix = file();
  const { problems } = await check(stream(arpa.join("\n")), { target: "kaldi", fix });
  expect(problems).toMatchObject([{ kind: "beaten-by-backoff", severity: "error", count: 1 }]);
  expect(problems[0].message).toContain('"a a" 11.7 times');
  const { logProb, units } = parseArpa(read(fix));
  expect(10 ** logProb(["a"], "b")).toBeCloseTo(0.6, 5);
  expect(10 ** logProb(["a"], "a")).toBeCloseTo((0.4 * 0.5) / 0.8, 5);
  expect(sum(units.filter((unit) => unit !== "<s>").map((unit) => 10 ** logProb(["a"], unit)))).toBeCloseTo(
    1,
    5,
  );
});

it("counts the beaten n-grams of a grown model, which has none when it is grown for a graph", async () => {
  const grown = (graphSafe) => captured((sink) => estimate(tokens, sink, { size: 2500, graphSafe }));
  const free = await grown(false);
  expect(beatenIn(free)).toBeGreaterThan(20);
  expect((await check(stream(free), { target: "kaldi" })).problems).toMatchObject([
    { count: beatenIn(free) },
  ]);
  expect((await check(stream(free), { target: "kenlm" })).problems.map(({ kind }) => kind)).not.toContain(
    "beaten-by-backoff",
  );
  const safe = await grown(true);
  await expectSafe(safe);
  expect(parseArpa(safe).ngrams.size).toBe(2500);
});

it("keeps grown, counted, pruned and mixed models safe and summing to one", async () => {
  const property = fc.asyncProperty(
    smallCorpus,
    smallCorpus,
    fc.integer({ min: 12, max: 90 }),
    async (one, other, size) => {
      const graphSafe = true;
      const grown = await captured((sink) => estimate(stream(asText(one)), sink, { size, graphSafe }));
      const counted = await captured((sink) =>
        estimate(stream(asText(other)), sink, { order: 3, prune: [0, 1] }),
      );
      const mixed = await captured((sink) => mix([stream(grown), stream(counted)], sink, { graphSafe }));
      const pruned = await captured((sink) => prune(stream(mixed), sink, { size, graphSafe }));
      for (const arpa of [grown, counted, mixed, pruned]) await expectSafe(arpa);
    },
  );
  await fc.assert(property, { numRuns: 15 });
});

it("stays safe through adapt", async () => {
  const [old, adapted] = [file(), file()];
  await build(stream(inflectedText(400)), old, { lang: "fi", size: 1500, graphSafe: true });
  await adapt(old, stream(inflectedText(200, 2).replaceAll("talo", "pöytä")), adapted, { weight: 0.3 });
  await expectSafe(read(join(adapted, "lm.arpa")));
});

it.each([
  ["leave nothing to back off with", ["0 a b"]],
  ["have a little too much, as rounded", ["-0.301029 a b", "-0.301029 a a"]],
  ["list the others as impossible", ["0 a b", "-99 a a"]],
])("keeps the sum of a history whose n-grams %s", async (_, bigrams) => {
  const unigrams = ["-99 <s>", "-0.602060 <unk>", "-0.602060 </s>", "-0.602060 a -99", "-0.602060 b"];
  const header = `\\data\\\nngram 1=5\nngram 2=${bigrams.length}\n\n\\1-grams:`;
  const arpa = [header, ...unigrams, "\n\\2-grams:", ...bigrams, "\n\\end\\\n"].join("\n");
  const safe = await captured((sink) => mix([stream(arpa)], sink, { graphSafe: true }));
  expect(parseArpa(safe).worstSum()).toBeLessThan(1e-5);
  expect(beatenIn(safe)).toBe(0);
});
