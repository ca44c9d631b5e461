/** Finds the faults of an ARPA file, and mends those that have one right answer. */
import { quote } from "../../../base/errors.js";
import { sum } from "../../../base/math/arrays.js";
import type { Input } from "../../../system/io/source.js";
import { type OnRepeat, TreeBuilder } from "../../model/tree-builder.js";
import type { TreeModel } from "../../model/tree-model.js";
import {
  END_ID,
  SPECIAL_UNITS,
  START_ID,
  UNKNOWN_ID,
  newUnitTable,
  unitTableOf,
} from "../../model/vocabulary.js";
import { addUnigram } from "../../model/widen.js";
import { type ArpaReadOptions, openArpa } from "./load.js";
import { type ArpaFault, ArpaParser } from "./parser.js";
import type { Problem, Problems } from "./problems.js";

/** Files with four decimals are off by up to a few parts in ten thousand. */
const SUM_TOLERANCE = 1e-3;
/** A copy is held to more than that. */
const OWN_TOLERANCE = 5e-5;
/** A probability this little over one is a rounding error. */
const ROUNDING = 1e-3;

const DROPS = "dropped the line, and recomputed the back-off weights";
const FIXES: Record<ArpaFault["kind"], string> = {
  "header-count": "wrote the true counts",
  "bad-line": DROPS,
  "bad-number": DROPS,
  "bad-backoff": "recomputed the back-off weights",
  "unknown-unit": DROPS,
  "no-end": "added it",
  "after-end": "dropped it",
};

/** What may be wrong with one n-gram. */
interface Finding {
  kind: string;
  severity?: Problem["severity"];
  what: string;
  fix?: string;
}

const FINDINGS = {
  repeated: { kind: "repeated", what: "is listed twice", fix: "kept one" },
  conflicting: { kind: "conflicting", what: "is listed twice" },
  "without prefix": {
    kind: "missing-prefix",
    what: "lacks its prefix",
    fix: "added the prefixes, with the probabilities that backing off gave them",
  },
  misplaced: {
    kind: "misplaced-symbol",
    severity: "warning",
    what: "cannot occur in a sentence",
    fix: "dropped such n-grams",
  },
  overOne: { kind: "probability-over-one", what: "has a probability over one" },
  positive: { kind: "positive-log", what: "has a log probability over zero", fix: "set it to zero" },
  topBackoff: { kind: "top-order-backoff", what: "has a back-off at the top order", fix: "dropped it" },
  infiniteBackoff: { kind: "infinite-backoff", what: "has an infinite back-off", fix: "wrote -99" },
} satisfies Record<string, Finding>;

export interface Inspection {
  /** With all that has one right answer mended. */
  model: TreeModel;
  /** As the file has them. */
  counts: number[];
  units: string[];
  /** Whether the end of the file is missing, so that no copy of it can be right. */
  isCutOff: boolean;
  /** The line of `\data\`, in an ARPA file. */
  dataLine?: number;
}

