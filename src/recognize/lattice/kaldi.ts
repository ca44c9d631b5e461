/** Kaldi's lattices as `lattice-copy` writes them in text, compact or not. Its costs are negated scores. */
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { Numbering } from "../../base/math/numbering.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { KALDI_ACOUSTIC_SCALE } from "../transcripts/recognizer-weights.js";
import { type Lattice, LatticeBuilder, type LatticeHeader, NO_TOKEN } from "./lattice.js";
import { type LatticeParser, type ReadLattice, checkSize, idOf, labelOf, numberIn } from "./reader.js";

/** The node that every final state leads to. */
const END = 0;

export interface KaldiOptions {
  /** By number. Without it, the lattice must have words for labels. */
  words?: Map<number, string>;
  frameShift: number;
}

interface Draft {
  id: string;
  place: Place;
  states: Numbering;
  tokens: Numbering;
  builder: LatticeBuilder;
  alignments: string[];
  hasWords: boolean;
}

export class KaldiParser implements LatticeParser {
  private draft?: Draft;

  constructor(private readonly options: KaldiOptions) {}

  take(text: string, place: Place): ReadLattice | undefined {
    if (text === "") return this.finish();
    if (this.draft) this.addLine(this.draft, text, place);
    else {
      const [states, tokens] = [new Numbering(), new Numbering()];
      states.of("the end");
      this.draft = {
        id: idOf(text),
        place,
        states,
        tokens,
        builder: new LatticeBuilder(),
        alignments: [],
        hasWords: false,
      };
    }
    return undefined;
  }

  end(): ReadLattice | undefined {
    if (this.draft?.builder.links !== 0) return this.finish();
    throw inputError(
      "damaged-file",
      `the file ends after the id ${this.draft.id}, so it may be cut off`,
      "Get a whole copy",
      this.draft.place,
    );
  }

  private finish(): ReadLattice | undefined {
    if (!this.draft) return undefined;
    const { id, place, states, tokens, builder, alignments, hasWords } = this.draft;
    this.draft = undefined;
    if (!hasWords && tokens.texts.some((token) => token !== "0"))
      throw inputError(
        "missing-option",
        `the words of the lattice ${id} are numbers`,
        "Give the graph's words.txt with 'words'",
        place,
      );
    // Kaldi writes no states where it found nothing.
    if (builder.links === 0)
      builder.add(states.of("0"), END, NO_TOKEN, { acoustic: 0, language: 0, graph: 0 });
    const dangling = builder.looseEnds(states.texts.length)[1].find((node) => node !== END);
    if (dangling !== undefined)
      throw inputError(
        "damaged-file",
        `the state ${states.texts[dangling]} of ${id} dangles: it is not final and has no arcs, so the file may be cut off`,
        "Get a whole copy",
        place,
      );
    const header: LatticeHeader = { id, dialect: "kaldi", place, tokens: hasWords ? tokens.texts : [] };
    const lattice = builder.finish(
      header,
      new Float64Array(states.texts.length),
      END + 1,
      END,
      (node) => states.texts[node],
    );
    // Only beside other words is 0 a word, and not the number of the empty label.
    if (!hasWords) lattice.label.fill(NO_TOKEN);
    this.setTimes(lattice, alignments);
    return {
      ...lattice,
      alignments,
      guide: lattice.acoustic.map((score, link) => KALDI_ACOUSTIC_SCALE * score + lattice.language[link]),
    };
  }

  private addLine(draft: Draft, text: string, place: Place): void {
    const fields = splitAtSpaces(text);
    // The last of three fields is a label, even one such as "1,000".
    const hasCosts = /^[^,]*\d,-?[\d.]/.test(fields.at(-1)!) && fields.length !== 3;
    const [graphCost, acoustic, transitions] = hasCosts ? fields.pop()!.split(",") : [];
    const [from, to, ...labels] = fields;
    if (
      !/^\d+$/.test(from) ||
      (to !== undefined && !(/^\d+$/.test(to) && labels.length >= 1 && labels.length <= 2))
    )
      throw inputError(
        "malformed-line",
        `${quote(text)} is not a line of a Kaldi lattice`,
        'Write it with "lattice-copy ark:IN ark,t:OUT"',
        place,
      );
    const scores = { acoustic: -numberIn(acoustic, place), language: -numberIn(graphCost, place), graph: 0 };
    const start = draft.states.of(from);
    if (to === undefined) draft.builder.add(start, END, NO_TOKEN, scores);
    else
      draft.builder.add(
        start,
        draft.states.of(to),
        labelOf(this.wordOf(labels.at(-1)!, draft, place), draft.tokens),
        scores,
      );
    draft.alignments.push(transitions ?? (labels.length === 2 && labels[0] !== "0" ? labels[0] : ""));
    checkSize(draft.builder, place);
  }

  private wordOf(label: string, draft: Draft, place: Place): string | undefined {
    const { words } = this.options;
    const isNumber = /^\d+$/.test(label);
    draft.hasWords ||= words !== undefined || !isNumber;
    if (!words || !isNumber) return label;
    const word = words.get(Number(label));
    if (word !== undefined || label === "0") return label === "0" ? undefined : word;
    throw inputError(
      "mismatched-inputs",
      `the table of words has no number ${label}`,
      "Give the words.txt of the graph that made the lattice",
      place,
    );
  }

  private setTimes({ nodes, firstLink, to, origin, times }: Lattice, alignments: string[]): void {
    if (!alignments.some(Boolean)) return void times.fill(NaN);
    for (let node = 0, link = 0; node < nodes; node++) {
      for (; link < firstLink[node + 1]; link++) {
        const transitions = alignments[origin[link]];
        times[to[link]] =
          times[node] + (transitions ? transitions.split("_").length : 0) * this.options.frameShift;
      }
    }
  }
}
