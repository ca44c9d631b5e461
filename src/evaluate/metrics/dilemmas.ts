import { inputError, quote } from "../../base/errors.js";
import { range, sum } from "../../base/math/arrays.js";
import { cutsOf } from "../../morphs/segmenters/cuts.js";
import { type BoundaryScore, scoreOf } from "../../morphs/segmenters/training/boundary-score.js";
import { type LineOptions, forEachLine } from "../../system/io/lines.js";
import { type Source, singleInput } from "../../system/io/source.js";
import { splitAtSpaces } from "../../text/symbols.js";

/** A theory is a pattern of cuts over a dilemma's gaps, as bits with the leftmost gap highest. */
type Dilemmas = Map<string, { gaps: number; theories: number[] }>;

export interface DilemmaWord {
  word: string;
  cuts: number[];
  cases: { label: string; gaps: number[] }[];
}

export interface DilemmaScore extends BoundaryScore {
  accuracy: number;
  /** The theory that the segmenter follows best, for each dilemma. */
  theories: Record<string, number>;
}

/** Lines of `(label arity theory ...)`. */
export async function readDilemmas(file: string, options: LineOptions): Promise<Dilemmas> {
  const dilemmas: Dilemmas = new Map();
  await forEachLine(
    file,
    (text, place) => {
      const [label, ...numbers] = splitAtSpaces(text.normalize("NFC").replace(/^\(|\)$/g, ""));
      const [arity, ...theories] = numbers.map(Number);
      const gaps = Math.log2(arity);
      if (
        !range(9).slice(1).includes(gaps) ||
        theories.length === 0 ||
        !theories.every((theory) => range(arity).includes(theory))
      ) {
        throw inputError(
          "malformed-line",
          `${quote(text)} is not a dilemma`,
          'Write its label, 2 to the power of its gaps, and its theories, as in "(X 4 1 2)"',
          place,
        );
      }
      if (dilemmas.has(label))
        throw inputError(
          "duplicate-entry",
          `the label ${quote(label)} is there twice`,
          "Give all its theories on one line",
          place,
        );
      dilemmas.set(label, { gaps, theories });
    },
    options,
  );
  if (dilemmas.size === 0)
    throw inputError("empty-input", "the file has no dilemmas", 'Write lines such as "(X 4 1 2)"', { file });
  return dilemmas;
}

/** Lines like `dog+s` or `fli.e.s X`: a plus is a boundary, and the labels take the dots in turn. */
export async function readDilemmaGold(
  source: Source,
  dilemmas: Dilemmas,
  options: LineOptions,
): Promise<DilemmaWord[]> {
  const words: DilemmaWord[] = [];
  const input = await singleInput(source);
  await forEachLine(
    input,
    (text, place) => {
      const [marked, ...labels] = splitAtSpaces(text.normalize("NFC"));
      if (/^[+.]|[+.]{2}|[+.]$/.test(marked))
        throw inputError(
          "malformed-line",
          `${quote(marked)} has a mark that is not between two letters`,
          "Remove that mark",
          place,
        );
      const offsetsOf = (mark: string): number[] =>
        [...marked.matchAll(/[+.]/g)].flatMap((match, before) =>
          match[0] === mark ? match.index - before : [],
        );
      const dots = offsetsOf(".");
      if (sum(labels.map((label) => dilemmas.get(label)?.gaps ?? NaN)) !== dots.length) {
        throw inputError(
          "malformed-line",
          `the labels of ${quote(text)} do not fit its dots`,
          "Give one known label for each dilemma",
          place,
        );
      }
      words.push({
        word: marked.replace(/[+.]/g, ""),
        cuts: offsetsOf("+"),
        cases: labels.map((label) => ({ label, gaps: dots.splice(0, dilemmas.get(label)!.gaps) })),
      });
    },
    options,
  );
  if (!words.some(({ word }) => [...word].length > 1))
    throw inputError("empty-input", "there is no word that could be split", 'Write lines such as "dog+s"', {
      file: input.name,
    });
  return words;
}

/** Consistency scoring (Nouri and Yangarber 2016): a segmenter may follow any theory of a dilemma, but the same one everywhere. */
export function scoreDilemmas(gold: DilemmaWord[], predicted: string[][], dilemmas: Dilemmas): DilemmaScore {
  const proposals = predicted.map(cutsOf);
  const cutsBy = (theory: number, gaps: number[]): number[] =>
    gaps.filter((_, at) => (theory >> (gaps.length - 1 - at)) & 1);
  const theories = new Map(
    Array.from(dilemmas, ([label, dilemma]) => {
      const agreement = (theory: number): number =>
        sum(
          gold.flatMap(({ cases }, word) =>
            cases
              .filter((one) => one.label === label)
              .map(
                ({ gaps }) =>
                  gaps.filter((gap) => cutsBy(theory, gaps).includes(gap) === proposals[word].includes(gap))
                    .length,
              ),
          ),
        );
      return [
        label,
        dilemma.theories.reduce((best, next) => (agreement(next) > agreement(best) ? next : best)),
      ];
    }),
  );
  const rights = gold.map(({ cuts, cases }) =>
    cuts.concat(cases.flatMap(({ label, gaps }) => cutsBy(theories.get(label)!, gaps))),
  );
  const correct = sum(rights.map((cuts, word) => cuts.filter((cut) => proposals[word].includes(cut)).length));
  const [proposed, right] = [proposals.flat().length, rights.flat().length];
  return {
    ...scoreOf(proposed ? correct / proposed : 1, right ? correct / right : 1),
    accuracy: 1 - (proposed + right - 2 * correct) / sum(gold.map(({ word }) => [...word].length - 1)),
    theories: Object.fromEntries(theories),
  };
}
