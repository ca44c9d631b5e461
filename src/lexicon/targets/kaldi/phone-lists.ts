/** The files of a lang folder that training reads about the phones, with the defaults of `prepare_lang.sh`. */
import { range } from "../../../base/math/arrays.js";
import { withoutPosition } from "../../pronunciations/phones.js";
import type { Files } from "../target.js";
import { POSITIONS, type PhoneTable } from "./phone-table.js";

const SPEECH_STATES = 3;
const SILENCE_STATES = 5;
const BOUNDARIES: Record<string, string> = {
  "": "nonword",
  _B: "begin",
  _E: "end",
  _I: "internal",
  _S: "singleton",
};

/** `idOf` also knows the disambiguation symbols. */
export function phoneLists(
  table: PhoneTable,
  idOf: (symbol: string) => number,
  disambiguation: string[],
  hasWholeWords: boolean,
): Files {
  const [silence, speech] = [table.silence, table.speech].map((phones) =>
    phones.flatMap((phone) => table.formsOf(phone)),
  );
  const sets = [...table.silence, ...table.speech].map((phone) => table.formsOf(phone));
  const questions = [speech, silence]
    .flatMap((symbols) =>
      ["", ...POSITIONS].map((position) => symbols.filter((symbol) => positionOf(symbol) === position)),
    )
    .filter((question) => question.length > 0 && table.hasPositions);

  /** Each row is its symbols, within what `around` adds. */
  const rows = (
    name: string,
    all: string[][],
    around: (cells: string, row: string[]) => string = String,
  ): Files => ({
    [`lang/phones/${name}.txt`]: all.map((row) => around(row.join(" "), row)),
    [`lang/phones/${name}.int`]: all.map((row) => around(row.map(idOf).join(" "), row)),
  });
  const list = (name: string, symbols: string[]): Files => ({
    ...rows(
      name,
      symbols.map((symbol) => [symbol]),
    ),
    [`lang/phones/${name}.csl`]: [symbols.map(idOf).join(":")],
  });
  return {
    ...list("silence", silence),
    ...list("nonsilence", speech),
    ...list("context_indep", silence),
    ...list("optional_silence", [table.optionalSilence]),
    ...list("disambig", disambiguation),
    ...rows("sets", sets),
    ...rows("roots", sets, (cells) => `shared split ${cells}`),
    ...rows("extra_questions", questions),
    // Kaldi prefers these to `align_lexicon`, and would drop all but one morph of each word.
    ...(hasWholeWords &&
      table.hasPositions &&
      rows(
        "word_boundary",
        sets.flat().map((symbol) => [symbol]),
        (cell, [symbol]) => `${cell} ${BOUNDARIES[positionOf(symbol)]}`,
      )),
    "lang/topo": topology(speech.map(idOf), silence.map(idOf)),
  };
}

function positionOf(symbol: string): string {
  return symbol.slice(withoutPosition(symbol).length);
}

/** Speech goes from left to right. Silence may move freely between all its states but the first and the last. */
function topology(speech: number[], silence: number[]): string[] {
  type Transitions = [to: number, probability: number][];
  const onward = (state: number): Transitions => [
    [state, 0.75],
    [state + 1, 0.25],
  ];
  const last = SILENCE_STATES - 1;
  const freely = (state: number): Transitions => range(last).map((at) => [at + Math.min(state, 1), 1 / last]);
  const entry = (phones: number[], states: Transitions[]): string[] => [
    "<TopologyEntry>",
    "<ForPhones>",
    phones.join(" "),
    "</ForPhones>",
    ...states.map((transitions, state) => {
      const arcs = transitions.map(([to, probability]) => `<Transition> ${to} ${probability}`);
      return `<State> ${state} <PdfClass> ${state} ${arcs.join(" ")} </State>`;
    }),
    `<State> ${states.length} </State>`,
    "</TopologyEntry>",
  ];
  return [
    "<Topology>",
    ...entry(speech, range(SPEECH_STATES).map(onward)),
    ...entry(silence, [...range(last).map(freely), onward(last)]),
    "</Topology>",
  ];
}
