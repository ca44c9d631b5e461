import { existsSync } from "node:fs";
import { join } from "node:path";
import { note } from "../../base/diagnostics.js";
import { quote } from "../../base/errors.js";
import { writeKenlm } from "../../lm/formats/kenlm/write.js";
import type { TreeModel } from "../../lm/model/tree-model.js";
import { SPECIAL_UNITS, textsOfUnits, unitTableOf } from "../../lm/model/vocabulary.js";
import { addMissingSuffixes } from "../../lm/model/widen.js";
import { detectMarker } from "../../morphs/markers/mark.js";
import { isBlank } from "../../recognize/ctc/labels.js";
import { readAllLines } from "../../system/io/lines.js";
import { writeLines } from "../../system/io/output.js";
import { singleInput } from "../../system/io/source.js";
import { isTag } from "../../text/symbols.js";
import { isFillerEntry } from "../pronunciations/lexicon.js";
import { type Checked, type Report, ownUnits, reportMissing } from "./checked.js";
import { type CtcLabels, labelSpellerFor, mentionUnspelled } from "./ctc-labels.js";
import { kenlm } from "./kenlm.js";
import type { ModelContext, Target } from "./target.js";

const UNIGRAMS_FILE = "language_model/unigrams.txt";
/** pyctcdecode's defaults. */
const WEIGHTS = { alpha: 0.5, beta: 1.5, unk_score_offset: -10, score_boundary: true };

export const pyctcdecode: Target = {
  // A whole word has no mark in this style.
  markers: ["right"],
  order: 5,
  method: {
    name: "words",
    because:
      "pyctcdecode asks the language model only at the end of each word, so it cannot use morphs and gets a word model",
  },
  takesLabels: true,
  files: (bundle) => ({
    ...kenlm.files(bundle),
    "unigrams.txt": [...bundle.lexicon]
      .filter(([, variants]) => !isFillerEntry(variants))
      .map(([word]) => word),
  }),
  writeModel,
  phonesFile: "alphabet.json",
  check,
  next: ({ labels }) =>
    [
      ...(labels
        ? [
            "from pyctcdecode import BeamSearchDecoderCTC",
            'decoder = BeamSearchDecoderCTC.load_from_dir(".", unigram_encoding="utf-8")',
          ]
        : [
            "from pyctcdecode import build_ctcdecoder",
            "# The labels must be in the case of unigrams.txt, or no word is found. A build with --phones sees to that.",
            'decoder = build_ctcdecoder(labels, "language_model/lm.bin", open("unigrams.txt", encoding="utf-8").read().split())',
          ]),
      "print(decoder.decode(logits))",
      "# Hugging Face's pipeline does not find these files by itself. In Transformers 5:",
      '#   asr = pipeline("automatic-speech-recognition", MODEL, decoder=decoder)',
      "# In Transformers 4, first, with MODEL as a folder:",
      "#   Wav2Vec2ProcessorWithLM(processor.feature_extractor, processor.tokenizer, decoder).save_pretrained(MODEL)",
      '# The language model is in use if asr.type is "ctc_with_lm".',
    ].join("\n"),
};

/** The folder that pyctcdecode's `load_from_dir` reads. */
async function writeModel(
  model: TreeModel,
  pathOf: (name: string) => string,
  context: ModelContext,
): Promise<void> {
  const { labels, onNote } = context;
  addMissingSuffixes(model);
  const units = unitTableOf(model.units).texts();
  const spellings = inLabels(units, context);
  model.units = textsOfUnits(units.map((unit) => spellings.get(unit) ?? unit));
  await writeKenlm(model, "probing", pathOf("language_model/lm.bin"), context);
  await writeLines(pathOf(UNIGRAMS_FILE), spellings.values());
  await writeLines(pathOf("language_model/attrs.json"), [JSON.stringify(WEIGHTS)]);
  if (labels) await writeLines(pathOf("alphabet.json"), [asciiJson(alphabetOf(labels))]);
  else
    onNote?.(
      note(
        "target-limit",
        "The folder has no alphabet",
        "For a folder that loads as it is, give the acoustic model's vocab.json with 'phones'",
      ),
    );
}

/** Each word as the labels spell it. Where two come out alike, one that is spelled so already wins, or else the first. */
function inLabels(units: string[], context: ModelContext): Map<string, string> {
  const { labels, profile, onNote } = context;
  const words = units.slice(SPECIAL_UNITS).filter((word) => !isTag(word));
  const letters = labels && new Set(labels.texts.flatMap((text) => [...text]));
  const spell = labelSpellerFor(profile, (letter) => letters?.has(letter) ?? true);
  const taken = new Set(words);
  const spellings = new Map<string, string>();
  const unspelled: string[] = [];
  let changed = 0;
  for (const word of words) {
    const spelled = spell(word)?.join("");
    if (!spelled) unspelled.push(word);
    else if (spelled === word || !taken.has(spelled)) {
      spellings.set(word, spelled);
      taken.add(spelled);
      changed += +(spelled !== word);
    }
  }
  if (labels) mentionUnspelled(unspelled, words.length, labels, context);
  if (changed > words.length / 2)
    onNote?.(
      note(
        "target-limit",
        "The words in language_model are spelled as the labels are",
        "Those of lm.arpa are not, so give pyctcdecode the folder",
      ),
    );
  return spellings;
}

/** With the names that pyctcdecode gives to the blank, the separator and the unknown. */
function alphabetOf({ names, texts, blank }: CtcLabels): { labels: string[]; is_bpe: boolean } {
  const isBpe = texts.some((text) => text.startsWith(" ") && text !== " ");
  const labels = names.map((name, column) => {
    if (column === blank || isBlank(name, names)) return "";
    if (/^([<[]unk[>\]]|▁?⁇▁?)$/i.test(name)) return isBpe ? "▁⁇▁" : "⁇";
    return texts[column] === "" ? name : isBpe ? texts[column].replace(" ", "▁") : texts[column];
  });
  return { labels, is_bpe: isBpe };
}

/** pyctcdecode reads this file in the locale's encoding. */
function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

async function check({ units, folder, labels }: Checked, report: Report): Promise<void> {
  const marker = detectMarker(units);
  if (marker)
    report(
      "not-words",
      `the units are marked as by --marker ${marker}, and pyctcdecode asks only for whole words`,
    );
  if (folder !== undefined) reportMissing(folder, ["language_model"], report);
  if (!labels) return;
  const listed = folder && join(folder, UNIGRAMS_FILE);
  const words =
    listed && existsSync(listed) ? await readAllLines(await singleInput(listed), {}) : ownUnits(units);
  const letters = new Set(labels.texts.flatMap((text) => [...text]));
  const unspelled = words.filter((word) => !isTag(word) && ![...word].every((letter) => letters.has(letter)));
  const severity = unspelled.length > words.length / 2 ? "error" : "warning";
  for (const word of unspelled) report("unspelled", `the labels cannot spell ${quote(word)}`, { severity });
}
