import { join } from "node:path";
import { note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { tally } from "../../base/math/arrays.js";
import { readAllLines } from "../../system/io/lines.js";
import { singleInput } from "../../system/io/source.js";
import { UNKNOWN } from "../../text/symbols.js";
import { type Lexicon, addVariant, certain, isFillerEntry, phonesOf } from "../pronunciations/lexicon.js";
import type { Checked, Report } from "./checked.js";
import { SEPARATOR, labelSpellerFor, mentionUnspelled } from "./ctc-labels.js";
import { examplesAndCount } from "./examples.js";
import { MOST_HOMOPHONES } from "./limits.js";
import type { Bundle, Target } from "./target.js";

const TOKENS_FILE = "tokens.txt";
/** torchaudio's default. */
const BLANK = "-";
/** Stands for the spelling of a unit that the labels cannot spell. No label has a space. */
const UNSPELLED = "not spelled";

export const flashlight: Target = {
  // The acoustic model ends each word with the separator, so a unit must tell whether it ends one.
  markers: ["right", "both", "bpe", "hash"],
  order: 6,
  takesLabels: true,

  speller(profile, labels) {
    if (labels?.texts.some((text) => text.includes(" ") && text !== " ")) {
      throw inputError(
        "unsupported",
        "these labels are pieces of words, and flashlight's bundle spells by letter",
        "Use \"morphlm decode\", or 'target' nemo or icefall with the model's tokenizer",
        labels,
      );
    }
    const names = labels && new Map(labels.texts.map((text, column) => [text, labels.names[column]]));
    const spell = labelSpellerFor(
      profile,
      (letter) => names?.has(letter) ?? (letter !== BLANK && letter !== SEPARATOR),
    );
    return ({ morph, endsWord }) => {
      const tokens = spell(morph)?.map((letter) => names?.get(letter) ?? letter);
      if (!tokens) return certain([UNSPELLED]);
      return certain(tokens.length ? tokens.concat(endsWord ? SEPARATOR : []) : undefined);
    };
  },

  listed: (bundle) => withoutCrowding(spelledUnits(bundle), bundle),
  files: ({ lexicon, labels }) => ({
    "lexicon.txt": [...lexicon].flatMap(([unit, variants]) =>
      variants.map(({ phones }) => `${unit}\t${phones.join(" ")}`),
    ),
    [TOKENS_FILE]: labels?.names ?? new Set([BLANK, SEPARATOR, ...[...phonesOf(lexicon)].sort()]),
  }),
  phonesFile: TOKENS_FILE,
  check,
  next: ({ labels }) =>
    [
      "from torchaudio.models.decoder import ctc_decoder",
      `decoder = ctc_decoder(lexicon="lexicon.txt", tokens="${TOKENS_FILE}", lm="lm.arpa", blank_token=${JSON.stringify(labels?.names[labels.blank] ?? BLANK)})`,
      "best = decoder(emissions)[0][0]",
      `print("".join(decoder.idxs_to_tokens(best.tokens)).replace("${SEPARATOR}", " ").strip())`,
    ].join("\n"),
};

function spelledUnits(bundle: Bundle): Lexicon {
  const { lexicon: all, labels } = bundle;
  const unspelled = new Set(
    [...all].filter(([, [{ phones }]]) => phones[0] === UNSPELLED).map(([unit]) => unit),
  );
  if (labels) mentionUnspelled([...unspelled], all.size, labels, bundle);
  // The decoder adds `<unk>` itself. A unit without letters is spelled as a pause.
  return new Map(
    [...all]
      .filter(([unit]) => unit !== UNKNOWN && !unspelled.has(unit))
      .map(([unit, variants]) => [unit, isFillerEntry(variants) ? certain([SEPARATOR])! : variants]),
  );
}

/** Of the units with one spelling the decoder would keep a few in no order, so only the likeliest are listed. */
function withoutCrowding(lexicon: Lexicon, { logProbs, onNote }: Bundle): Lexicon {
  const entries = [...lexicon].flatMap(([unit, variants]) =>
    variants.map((variant) => ({ unit, variant, spelling: variant.phones.join(" ") })),
  );
  const taken = new Map<string, number>();
  const crowded = new Set(
    entries
      .toSorted((a, b) => logProbs.get(b.unit)! - logProbs.get(a.unit)! || a.unit.length - b.unit.length)
      .filter(({ spelling }) => (tally(taken, spelling), taken.get(spelling)! > MOST_HOMOPHONES)),
  );
  if (crowded.size > 0) {
    const examples = examplesAndCount(Array.from(crowded, ({ unit }) => unit));
    onNote?.(
      note(
        "units-left-out",
        `flashlight takes ${MOST_HOMOPHONES} units for a spelling, so the rarest are left out: ${examples}`,
        "Give fewer 'units' to keep them all",
      ),
    );
  }
  const kept: Lexicon = new Map();
  for (const { unit, variant } of entries.filter((entry) => !crowded.has(entry)))
    addVariant(kept, unit, variant);
  return kept;
}

async function check({ lexicon, folder, labels }: Checked, report: Report): Promise<void> {
  if (folder !== undefined) {
    const file = join(folder, TOKENS_FILE);
    const tokens = await readAllLines(await singleInput(file), {});
    if (labels && labels.names.join(" ") !== tokens.join(" "))
      report("other-numbering", `these are not the columns of ${labels.file}: build again with --phones`, {
        file,
      });
    for (const token of lexicon ? phonesOf(lexicon.entries) : [])
      if (!tokens.includes(token))
        report("unknown-token", `the lexicon has ${quote(token)}, which is not listed`, { file });
  }
  const bySpelling = new Map<string, string[]>();
  for (const [unit, variants] of lexicon?.entries ?? []) {
    for (const spelling of variants.map(({ phones }) => phones.join(" ")))
      (bySpelling.get(spelling) ?? bySpelling.set(spelling, []).get(spelling)!).push(unit);
  }
  for (const [spelling, { length }] of bySpelling) {
    if (length > MOST_HOMOPHONES)
      report(
        "too-many-homophones",
        `${length} units are spelled ${quote(spelling)}, and flashlight keeps any ${MOST_HOMOPHONES} of them`,
        { file: lexicon!.file },
      );
  }
}
