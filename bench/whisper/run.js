// From recordings to a table: Whisper's errors alone, with morphs, with words, and with Whisper-LM's scoring.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { FUSION_DEFAULTS } from "../../dist/pipelines/settings/defaults.js";
import { ScoringText } from "../../dist/pipelines/steps/scoring-text.js";
import { sum } from "../../dist/src/base/math/arrays.js";
import { editDistance } from "../../dist/src/base/math/edits.js";
import { bootstrapInterval } from "../../dist/src/base/math/statistics.js";
import { build, rescore } from "../../dist/src/index.js";
import { nextWeights } from "../../dist/src/recognize/fusion/tune.js";
import { splitAtSpaces } from "../../dist/src/text/symbols.js";
import { linesOf } from "../measure.js";

const USAGE = `usage: npm run bench:whisper -- --work FOLDER [--model openai/whisper-small] [--python python3]
         [--kinds morphs,words,whisper-lm] [--verify COUNT] LANGUAGE,RECORDINGS,CORPUS,DEV...
RECORDINGS has an .opus file for each utterance, and their references in "text". DEV is held-out text of the corpus.
--python needs transformers, torch and soundfile. What is in --work is used again, so empty it for other inputs.`;
const MODELS = {
  morphs: { size: "5M" },
  words: { method: "words", units: "1M", maxWords: "1M", marker: "right", order: 5, prune: "0,0,1" },
};
/** Its weights add up over the steps, so the useful ones are small. Each has a weight, and a bonus for a word. */
const WHISPER_LM = ["0.01:2", "0.01:4", "0.03:2", "0.03:4", "0.1:4"].map((one) => `whisper-lm:${one}`);

const text = (value) => ({ type: "string", ...(value && { default: value }) });
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    ...{ work: text(), model: text("openai/whisper-small"), python: text("python3") },
    ...{ kinds: text("morphs,words,whisper-lm"), verify: text() },
  },
});
if (positionals.length === 0 || !options.work) {
  console.error(USAGE);
  process.exit(2);
}
const kinds = options.kinds.split(",");
const builds = join(options.work, "builds");
const [encoded, lists] = ["encoded", "lists"].map((name) =>
  join(options.work, name, basename(options.model)),
);
const nameOf = (kind, { lmWeight, letterBonus }) => (lmWeight ? `${kind}:${lmWeight}:${letterBonus}` : "own");

function python(script, ...args) {
  const env = { ...process.env, PYTHONPATH: join(import.meta.dirname, "../../python/src") };
  const call = [join(import.meta.dirname, script), options.model, ...args];
  return execFileSync(options.python, call, { env, stdio: ["ignore", "pipe", "inherit"], encoding: "utf8" });
}

