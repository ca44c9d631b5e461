// Times morphlm beside the peers that are on PATH, on any corpus, and prints a Markdown table.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CORNER_JOBS } from "./corner-jobs.js";
import { GROWTH_JOBS } from "./growth-jobs.js";
import { JOBS as BUILDING_JOBS, workbench } from "./jobs.js";
import { MODEL_JOBS } from "./model-jobs.js";

const JOBS = { ...BUILDING_JOBS, ...MODEL_JOBS, ...CORNER_JOBS, ...GROWTH_JOBS };
const NEEDS = { grow: "dev", decode: "logits", segmenters: "segmenters" };

const USAGE = `usage: npm run bench -- CORPUS [--lang fi] [--only ${Object.keys(JOBS).join(",")}]
         [--limit 400M] [--lmplz-memory 2G,8G] [--clean FILE] [--words FILE] [--tokens FILE]
         [--dev TOKENS --test TOKENS] [--logits FOLDER --labels FILE] [--segmenters crf.json,other.json]
         [--treebank FILE]
CORPUS is raw text. Its clean text, word list and token stream are made from it unless they are given.
The grow job needs --dev and --test, segmented like the token stream, and decode --logits and --labels.
The growth job takes in decode with those two, and the tagger with --treebank.`;

const text = (value) => ({ type: "string", ...(value && { default: value }) });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    lang: text("fi"),
    only: text(),
    limit: text("400M"),
    "lmplz-memory": text("2G,8G"),
    clean: text(),
    words: text(),
    tokens: text(),
    dev: text(),
    test: text(),
    logits: text(),
    labels: text(),
    segmenters: text(),
    treebank: text(),
  },
});
const names =
  values.only?.split(",") ?? Object.keys(JOBS).filter((name) => !(name in NEEDS) || values[NEEDS[name]]);
if (positionals.length !== 1 || !names.every((name) => name in JOBS)) {
  console.error(USAGE);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), "morphlm-bench-"));
try {
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}\n`);
  console.log("| Job | morphlm | Peer | Speed-up | |\n|---|---|---|---|---|");
  const bench = workbench({ ...values, corpus: positionals[0] }, (name) => join(folder, name));
  for (const name of names) await JOBS[name](bench);
} finally {
  rmSync(folder, { recursive: true });
}
