// Reads a text aloud, restores it, and counts the numbers of two digits or more that come back as they were written.
// usage: node bench/restored-numbers.js DIR TEXT [--show]
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { Readable, Writable } from "node:stream";
import { loadRestorer, normalize } from "../dist/src/index.js";

const [folder, file, show] = process.argv.slice(2);
const { name: lang } = JSON.parse(readFileSync(`${folder}/written.json`, "utf8")).profile;

/** A date, a range, a decimal or a number with spaces in it is one number, and counts only if all of it is right. */
const NUMBER = /\d{1,3}(?: \d{3})+(?!\d)(?:,\d+)?|\d+(?:(?:[.,:/]|\.?[-–])\d+)*/g;
const numbersOf = (line) =>
  (line.replace(/\s/g, " ").match(NUMBER) ?? []).filter((text) => /\d.*\d/.test(text));

async function readAloud(lines) {
  const chunks = [];
  const sink = new Writable({ write: (chunk, _, done) => done(void chunks.push(chunk)) });
  await normalize(Readable.from([`${lines.join("\n")}\n`]), sink, { lang, format: "text" });
  return Buffer.concat(chunks).toString().split("\n").slice(0, -1);
}

const written = readFileSync(file, "utf8").split("\n").filter(Boolean);
const spoken = await readAloud(written);
const restorer = await loadRestorer(folder);
const start = performance.now();
const restored = spoken.map(restorer.restore);
const seconds = (performance.now() - start) / 1000;
const again = await readAloud(restored);

const counts = { numbers: 0, asWritten: 0, runs: 0, runsBack: 0 };
written.forEach((line, at) => {
  const [got, missed] = [numbersOf(restored[at]), []];
  for (const number of numbersOf(line)) {
    counts.numbers++;
    if (got.includes(number)) counts.asWritten += got.splice(got.indexOf(number), 1).length;
    else missed.push(number);
  }
  if (show && missed.length + got.length > 0)
    console.log(`${missed.join("|")} → ${got.join("|")}\t${restored[at]}`);
  // More leniently, each run of digits counts by itself.
  const [runs, gotRuns] = [line, restored[at]].map((text) => text.match(/\d{2,}/g) ?? []);
  counts.runs += runs.length;
  for (const run of runs)
    if (gotRuns.includes(run)) counts.runsBack += gotRuns.splice(gotRuns.indexOf(run), 1).length;
});
const figures = {
  ...counts,
  share: counts.asWritten / counts.numbers,
  shareOfRuns: counts.runsBack / counts.runs,
  linesReadDifferently: again.filter((line, at) => line !== spoken[at]).length,
  wordsPerSecond: Math.round(spoken.join(" ").split(" ").length / seconds),
};
console.log(JSON.stringify(figures));
