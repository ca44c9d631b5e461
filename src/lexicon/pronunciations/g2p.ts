import { tally } from "../../base/math/arrays.js";
import { Numbering } from "../../base/math/numbering.js";
import { TREE_ROOT } from "../../lm/model/tree.js";
import type { TreeModel } from "../../lm/model/tree-model.js";
import { END_ID, SPECIAL_UNITS, START_ID, unitTableOf } from "../../lm/model/vocabulary.js";
import { growFromLines } from "../../lm/train/varigram/from-lines.js";
import type { WorkOptions } from "../../system/workspace/workspace.js";
import type { AlignedWord } from "./align.js";
import type { Pronunciation } from "./lexicon.js";

const ORDER = 8;
const SIZE = 1_000_000;
const BEAM_WIDTH = 24;
/** In base-10 logarithms. */
const BEAM = 4.5;

/** A letter with its phones. */
interface Graphone {
  unit: number;
  phones: string;
}

interface Path {
  state: number;
  phones: string;
  logProb: number;
}

/** A joint-sequence model (Bisani and Ney 2008): an n-gram model over letters paired with their phones. */
export class G2p {
  private constructor(
    private readonly model: TreeModel,
    private readonly graphones: Map<string, Graphone[]>,
  ) {}

  static async train(words: AlignedWord[], options: WorkOptions): Promise<G2p> {
    // A token is the number of a graphone, so that no letter or phone can be taken for a symbol.
    const numbering = new Numbering();
    const lines = words.map(({ letters, sounds }) =>
      letters.map((letter, at) => numbering.of([letter, ...sounds[at]].join(" "))).join(" "),
    );
    const model = await growFromLines(lines, SIZE, ORDER, options);

    const graphones = new Map<string, Graphone[]>();
    unitTableOf(model.units)
      .texts()
      .forEach((token, unit) => {
        if (unit < SPECIAL_UNITS) return;
        const [letter, ...phones] = numbering.texts[Number(token)].split(" ");
        graphones.set(letter, [
          ...(graphones.get(letter) ?? []),
          { unit, phones: phones.map((phone) => ` ${phone}`).join("") },
        ]);
      });
    return new G2p(model, graphones);
  }

  /** Up to `count` pronunciations, the likeliest first. None if a letter is new, even without its accents and in the other case. */
  pronounce(letters: string[], count: number, startsWord = true, endsWord = true): Pronunciation[] {
    let paths: Path[] = [
      {
        state: startsWord ? this.model.tree.advance(TREE_ROOT, START_ID) : TREE_ROOT,
        phones: "",
        logProb: 0,
      },
    ];
    for (const letter of letters) {
      const graphones = [letter, letter.normalize("NFD")[0]]
        .flatMap((form) => [form, form.toLowerCase(), form.toUpperCase()])
        .map((form) => this.graphones.get(form))
        .find(Boolean);
      if (!graphones && /\p{L}|\p{N}/u.test(letter)) return [];
      if (graphones) paths = this.extend(paths, graphones);
    }
    if (endsWord) paths = this.extend(paths, [{ unit: END_ID, phones: "" }]);
    const totals = new Map<string, number>();
    for (const { phones, logProb } of paths)
      if (phones) tally(totals, phones, 10 ** (logProb - paths[0].logProb));
    const ranked = [...totals].sort((a, b) => b[1] - a[1]).slice(0, count);
    return ranked.map(([phones, total]) => ({
      phones: phones.slice(1).split(" "),
      probability: total / ranked[0][1],
    }));
  }

  private extend(paths: Path[], graphones: Graphone[]): Path[] {
    const { model } = this;
    const next: Path[] = [];
    let floor = -Infinity;
    for (const path of paths) {
      if (path.logProb < floor) break;
      for (const { unit, phones } of graphones) {
        const state = model.tree.advance(path.state, unit);
        const logProb = path.logProb + model.logProbAfter(path.state, state);
        if (logProb < floor) continue;
        next.push({ state, phones: path.phones + phones, logProb });
        floor = Math.max(floor, logProb - BEAM);
      }
    }
    return next.sort((a, b) => b.logProb - a.logProb).slice(0, BEAM_WIDTH);
  }
}
