// From recordings to a table: a CTC model's word errors when greedy, with pyctcdecode, and with morphlm.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { openJudge } from "../../dist/pipelines/steps/nbest-judge.js";
import { bootstrapInterval } from "../../dist/src/base/math/statistics.js";
import { decode, loadDecoder } from "../../dist/src/index.js";
import { linesOf, readFloats } from "../measure.js";
import { modelsFor } from "./models.js";
import { PEER_DEFAULTS, startPeer } from "./peer.js";
import {
  biasedErrors,
  calibrationError,
  describeBiasing,
  percent,
  readBiasing,
  streamLags,
} from "./service.js";

const USAGE = `usage: npm run bench:speech -- RECORDINGS CORPUS --work FOLDER [--domain TEXT] [--biasing FILE] [--lang en]
         [--model facebook/wav2vec2-base-960h] [--python python3] [--peer-python python3]
RECORDINGS has a sound file for each utterance, and their references in "text". --python needs transformers, torch and
soundfile, and --peer-python pyctcdecode and kenlm. What is in --work is used again, so empty it for other inputs.`;
const TUNED = ["lmWeight", "insertionPenalty", "beam", "confidenceTemperature", "confidenceBias"];
const BOOST_WEIGHTS = [4, 6, 8, 10, 12, 15, 20];

const text = (value) => ({ type: "string", ...(value && { default: value }) });
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    ...{ work: text(), domain: text(), biasing: text(), lang: text("en") },
    ...{
      model: text("facebook/wav2vec2-base-960h"),
      python: text("python3"),
      "peer-python": text("python3"),
    },
  },
});
if (positionals.length !== 2 || !options.work) {
  console.error(USAGE);
  process.exit(2);
}
const [[recordings, corpus], { work, lang }] = [positionals, options];
const [logits, labels, ref] = [
  join(work, "logits"),
  join(work, "labels/vocab.json"),
  join(recordings, "text"),
];

mkdirSync(work, { recursive: true });
execFileSync(options.python, [join(import.meta.dirname, "logits.py"), options.model, recordings, work], {
  stdio: "inherit",
});
const references = new Map(linesOf(ref).map((line) => line.match(/^(\S+) ?(.*)/).slice(1)));
const ids = [...references.keys()];
const arrays = new Map(ids.map((id) => [id, readFloats(join(logits, `${id}.npy`))]));
const models = await modelsFor({ ...options, corpus }, [...references.values()]);
const judge = await openJudge(ref, references, { lang });

/** Each half is scored with what was tuned on the other. */
const halves = [0, 1].map((parity) => ids.filter((_, at) => at % 2 === parity));
const crossed = (tuned) => (id) => tuned[1 - (ids.indexOf(id) % 2)];
const textsBy = (textOf, some = ids) => Object.fromEntries(some.map((id) => [id, textOf(id)]));
const verdicts = (texts, some = ids) => some.map((id) => judge(id, texts[id].split(" ").filter(Boolean)));
const errorsOf = (texts, some) => verdicts(texts, some).map(({ errors }) => errors);
const sum = (counts) => counts.reduce((total, count) => total + count, 0);

