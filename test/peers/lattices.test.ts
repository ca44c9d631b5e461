import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { join, rescore } from "../../src/index.js";
import { bestPath, logAdd, scoresTo, tokensOn } from "../../src/recognize/lattice/paths.js";
import { readLattices } from "../../src/recognize/lattice/read.js";
import { singleInput } from "../../src/system/io/source.js";
import { captured, linesIn, output, read, scratch } from "../support/files.js";
import { flatArpa } from "../support/lattices.js";
import { sum } from "../support/naive.js";
import { data } from "./data.js";

const file = scratch();
const folder = data("data/lattices/en");
const paths = readdirSync(folder)
  .filter((name) => name.endsWith(".slf.xz"))
  .map((name) => `${folder}/${name}`);
const textOf = (path) => output("xz", ["-dc", path]);

describe("PocketSphinx's lattices", () => {
  it("hold paths with 32 errors in all", async () => {
    const summary = await rescore(file.with(flatArpa([])), paths, file(), {
      ...{ ref: `${folder}/text.xz`, lmWeight: 9.5, insertionPenalty: 0, marker: "both" },
    });
    expect(summary.utterances).toBe(14);
    expect(530 * summary.oracleWer).toBeCloseTo(32);
  });

  it.each(paths.slice(0, 4))("have OpenFst's best path and total: %#", async (path) => {
    const text = textOf(path);
    const words = Array.from(text.matchAll(/^I=.*W=(\S+)/gm), ([, word]) => word);
    const [start, end] = ["start", "end"].map((name) => new RegExp(`^${name}=(\\d+)`, "m").exec(text)[1]);
    const arcs = Array.from(text.matchAll(/S=(\d+)\tE=(\d+)\ta=(\S+)/g), ([, from, to, score]) =>
      [from, to, +from + 1, -score / 10].join(" "),
    );
    const fst = file.with([`${words.length} ${start} 0`, ...arcs, `${end}\n`].join("\n"));
    const shell = (type, tools) =>
      output("sh", ["-c", `fstcompile --acceptor --arc_type=${type} "$0" | ${tools}`, fst]);
    const best = linesIn(shell("standard", "fstshortestpath | fsttopsort | fstprint")).map((line) =>
      line.split("\t"),
    );
    const total = Number(shell("log64", "fstshortestdistance --reverse --delta=1e-9").split(/\s/)[1]);

    const { value: lattice } = await readLattices({ ...(await singleInput(path)), format: "htk" }, {}).next();
    const scores = lattice.acoustic.map((score) => score / 10);
    const ours = bestPath(lattice, scores);
    expect(-sum(ours.map((link) => scores[link]))).toBeCloseTo(
      sum(best.map((arc) => Number(arc[4] ?? 0))),
      2,
    );
    // Homophones tie, so only the number of tokens is sure to agree.
    expect(tokensOn(lattice, ours).filter(Boolean)).toHaveLength(
      best.filter((arc) => /^[^!]/.test(words[arc[2] - 1] ?? "!")).length,
    );
    expect(-scoresTo(lattice, scores, logAdd).at(-1)).toBeCloseTo(total, 3);
  });

  it("become lattices of words", async () => {
    const joined = file();
    await join(paths[0], joined);
    expect(read(joined)).toMatch(/W=chapter\t/);
    expect(read(joined)).not.toContain("+");
  });
});

it("gives one lattice the same list from HTK's and Kaldi's file", async () => {
  const [htk, kaldi, words] = ["lattice.slf", "lattice.lat", "words.txt"].map((name) =>
    data("data/lattices/formats", name),
  );
  const lm = file.with(
    flatArpa(
      linesIn(read(words))
        .slice(2)
        .map((line) => line.split(" ")[0]),
    ),
  );
  const [first, second] = await Promise.all(
    [htk, kaldi].map((path) =>
      captured((sink) => rescore(lm, path, sink, { words, lmWeight: 12, insertionPenalty: 0, nbest: 50 })),
    ),
  );
  expect(linesIn(first).length).toBeGreaterThan(5);
  expect(second).toBe(first);
});
