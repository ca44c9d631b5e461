import type { CommonOptions } from "../src/base/control.js";
import { note } from "../src/base/diagnostics.js";
import { inputError, usageError } from "../src/base/errors.js";
import { formatJson } from "../src/base/json.js";
import { SPECIAL_PIECES, sentencepieceBytes, tokenizerJson } from "../src/morphs/segmenters/export/files.js";
import { piecesOfBaseline } from "../src/morphs/segmenters/export/unigram.js";
import { segmentationLines } from "../src/morphs/segmenters/import/morfessor.js";
import type { BaselineModel } from "../src/morphs/segmenters/methods/baseline/model.js";
import type { SegmenterModel } from "../src/morphs/segmenters/model.js";
import { type Sink, writeLines, writeOutput } from "../src/system/io/output.js";
import { Spelling } from "../src/text/normalize/spelling.js";
import { SEGMENTER_FORMATS } from "./settings/defaults.js";
import { readingSettings } from "./settings/groups.js";
import type { EncodingOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { choice } from "./settings/values.js";
import { openSegmenter } from "./steps/open-segmenter.js";
import { formatByEnding, refuseTerminal } from "./steps/output-format.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  to: choice(SEGMENTER_FORMATS).optional(),
  target: choice(["icefall"]).optional(),
  encoding: readingSettings.encoding,
};
export interface ExportOptions extends CommonOptions, EncodingOptions {
  /** The format to write. Default: as the output's ending shows. */
  to?: (typeof SEGMENTER_FORMATS)[number];
  /** Starts with icefall's `<blk>`, `<sos/eos>` and `<unk>`. Default: `<unk>`, `<s>` and `</s>`. */
  target?: "icefall";
}

export interface ExportSummary {
  to: (typeof SEGMENTER_FORMATS)[number];
  /** The pieces of a tokenizer, or the lines of Morfessor's file. */
  entries: number;
  /** What the segmenter does and the file cannot. */
  lost: string[];
}

const ENDINGS: [RegExp, ExportSummary["to"]][] = [
  [/\.model$/i, "sentencepiece"],
  [/\.json$/i, "tokenizers"],
];

/** Writes a Baseline segmenter, or that of a build folder, for another tool. */
export async function exportSegmenter(
  source: string,
  output: Sink,
  options: ExportOptions = {},
): Promise<ExportSummary> {
  const settings = parseOptions(SETTINGS, options);
  const to = settings.to ?? formatByEnding(output, ENDINGS, SEGMENTER_FORMATS);
  if (to === "morfessor" && settings.target)
    throw usageError("unused-option", "'target' numbers the pieces of a tokenizer", "Drop it");
  if (to === "sentencepiece") refuseTerminal(output);
  return withFiles({ reads: source, writes: output }, settings, async () => {
    const { model } = await openSegmenter(source, settings.encoding);
    if (model.method !== "baseline") {
      throw inputError(
        "unsupported",
        `this is a ${model.method} segmenter, and these formats hold only a lexicon of morphs with counts`,
        'Export a baseline one, or train the other tool on the output of "morphlm segment"',
        { file: source },
      );
    }
    const baseline = model.model as BaselineModel;
    const lost = lossesOf(model, to);
    let entries;
    if (to === "morfessor") {
      const rows = baseline.morphs.map(([morph, count]) => ({ count: Math.ceil(count), morphs: [morph] }));
      await writeLines(output, segmentationLines(rows), settings.signal);
      entries = rows.length;
    } else {
      const specials = SPECIAL_PIECES[settings.target ?? "usual"];
      const pieces = piecesOfBaseline(baseline, model.inventory, new Spelling(model.profile)).filter(
        ([piece]) => !specials.includes(piece),
      );
      const content =
        to === "sentencepiece"
          ? sentencepieceBytes(specials, pieces)
          : `${formatJson(tokenizerJson(specials, pieces))}\n`;
      await writeOutput(output, [content], settings.signal);
      entries = specials.length + pieces.length;
    }
    for (const loss of lost)
      settings.onNote?.(note("export-loss", loss.slice(0, -1), `Keep ${source} for that`, { file: source }));
    return { to, entries, lost };
  });
}

function lossesOf({ profile, protection, variants }: SegmenterModel, to: ExportSummary["to"]): string[] {
  const isProtecting = Object.values(protection ?? {}).some((list: string[]) => list.length > 0);
  const losses: [boolean, string][] = [
    [
      !profile.verbatim,
      `The file does not normalize: put the text through "morphlm normalize" with the profile ${profile.name} first.`,
    ],
    [
      Boolean(profile.alphabet && profile.innerPunctuation),
      "It cannot tie inner punctuation to the next letter, so a few such words split otherwise.",
    ],
    [
      profile.letterGroups.length > 0,
      `It may split inside a letter group, such as "${profile.letterGroups[0]}".`,
    ],
    [
      to === "morfessor",
      'It lists morphs, which may stand anywhere in a word. For the training words, use "train --export-morfessor".',
    ],
    [isProtecting, "It cannot keep acronyms or protected words whole."],
    [Boolean(variants?.length), "It has no tagged pronunciations."],
  ];
  return losses.filter(([applies]) => applies).map(([, loss]) => loss);
}