const vocabulary = JSON.parse(readFileSync(labels, "utf8"));
const columns = Object.keys(vocabulary).sort((a, b) => vocabulary[a] - vocabulary[b]);
function greedy(values) {
  let [spelled, last] = ["", -1];
  for (let start = 0; start < values.length; start += columns.length) {
    const frame = values.subarray(start, start + columns.length);
    const best = frame.indexOf(Math.max(...frame));
    if (best !== last) spelled += columns[best].replace(/^[<[].+/, "").replace("|", " ");
    last = best;
  }
  return spelled.toLocaleLowerCase(lang);
}

/** With the defaults, with the weights tuned at the default beam, and with the beam tuned too. */
async function ours(model) {
  const decoder = await loadDecoder(model, { labels });
  const tunedWith = async (given) => {
    const tuned = [];
    for (const half of halves) {
      const files = half.map((id) => join(logits, `${id}.npy`));
      const summary = await decode(model, files, join(work, "tuning"), { labels, ref, lang, ...given });
      tuned.push(Object.fromEntries(TUNED.map((key) => [key, summary[key]])));
    }
    return tuned;
  };
  const rowOf = (name, tuned) => {
    const start = process.cpuUsage();
    const results = textsBy((id) => decoder.decode(arrays.get(id), crossed(tuned)(id)));
    const { user, system } = process.cpuUsage(start);
    return { name, tuned, results, texts: textsBy((id) => results[id].text), seconds: (user + system) / 1e6 };
  };
  const [narrow, wide] = [await tunedWith({ beam: 16 }), await tunedWith({})];
  // A first pass lets V8 compile the search, as it would have in a service.
  rowOf("", []);
  return {
    decoder,
    rows: [rowOf("defaults", []), rowOf("weights tuned", narrow), rowOf("beam tuned too", wide)],
  };
}

async function theirs() {
  const peer = startPeer(options["peer-python"], { labels, logits, work }, models.words);
  const [tuned, outputs, seconds] = [[], [], []];
  for (const half of halves) tuned.push(await peer.tune((texts) => sum(errorsOf(texts, half))));
  for (const settings of tuned) outputs.push(await peer.textsWith(settings));
  for (const settings of [PEER_DEFAULTS, ...tuned]) seconds.push(await peer.secondsWith(settings));
  const rows = [
    { name: "defaults", texts: await peer.textsWith(PEER_DEFAULTS), seconds: seconds[0] },
    {
      name: "tuned",
      tuned,
      texts: textsBy((id) => crossed(outputs)(id)[id]),
      seconds: (seconds[1] + seconds[2]) / 2,
    },
  ];
  peer.close();
  return { rows };
}

const systems = {
  "pyctcdecode, words": await theirs(),
  "morphlm, words": await ours(models.words.binary),
  "morphlm, morphs": await ours(models.morphs),
};
const peerRows = systems["pyctcdecode, words"].rows;

function printRow(name, { texts, seconds }, peer) {
  const [errors, words] = [errorsOf(texts), verdicts(texts).map(({ words }) => words)];
  const within = (counts, totals) =>
    `${percent(sum(counts) / sum(totals))} (${bootstrapInterval(counts, totals).map(percent).join(" to ")})`;
  const theirs = peer && errorsOf(peer.texts);
  const versus = peer
    ? [
        within(
          theirs.map((count, at) => count - errors[at]),
          theirs,
        ),
        `${(peer.seconds / seconds).toFixed(1)}×`,
      ]
    : ["", ""];
  console.log(
    `| ${[name, sum(errors), within(errors, words), seconds?.toFixed(2) ?? "", ...versus].join(" | ")} |`,
  );
}
console.log(
  "\n| Decoder | Errors | WER (95%) | CPU seconds | Fewer errors than pyctcdecode | Speed-up |\n|-|-|-|-|-|-|",
);
printRow("Greedy", { texts: textsBy((id) => greedy(arrays.get(id))) });
for (const [name, { rows }] of Object.entries(systems))
  rows.forEach((row, at) =>
    printRow(`${name}, ${row.name}`, row, rows !== peerRows && peerRows[Math.min(at, 1)]),
  );
for (const [system, { rows }] of Object.entries(systems))
  for (const { name, tuned } of rows.slice(1)) console.log(`\n${system}, ${name}: ${JSON.stringify(tuned)}`);

const { decoder } = systems["morphlm, morphs"];
const rows = systems["morphlm, morphs"].rows.toSpliced(1, 1);
const { tuned } = rows[1];
const calibration = rows.map(({ results }) =>
  calibrationError(
    ids.flatMap((id) => {
      const { words } = results[id];
      const isRight = judge.verdictsOn(
        id,
        words.map(({ word }) => word),
      );
      return words
        .map((word, at) => ({ ...word, isRight: isRight[at] }))
        .filter((_, at) => isRight[at] !== undefined);
    }),
  ).toFixed(3),
);
console.log(`\nCalibration error: ${calibration[0]} by default, ${calibration[1]} tuned.`);
const [median, late] = streamLags(decoder, arrays.values(), columns.length);
console.log(
  `A word is stable ${median.toFixed(2)} s after its end at the median, and 95% within ${late.toFixed(2)} s.`,
);

if (options.biasing) {
  const lists = readBiasing(options.biasing);
  const boosted = (settingsOf, some) =>
    textsBy((id) => decoder.decode(arrays.get(id), { ...settingsOf(id), boost: lists.get(id) }).text, some);
  const weighed = halves.map((half, at) => {
    const errors = BOOST_WEIGHTS.map((boostWeight) =>
      sum(
        errorsOf(
          boosted(() => ({ ...tuned[at], boostWeight }), half),
          half,
        ),
      ),
    );
    return { ...tuned[at], boostWeight: BOOST_WEIGHTS[errors.indexOf(Math.min(...errors))] };
  });
  [() => ({}), crossed(weighed)].forEach((settingsOf, at) => {
    const [before, after] = [rows[at].texts, boosted(settingsOf)].map((texts) =>
      biasedErrors(texts, references, lists),
    );
    const name = at
      ? `tuned to ${weighed.map(({ boostWeight }) => boostWeight).join(" and ")}`
      : "by default";
    console.log(`Boosted, ${name}: ${describeBiasing(before, after).join("; ")}.`);
  });
}
