/** Finds the faults of an ARPA file, and mends those that have one right answer. */
import { quote } from "../io/errors.js";
import type { Input } from "../io/source.js";
import { sum } from "../math/arrays.js";
import { BackoffModel, LOG_ZERO, ROOT } from "../ngram/model/backoff-model.js";
import { TreeModel } from "../ngram/model/tree-model.js";
import { END_ID, START_ID, UNKNOWN_ID, unitText } from "../ngram/vocabulary.js";
import { TriePath } from "./load.js";
import { type ArpaFault, ArpaParser, type ArpaReadOptions } from "./parser.js";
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

export interface Inspection {
  /** With all that has one right answer mended. */
  model: TreeModel;
  /** As the file has them. */
  counts: number[];
  units: string[];
  /** Whether the end of the file is missing, so that no copy of it can be right. */
  isCutOff: boolean;
}

/** Reads an ARPA file to its end, and adds what is wrong with it to `problems`. KenLM is `strict` about the layout. */
export async function inspectArpa(
  input: Input,
  problems: Problems,
  strict: boolean,
  options: ArpaReadOptions,
): Promise<Inspection> {
  const source = new BackoffModel();
  const path = new TriePath(source);
  const report = (
    kind: string,
    severity: Problem["severity"],
    message: string,
    fix?: string,
    line?: number,
  ): void => problems.add({ kind, severity, file: input.name, line, message, fix });
  let declared: number[] = [];
  let counts: number[] = [];

  const parser: ArpaParser = new ArpaParser(input, source.units, {
    header(header): void {
      [declared, counts, source.order] = [header, header.map(() => 0), header.length];
    },
    fault: ({ kind, cause, line }) => report(kind, "error", cause, FIXES[kind], line),
    ngram(order, ids, logProb, backoff): void {
      counts[order - 1]++;
      const found = (kind: string, severity: Problem["severity"], what: string, fix?: string): void => {
        const text = problems.has(kind)
          ? ""
          : Array.from(ids.subarray(0, order), (id) => source.units.text(id)).join(" ");
        report(kind, severity, `${quote(text)} ${what}`, fix, parser.line);
      };
      const node = path.follow(order, ids, true);
      if (source.has(node)) {
        const isSame = source.logProbs[node] === Math.fround(Math.max(logProb, LOG_ZERO));
        return found(
          isSame ? "repeated" : "conflicting",
          "error",
          "is listed twice",
          isSame ? "kept one" : undefined,
        );
      }
      if (order > 1 && !source.has(source.parentOf(node))) {
        found(
          "missing-prefix",
          "error",
          "lacks its prefix",
          "added the prefixes, with the probabilities that backing off gave them",
        );
      }
      if (logProb > ROUNDING) found("probability-over-one", "error", "has a probability over one");
      else if (logProb > 0)
        found("positive-log", "error", "has a log probability over zero", "set it to zero");
      if (order === source.order && backoff)
        found("top-order-backoff", "error", "has a back-off at the top order", "dropped it");
      if (backoff === -Infinity) found("infinite-backoff", "error", "has an infinite back-off", "wrote -99");
      if (
        ids.lastIndexOf(START_ID, order - 1) > 0 ||
        (order > 1 && ids.lastIndexOf(END_ID, order - 2) >= 0)
      ) {
        found("misplaced-symbol", "warning", "cannot occur in a sentence", "dropped such n-grams");
      }
      source.logProbs[node] = Math.min(Math.max(logProb, LOG_ZERO), 0);
      source.backoffs[node] = order === source.order ? 0 : Math.max(backoff || 0, LOG_ZERO);
    },
  });
  await parser.parse(options);

  const layout = strict ? "error" : "warning";
  if (parser.firstPreambleLine)
    report("preamble", layout, "KenLM refuses text before \\data\\", "dropped it", parser.firstPreambleLine);
  if (parser.firstSpacedLine)
    report("spaces", layout, "KenLM needs tabs between the fields", "wrote tabs", parser.firstSpacedLine);
  if (parser.capitalUnknown)
    report("capital-unknown", "warning", "the unknown word is spelled <UNK>", "wrote <unk>");
  if (counts.includes(0)) report("empty-order", "warning", "an order has no n-grams", "dropped it");
  if (!source.knows(END_ID)) report("no-sentence-end", "error", "there is no </s>, which decoders need");
  if (!source.knows(START_ID)) {
    report("no-sentence-start", "error", "there is no <s>, which decoders need", "added it");
    const start = source.reach(ROOT, START_ID);
    source.logProbs[start] = 0;
  }
  if (!source.knows(UNKNOWN_ID))
    report("no-unknown", "warning", "there is no <unk>, so an unknown word has no probability");

  const model = TreeModel.of(source);
  const isDamaged = ["bad-line", "bad-number", "bad-backoff", "unknown-unit"].some((kind) =>
    problems.has(kind),
  );
  const normalizes = "recomputed the back-off weights, and scaled the probabilities where no weight would do";
  if (isDamaged || checkSums(model, (message) => report("sum", "error", message, normalizes)) > OWN_TOLERANCE)
    model.normalize();
  const units = source.units.texts().filter((_, id) => source.has(source.find(ROOT, id)));
  return {
    model,
    counts,
    units: parser.capitalUnknown ? units.map((unit) => (unit === "<unk>" ? "<UNK>" : unit)) : units,
    isCutOff: sum(counts) === 0 || (problems.has("no-end") && sum(counts) < sum(declared)),
  };
}

/** Returns how far from one the worst history sums. */
function checkSums(model: TreeModel, report: (message: string) => void): number {
  const { tree, units } = model;
  let worst = 0;
  model.totals().forEach((total, history) => {
    const error = history > 0 && tree.unit[history] === END_ID ? 0 : Math.abs(total - 1);
    if (error > SUM_TOLERANCE) {
      const text =
        worst > SUM_TOLERANCE
          ? ""
          : tree
              .ngramOf(history)
              .map((unit) => unitText(units, unit))
              .join(" ");
      report(
        `${history ? `the probabilities after ${quote(text)}` : "the unigrams"} sum to ${total.toPrecision(5)}`,
      );
    }
    worst = Math.max(worst, error);
  });
  return worst;
}