/** Reads an ARPA file to its end, and adds what is wrong with it to `problems`. KenLM is `strict` about the layout. */
export async function inspectArpa(
  input: Input,
  problems: Problems,
  strict: boolean,
  options: ArpaReadOptions,
): Promise<Inspection> {
  const table = newUnitTable();
  const report = (
    kind: string,
    severity: Problem["severity"],
    message: string,
    fix?: string,
    line?: number,
  ): void => problems.add({ kind, severity, file: input.name, line, message, fix });
  let declared: number[] = [];
  let counts: number[] = [];

  let builder: TreeBuilder | undefined;
  // Only the first case of a kind is shown, so the others need no text.
  const found = (text: () => string, line: number, { kind, severity = "error", what, fix }: Finding): void =>
    report(kind, severity, problems.has(kind) ? "" : `${quote(text())} ${what}`, fix, line);
  const onRepeat: OnRepeat = (text, isSame, line) =>
    found(text, line, FINDINGS[isSame ? "repeated" : "conflicting"]);
  const foundIn = (order: number, ids: Int32Array, finding: Finding): void =>
    found(() => Array.from(ids.subarray(0, order), (id) => table.text(id)).join(" "), parser.line, finding);

  const parser: ArpaParser = new ArpaParser(openArpa(input, options), table, {
    header(header): void {
      [declared, counts, builder] = [header, header.map(() => 0), new TreeBuilder(table, header, onRepeat)];
    },
    fault: ({ kind, cause, line }) => report(kind, "error", cause, FIXES[kind], line),
    ngram(order, ids, logProb, backoff, line): void {
      counts[order - 1]++;
      const arrival = builder!.add(order, ids, logProb, backoff, line);
      if (arrival !== "added") foundIn(order, ids, FINDINGS[arrival]);
      if (logProb > 0) foundIn(order, ids, logProb > ROUNDING ? FINDINGS.overOne : FINDINGS.positive);
      if (order === declared.length && backoff) foundIn(order, ids, FINDINGS.topBackoff);
      if (backoff === -Infinity) foundIn(order, ids, FINDINGS.infiniteBackoff);
    },
  });
  await parser.parse();
  const model = builder!.finish();

  const layout = strict ? "error" : "warning";
  if (parser.firstPreambleLine)
    report("preamble", layout, "KenLM refuses text before \\data\\", "dropped it", parser.firstPreambleLine);
  if (parser.firstSpacedLine)
    report("spaces", layout, "KenLM needs tabs between the fields", "wrote tabs", parser.firstSpacedLine);
  if (parser.capitalUnknown)
    report("capital-unknown", "warning", "the unknown word is spelled <UNK>", "wrote <unk>");
  if (counts.includes(0)) report("empty-order", "warning", "an order has no n-grams", "dropped it");
  const units = table.texts().filter((_, id) => id >= SPECIAL_UNITS || id === START_ID || model.knows(id));
  return {
    ...inspectModel(model, input.name, problems),
    counts,
    dataLine: parser.dataLine,
    units: parser.capitalUnknown ? units.map((unit) => (unit === "<unk>" ? "<UNK>" : unit)) : units,
    isCutOff: sum(counts) === 0 || (problems.has("no-end") && sum(counts) < sum(declared)),
  };
}

/** The faults that do not depend on how a model was written down. */
export function inspectModel(model: TreeModel, file: string, problems: Problems): Inspection {
  const report = (kind: string, severity: Problem["severity"], message: string, fix?: string): void =>
    problems.add({ kind, severity, file, line: undefined, message, fix });
  if (!model.knows(END_ID)) report("no-sentence-end", "error", "there is no </s>, which decoders need");
  if (!model.knows(START_ID)) {
    report("no-sentence-start", "error", "there is no <s>, which decoders need", "added it");
    addUnigram(model, START_ID, 0);
  }
  if (!model.knows(UNKNOWN_ID))
    report("no-unknown", "warning", "there is no <unk>, so an unknown word has no probability");

  const isDamaged = ["bad-line", "bad-number", "bad-backoff", "unknown-unit"].some((kind) =>
    problems.has(kind),
  );
  const normalizes = "recomputed the back-off weights, and scaled the probabilities where no weight would do";
  if (isDamaged || checkSums(model, (message) => report("sum", "error", message, normalizes)) > OWN_TOLERANCE)
    model.normalize();
  const units = unitTableOf(model.units)
    .texts()
    .filter((_, unit) => model.knows(unit));
  return { model, counts: model.tree.counts, units, isCutOff: false };
}

/** Returns how far from one the worst history sums. */
function checkSums(model: TreeModel, report: (message: string) => void): number {
  const { tree } = model;
  let worst = 0;
  model.excesses().forEach((excess, history) => {
    const error = history > 0 && tree.unit[history] === END_ID ? 0 : Math.abs(excess);
    if (error > SUM_TOLERANCE) {
      const text = worst > SUM_TOLERANCE ? "" : model.textOf(history);
      report(
        `${history ? `the probabilities after ${quote(text)}` : "the unigrams"} sum to ${(1 + excess).toPrecision(5)}`,
      );
    }
    worst = Math.max(worst, error);
  });
  return worst;
}
