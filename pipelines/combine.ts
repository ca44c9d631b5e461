import { type CommonOptions, Meter } from "../src/base/control.js";
import { note } from "../src/base/diagnostics.js";
import { inputError, quote, usageError } from "../src/base/errors.js";
import { normalized } from "../src/base/math/arrays.js";
import { detectMarker } from "../src/morphs/markers/mark.js";
import { leastRisk } from "../src/recognize/transcripts/combine.js";
import { COST_FILE_NAMES } from "../src/recognize/transcripts/kaldi-costs.js";
import { type NbestList, readNbest } from "../src/recognize/transcripts/nbest.js";
import { bleu, fewestErrors } from "../src/recognize/transcripts/similarity.js";
import { type Sink, writeLines } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { readingSettings } from "./settings/groups.js";
import type { EncodingOptions, Numeric } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { choice, positive, weightsFor, weightsSetting } from "./settings/values.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  metric: choice(["bleu", "wer"]).optional(),
  weights: weightsSetting,
  scale: positive.default(1),
  format: choice(["text", "kaldi"]).optional(),
  encoding: readingSettings.encoding,
};
export interface CombineOptions extends CommonOptions, EncodingOptions {
  /** What the choice of hypothesis optimizes. Default: `"bleu"` for lists numbered from 0, else `"wer"`. */
  metric?: "bleu" | "wer";
  /** One for each system. Default: equal. */
  weights?: number[] | string;
  /** Multiplies the scores. A lower one trusts the first hypotheses less. Default: 1. */
  scale?: Numeric;
  /** That of the output. Default: `"text"` for lists numbered from 0, else `"kaldi"`. */
  format?: "text" | "kaldi";
}

export interface CombineSummary {
  sentences: number;
  metric: "bleu" | "wer";
  /** For each system, how often its first hypothesis was chosen. */
  firstChosen: number[];
}

/** The work for a sentence grows with the square of this. */
const MAX_HYPOTHESES = 20_000;

/**
 * Picks one sentence from the joined n-best lists of several systems, by minimum Bayes risk. Lists numbered
 * from 0 are taken for translations, which get BLEU and plain lines; others get word errors and Kaldi text.
 */
export async function combine(
  systems: Source[],
  output: Sink,
  options: CombineOptions = {},
): Promise<CombineSummary> {
  const settings = parseOptions(SETTINGS, options);
  if (!Array.isArray(systems) || systems.length === 0)
    throw usageError("no-input", "no n-best list was given", "Name one file or folder for each system");
  const weights = normalized(weightsFor(settings.weights, systems.length, "systems"));
  return withFiles({ reads: systems, beside: COST_FILE_NAMES, writes: output }, settings, async () => {
    const all: Map<string, NbestList>[] = [];
    for (const source of systems) all.push(await readNbest(source, settings));
    const ids = [...new Set(all.flatMap((lists) => [...lists.keys()]))];
    all.forEach((lists, system) => {
      const file = typeof systems[system] === "string" ? systems[system] : `system ${system + 1}`;
      const lacking = ids.find((id) => !lists.has(id));
      if (lacking !== undefined)
        throw inputError(
          "unmatched-id",
          `sentence ${quote(lacking)} is in another list and not here`,
          "Decode the same sentences with each system",
          { file },
        );
      const marker = detectMarker([
        ...new Set([...lists.values()].flatMap(({ hypotheses }) => hypotheses[0].tokens)),
      ]);
      if (marker)
        settings.onNote?.(
          note(
            "looks-segmented",
            `${file} seems to have morphs`,
            `Join them first, with "morphlm join --format nbest --marker ${marker}"`,
            { file },
          ),
        );
    });

    const isTranslation = ids.every((id, at) => id === String(at));
    const { metric = isTranslation ? "bleu" : "wer", format = isTranslation ? "text" : "kaldi" } = settings;
    const meter = new Meter(settings, "combining", "sentences", ids.length);
    const firstChosen = systems.map(() => 0);
    const lines: string[] = [];
    for (const id of ids) {
      const lists = all.map((system) => system.get(id)!.hypotheses);
      if (lists.flat().length > MAX_HYPOTHESES)
        throw inputError(
          "over-limit",
          `sentence ${quote(id)} has over ${MAX_HYPOTHESES} hypotheses, the limit`,
          "Give shorter lists",
        );
      const best = await leastRisk(
        lists,
        weights,
        settings.scale,
        metric === "bleu" ? bleu : fewestErrors,
        meter,
      );
      lists.forEach(([first], system) => (firstChosen[system] += +(first.tokens.join(" ") === best)));
      lines.push(format === "text" ? best : `${id} ${best}`.trimEnd());
      await meter.pause(1);
    }
    await writeLines(output, lines, settings.signal);
    return { sentences: ids.length, metric, firstChosen };
  });
}
