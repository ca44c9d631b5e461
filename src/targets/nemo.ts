import { writeTreeModel } from "../arpa/write-tree.js";
import { inputError } from "../io/errors.js";
import { LOG_ZERO } from "../ngram/model/language-model.js";
import type { TreeModel } from "../ngram/model/tree-model.js";
import { addMissingSuffixes, unigramsOf, widen } from "../ngram/model/widen.js";
import { END_ID, textsOfUnits, unitTableOf } from "../ngram/vocabulary.js";
import { UNKNOWN } from "../text/symbols.js";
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
  checkPieces({ texts }, place) {
    const most = FIRST_SURROGATE - NEMO_FIRST_CODE;
    if (texts.length > most)
      throw inputError(
        `there are ${texts.length} pieces, and NeMo's ARPA can name ${most}`,
        "Give the acoustic model's own tokenizer",
        place,
      );
  },
  writeModel,
  arpaFile: ARPA_FILE,
  next: () => `# In the decoding config of the model:\nngram_lm_model: ${ARPA_FILE}\nngram_lm_alpha: 0.3`,
};

/**
 * Names each piece by the character of its id. NeMo takes `<unk>` only as a unigram, so its n-grams go to the
 * unknown piece. It and the pieces that are never written, such as `<s>`, get no probability.
 */
async function writeModel(
  model: TreeModel,
  pathOf: (name: string) => string,
  context: ModelContext,
): Promise<void> {
  const { texts, unknownId } = context.pieces!;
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
