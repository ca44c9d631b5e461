import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { linesIn, output, read, run } from "../support/files.js";
import { data } from "./data.js";

export const ENGLISH = "/usr/share/pocketsphinx/model/en-us";

/** Decodes the recordings of a language with a build, into `folder`. */
export function decode(lang, acousticModel, build, folder) {
  const [hyp, ctm, nbest, reference] = [
    ...["hyp", "ctm", "nbest"].map((name) => join(folder, name)),
    data("data/speech", lang, "text"),
  ];
  mkdirSync(nbest, { recursive: true });
  const ids = linesIn(read(reference)).map((line) => line.split(" ")[0]);
  writeFileSync(join(folder, "ids"), `${ids.join("\n")}\n`);
  for (const id of ids)
    output("flac", ["-sd", data("data/speech", lang, `${id}.flac`), "-o", join(folder, `${id}.wav`)]);
  const flags = {
    hmm: acousticModel,
    lm: join(build, "lm.arpa"),
    dict: join(build, "lexicon.txt"),
    ctl: join(folder, "ids"),
    cepdir: folder,
  };
  const all = {
    ...flags,
    adcin: "yes",
    adchdr: "44",
    cepext: ".wav",
    hyp,
    ctm,
    nbest: "50",
    nbestdir: nbest,
  };
  const { stderr } = run(
    "pocketsphinx_batch",
    Object.entries(all).flatMap(([name, value]) => [`-${name}`, value]),
  );
  return { hyp, ctm, nbest, reference, complaints: stderr.match(/^(ERROR|FATAL|WARN).*/gm) ?? [] };
}