/** For each row of the table, the text that it gives each utterance of one language. */
async function recognize([lang, recordings, corpus, dev]) {
  const ref = join(recordings, "text");
  const references = linesOf(ref).map((line) => line.match(/^(\S+) ?(.*)/).slice(1));
  mkdirSync(builds, { recursive: true });
  for (const [kind, settings] of Object.entries(MODELS)) {
    const folder = join(builds, kind === "morphs" ? lang : `${lang}-words`);
    const tuning = kind === "morphs" && { dev };
    if (!existsSync(folder))
      await build(corpus, folder, { lang, exclude: ref, binary: true, ...settings, ...tuning });
  }
  if (references.some(([id]) => !existsSync(join(encoded, `${id}.pt`))))
    python("encode.py", encoded, recordings);

  const listsOf = (id) =>
    existsSync(join(lists, `${id}.json`)) ? JSON.parse(readFileSync(join(lists, `${id}.json`))) : {};
  const isSearched = (system) => references.every(([id]) => system in listsOf(id));
  const search = (systems) =>
    systems.every(isSearched) || python("search.py", encoded, recordings, lang, builds, lists, ...systems);
  const textsOf = (system) => references.map(([id]) => listsOf(id)[system][0].text);
  const scoring = await ScoringText.of({ lang });
  const judge = (heard, at) => {
    const [truth, words] = [references[at][1], heard].map((one) => scoring.utterance(splitAtSpaces(one), ""));
    const [letters, written] = [truth, words].map((one) => [...one.join(" ")]);
    const isLoop = written.length > 2 * letters.length;
    const errors = { errors: editDistance(truth, words), letterErrors: editDistance(letters, written) };
    return { ...errors, words: truth.length, letters: letters.length, isLoop };
  };
  const errorsOf = (system, half) =>
    textsOf(system).flatMap((heard, at) => (at % 2 === half ? judge(heard, at).errors : []));
  /** Each half gets the texts of what was best on the other. */
  const crossed = (halves) => references.map((_, at) => halves[1 - (at % 2)][at]);

  const fused = kinds.filter((kind) => kind in MODELS);
  const usual = nameOf("morphs", FUSION_DEFAULTS);
  // Tuning always tries the steps around the defaults, and one search is far quicker for all of them than for each.
  const steps = [{}, { lmWeight: 0.15 }, { lmWeight: 0.35 }, { letterBonus: 1.2 }, { letterBonus: 2.4 }];
  const defaults = fused.flatMap((kind) =>
    steps.map((step) => nameOf(kind, { ...FUSION_DEFAULTS, ...step })),
  );
  search([
    "own",
    "greedy-own",
    `greedy-${usual}`,
    ...defaults,
    ...(kinds.includes("whisper-lm") ? WHISPER_LM : []),
  ]);
  const tunings = fused.flatMap((kind) => [0, 1].map((half) => ({ kind, half, trials: [] })));
  for (let open = tunings; open.length > 0; open = open.filter(({ isBest }) => !isBest)) {
    for (const tuning of open) {
      // What was searched already is gone through first, so that one search serves as many as it can.
      for (;;) {
        Object.assign(tuning, await nextWeights(FUSION_DEFAULTS, tuning.trials, {}));
        tuning.system = nameOf(tuning.kind, tuning.weights);
        if (tuning.isBest || !isSearched(tuning.system)) break;
        tuning.trials.push({ ...tuning.weights, errors: errorsOf(tuning.system, tuning.half) });
      }
    }
    search([...new Set(open.map(({ system }) => system))]);
  }
  console.log(lang, "tuned:", tunings.map(({ system }) => system).join(" "));

  const rows = { own: textsOf("own") };
  for (const kind of fused) {
    rows[`${kind}, defaults`] = textsOf(nameOf(kind, FUSION_DEFAULTS));
    rows[`${kind}, tuned`] = crossed(
      tunings.filter((one) => one.kind === kind).map(({ system }) => textsOf(system)),
    );
  }
  const bestOn = (half) => WHISPER_LM.toSorted((a, b) => sum(errorsOf(a, half)) - sum(errorsOf(b, half)))[0];
  if (kinds.includes("whisper-lm"))
    rows["whisper-lm, tuned"] = crossed([0, 1].map((half) => textsOf(bestOn(half))));

  const rescored = async (scoreOf, half, settings) => {
    const [input, output] = ["nbest.jsonl", "best.txt"].map((name) => join(options.work, name));
    const records = references
      .filter((_, at) => half === undefined || at % 2 === half)
      .map(([id]) => ({ id, nbest: listsOf(id).own.map((one) => [one.text, scoreOf(one)]) }));
    writeFileSync(input, records.map((record) => `${JSON.stringify(record)}\n`).join(""));
    const { lmWeight, insertionPenalty } = await rescore(join(builds, lang), input, output, {
      lang,
      ...settings,
    });
    return {
      weights: { lmWeight, insertionPenalty },
      texts: linesOf(output).map((line) => line.replace(/^\S+ ?/, "")),
    };
  };
  const total = ({ score }) => score;
  rows["rescored, defaults"] = (await rescored(total)).texts;
  rows["rescored means, defaults"] = (await rescored(({ score, tokens }) => score / tokens)).texts;
  const halves = [];
  for (const half of [0, 1])
    halves.push((await rescored(total, undefined, (await rescored(total, half, { ref })).weights)).texts);
  rows["rescored, tuned"] = crossed(halves);
  Object.assign(rows, { "greedy own": textsOf("greedy-own"), "greedy morphs": textsOf(`greedy-${usual}`) });

  if (options.verify)
    console.log(lang, python("verify.py", recordings, lang, builds, lists, options.verify).trim());
  return Object.fromEntries(Object.entries(rows).map(([row, texts]) => [row, texts.map(judge)]));
}

const totalOf = (results, key) => sum(results.map((result) => result[key]));
const rate = (results, errors, of) =>
  `${((100 * totalOf(results, errors)) / totalOf(results, of)).toFixed(1)}%`;

/** With its 95% interval. */
function fewerErrors(after, before) {
  const gains = before.map(({ errors }, at) => errors - after[at].errors);
  const bounds = bootstrapInterval(
    gains,
    before.map(({ errors }) => errors),
  ).map((share) => Math.round(100 * share));
  return `${((100 * sum(gains)) / totalOf(before, "errors")).toFixed(1)}% (${bounds.join(" to ")})`;
}

const sets = {};
for (const set of positionals.map((one) => one.split(","))) sets[set[0]] = await recognize(set);
const rows = Object.keys(Object.values(sets)[0]);
sets.pooled = Object.fromEntries(rows.map((row) => [row, Object.values(sets).flatMap((set) => set[row])]));
for (const [name, set] of Object.entries(sets)) {
  console.log(`\n${name}: ${totalOf(set.own, "words")} words`);
  const figuresOf = (row) => {
    const [after, before] = [set[row], set[row.startsWith("greedy") ? "greedy own" : "own"]];
    const withoutLoops = (results) => results.filter((_, at) => !after[at].isLoop && !before[at].isLoop);
    return {
      WER: rate(after, "errors", "words"),
      LER: rate(after, "letterErrors", "letters"),
      fewer: fewerErrors(after, before),
      loops: totalOf(after, "isLoop"),
      "fewer without loops": fewerErrors(withoutLoops(after), withoutLoops(before)),
    };
  };
  console.table(Object.fromEntries(rows.map((row) => [row, figuresOf(row)])));
  for (const tuning of kinds.includes("words") ? ["defaults", "tuned"] : [])
    console.log(
      `Morphs against words, ${tuning}:`,
      fewerErrors(set[`morphs, ${tuning}`], set[`words, ${tuning}`]),
    );
}
