import { inputError, quote } from "../../base/errors.js";
import { range, sum } from "../../base/math/arrays.js";
import { writeTreeModel } from "../../lm/formats/arpa/write-tree.js";
import { LOG_ZERO } from "../../lm/model/language-model.js";
import type { TreeModel } from "../../lm/model/tree-model.js";
import { END_ID, UNKNOWN_ID, textsOfUnits, unitTableOf } from "../../lm/model/vocabulary.js";
import { addMissingSuffixes, unigramsOf, widen } from "../../lm/model/widen.js";
import type { Pieces } from "../../morphs/segmenters/segmenter.js";
import { isBlank } from "../../recognize/ctc/labels.js";
import { UNKNOWN } from "../../text/symbols.js";
import { type Checked, type Report, ownUnits } from "./checked.js";
import { NEMO_FIRST_CODE } from "./limits.js";
import { OF_PIECES } from "./pieces.js";
import type { ModelContext, Target } from "./target.js";

const ARPA_FILE = "nemo.arpa";
/** The codes from here on are halves of characters, which UTF-8 cannot hold. */
const FIRST_SURROGATE = 0xd800;

export const nemo: Target = {
  ...OF_PIECES,
  order: 6,
  mostUsefulOrder: 10,
  omits: (pieces) => pieces.texts.slice(ownPieces(pieces).length),
  checkPieces(pieces, place) {
    const texts = ownPieces(pieces);
    const most = FIRST_SURROGATE - NEMO_FIRST_CODE;
    if (texts.length > most)
      throw inputError(
        "unsupported",
        `there are ${texts.length} pieces, and NeMo's ARPA can name ${most}`,
        "Give the acoustic model's own tokenizer",
        place,
      );
  },
  writeModel,
  arpaFile: ARPA_FILE,
  check,
  // NeMo ignores these keys at the top of the config, and under any other strategy's section.
  next: () =>
    [
      "# For a CTC, RNN-T or TDT model:",
      `lm = {"ngram_lm_model": "${ARPA_FILE}", "ngram_lm_alpha": 0.3}`,
      'model.change_decoding_strategy({"strategy": "greedy_batch", "greedy": lm})',
      '# For a beam search, give lm as "beam", with the strategy "beam_batch" (CTC),',
      '# "malsd_batch" (RNN-T, TDT) or "beam" (Canary).',
    ].join("\n"),
};

/** NeMo refuses an id from its blank's on. Hugging Face's copy of a tokenizer adds that blank after the pieces. */
function ownPieces({ texts, specialFrom }: Pieces): string[] {
  const last = texts.findLastIndex(
    (piece, id) => id < specialFrom && !(/^[<[]/.test(piece) && isBlank(piece, texts)),
  );
  return texts.slice(0, last + 1);
}

/**
 * Names each piece by the character of its id. NeMo takes `<unk>` only as a unigram, so its n-grams go to the
 * unknown piece. It and the pieces that are never written, such as `<s>`, get no probability.
 */
async function writeModel(
  model: TreeModel,
  pathOf: (name: string) => string,
  context: ModelContext,
): Promise<void> {
  const [texts, { unknownId }] = [ownPieces(context.pieces!), context.pieces!];
  const characterOf = (id: number): string => String.fromCharCode(NEMO_FIRST_CODE + id);
  const known = unitTableOf(model.units);
  // No unit has a space, so these stand-ins are new.
  const names = new Map(
    unknownId === undefined
      ? []
      : [
          ["no id", UNKNOWN],
          [UNKNOWN, characterOf(unknownId)],
        ],
  );
  texts.forEach((piece, id) => {
    if (id !== unknownId)
      names.set(known.findText(piece) > END_ID && !names.has(piece) ? piece : `id ${id}`, characterOf(id));
  });
  const unused = unigramsOf([...names.keys()].filter((name) => name.includes(" ")));
  unused.logProbs.fill(LOG_ZERO);
  addMissingSuffixes(model);
  widen(model, unused, true);
  model.units = textsOfUnits(
    unitTableOf(model.units)
      .texts()
      .map((unit) => names.get(unit) ?? unit),
  );
  await writeTreeModel(model, pathOf(ARPA_FILE), context);
}

function check({ units, model, file, dataLine = 1 }: Checked, report: Report): void {
  if (/\.(gz|bz2|xz|zst)$/.test(file)) report("compressed", "NeMo reads only an uncompressed file");
  if (dataLine > 1)
    report("preamble", "NeMo needs \\data\\ on the first line", {
      line: 1,
      fix: "dropped what came before",
    });
  const ids = new Set<number>();
  for (const unit of ownUnits(units)) {
    const id = unit.codePointAt(0)! - NEMO_FIRST_CODE;
    if ([...unit].length === 1 && id >= 0) ids.add(id);
    else
      return report(
        "not-an-id",
        `${quote(unit)} is not the character of an id: build the model with --target nemo`,
      );
  }
  // An estimator that takes these for white space loses them.
  for (const id of range([...ids].reduce((most, id) => Math.max(most, id), 0))) {
    if (!ids.has(id) && /\p{White_Space}/u.test(String.fromCodePoint(NEMO_FIRST_CODE + id)))
      report("lost-id", `the id ${id} is missing, and its character is white space`);
  }
  const { tree } = model;
  const unknown = tree.unit.subarray(0, tree.size).indexOf(UNKNOWN_ID, tree.levelStarts[2]);
  if (unknown >= 0 || (model.knows(UNKNOWN_ID) && tree.isHistory(tree.find(0, UNKNOWN_ID))))
    report("unknown-in-ngram", "NeMo takes <unk> only as a unigram");
  addMissingSuffixes(model);
  const missing = sum(model.tree.counts) - sum(tree.counts);
  if (missing > 0)
    report("missing-suffix", `NeMo needs every n-gram's suffix, and ${missing} are missing`, {
      fix: "added them",
    });
}
