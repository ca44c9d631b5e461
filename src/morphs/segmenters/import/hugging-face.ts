/** Reads a Hugging Face `tokenizer.json` whose Unigram or BPE model marks the starts of words, as SentencePiece does. */
import { z } from "zod";
import type { Place } from "../../../base/diagnostics.js";
import { inputError, quote } from "../../../base/errors.js";
import { validate } from "../../../base/json.js";
import { isCharacterTable } from "../../../text/normalize/character-map.js";
import { FOLDING_NAMES, type Folding } from "../../../text/normalize/foldings.js";
import type { Profile } from "../../../text/normalize/profile.js";
import { isBytePiece } from "../../markers/byte-pieces.js";
import { type SentencePieceModel, WORD_START, spansWords } from "./sentencepiece.js";

const DAMAGED = "Get an undamaged tokenizer.json";
/** Such as `<sep>` or `[noise]`, which plain words never hold. */
const BRACKETED = /^(<.+>|\[.+\])$/;
const id = z.int().nonnegative();

const unigramSchema = z.object({
  vocab: z.array(z.tuple([z.string(), z.number()])),
  unk_id: id.nullish(),
  byte_fallback: z.boolean().optional(),
});
const bpeSchema = z.object({
  merges: z.array(z.union([z.string(), z.tuple([z.string(), z.string()])])),
  unk_token: z.string().nullish(),
  fuse_unk: z.boolean().optional(),
  byte_fallback: z.boolean().optional(),
});
const fileSchema = z.object({
  added_tokens: z.array(z.object({ id, content: z.string(), special: z.boolean().optional() })).default([]),
  normalizer: z.unknown().optional(),
  pre_tokenizer: z.unknown().optional(),
  model: z.looseObject({ type: z.string().optional(), vocab: z.unknown() }),
});

/** A normalizer or a pre-tokenizer. */
type Step = Record<string, unknown> & { type?: string; pattern?: { String?: string; Regex?: string } };
type Refuse = (what: string) => never;

export function isTokenizerJson(content: unknown): boolean {
  return (content as { model?: { vocab?: unknown } } | null)?.model?.vocab instanceof Object;
}

/** Returns the model, and what its normalization adds to a verbatim profile. */
export function modelOfTokenizer(content: unknown, file: string): [SentencePieceModel, Partial<Profile>] {
  const {
    added_tokens: added,
    normalizer,
    pre_tokenizer,
    model,
  } = validate(fileSchema, content, file, DAMAGED);
  const refuse: Refuse = (what) => {
    throw inputError(
      "unsupported",
      `this tokenizer ${what}`,
      `Give a Unigram or BPE tokenizer that marks words with ${WORD_START}, or split the text with this one and give its tokens to "morphlm estimate"`,
      { file },
    );
  };
  // Old files do not name their type.
  const type = model.type ?? (Array.isArray(model.vocab) ? "Unigram" : model.merges ? "BPE" : "WordPiece");
  if (type !== "Unigram" && type !== "BPE") refuse(`has a ${quote(type)} model`);
  const option = ["continuing_subword_prefix", "end_of_word_suffix", "ignore_merges"].find(
    (key) => model[key],
  );
  if (option) refuse(`has the option ${option}`);
  const normalizers = stepsOf(normalizer, "normalizers");
  checkWordStarts(normalizers, stepsOf(pre_tokenizer, "pretokenizers"), refuse);

  const read = type === "Unigram" ? readUnigram(model, file) : readBpe(model, file);
  const vocabulary = inOrderOfIds([...read.ids, ...added.map(({ content, id }) => [content, id] as const)], {
    file,
  });
  const addedTexts = new Set(added.map(({ content }) => content));
  const symbols = added.filter(({ special }) => !special).map(({ content }) => content);
  // Hugging Face cuts these out before it marks words, so the marks around one depend on its place in the line.
  const plain = symbols.find((symbol) => !BRACKETED.test(symbol));
  if (plain !== undefined) refuse(`has the added token ${quote(plain)}, which changes how words are marked`);
  const pieces = read.model.pieces.filter(
    ([piece], at) =>
      !addedTexts.has(piece) &&
      read.ids[at][1] !== read.model.unknownId &&
      !(read.model.byteFallback && isBytePiece(piece)),
  );
  if (pieces.some(([piece]) => spansWords(piece))) refuse("has pieces that span words");
  if ((read.model.unknownId ?? 0) >= vocabulary.length)
    throw inputError("damaged-file", "the unknown piece is not in the vocabulary", DAMAGED, { file });
  return [
    { ...read.model, pieces, symbols, vocabulary, revision: 2 },
    normalizationOf(normalizers, symbols, refuse),
  ];
}

interface ReadModel {
  /** In the order of the pieces. */
  ids: (readonly [piece: string, id: number])[];
  model: Omit<SentencePieceModel, "symbols">;
}

function readUnigram(model: unknown, file: string): ReadModel {
  const { vocab, unk_id, byte_fallback } = validate(unigramSchema, model, file, DAMAGED);
  return {
    ids: vocab.map(([piece], at) => [piece, at]),
    model: {
      isBpe: false,
      sumsInDoubles: true,
      pieces: vocab,
      unknownId: unk_id ?? undefined,
      byteFallback: byte_fallback,
    },
  };
}

function readBpe(model: { vocab: unknown }, file: string): ReadModel {
  const { merges, unk_token, fuse_unk, byte_fallback } = validate(bpeSchema, model, file, DAMAGED);
  // As entries, since a piece may be called `__proto__`.
  const ids = validate(
    z.array(z.tuple([z.string(), id])),
    Object.entries(model.vocab as object),
    file,
    DAMAGED,
  );
  const unknownId = ids.find(([piece]) => piece === unk_token)?.[1];
  return {
    ids,
    model: {
      isBpe: true,
      pieces: ids.map(([piece]) => [piece, 0]),
      merges: merges.map((merge) => [merge].flat().join(" ")),
      unknownId,
      byteFallback: byte_fallback,
      unknownLetters: byte_fallback
        ? undefined
        : unknownId === undefined
          ? "dropped"
          : fuse_unk
            ? undefined
            : "apart",
    },
  };
}

function inOrderOfIds(ids: ReadModel["ids"], place: Place): string[] {
  const byId = new Map(ids.map(([piece, id]) => [id, piece]));
  return Array.from({ length: byId.size }, (_, id) => {
    if (byId.has(id)) return byId.get(id)!;
    throw inputError("damaged-file", `no piece has the id ${id}`, DAMAGED, place);
  });
}

function stepsOf(value: unknown, listKey: string): Step[] {
  if (!(value instanceof Object)) return [];
  const list = (value as Step)[listKey];
  return Array.isArray(list) ? list.flatMap((step) => stepsOf(step, listKey)) : [value as Step];
}

/** Llama's tokenizers mark words in their normalizer, and the others with `Metaspace`. */
function checkWordStarts(normalizers: Step[], splitters: Step[], refuse: Refuse): void {
  const other = splitters.find(({ type }) => type !== "Metaspace" && type !== "WhitespaceSplit");
  if (other) refuse(`has the pre-tokenizer ${quote(String(other.type))}`);
  const metaspace = splitters.find(({ type }) => type === "Metaspace");
  const prepends = normalizers.some(({ type, prepend }) => type === "Prepend" && prepend === WORD_START);
  const replaces = normalizers.some(
    ({ pattern, content }) => pattern?.String === " " && content === WORD_START,
  );
  if (metaspace ? metaspace.replacement !== WORD_START : !replaces)
    refuse(`does not mark words with ${WORD_START}`);
  if (
    !prepends &&
    (!metaspace || metaspace.prepend_scheme === "never" || metaspace.add_prefix_space === false)
  )
    refuse("splits the first word of a line unlike the others");
}

function normalizationOf(normalizers: Step[], kept: string[], refuse: Refuse): Partial<Profile> {
  const profile: Partial<Profile> = {};
  for (const { type, pattern, content, prepend, precompiled_charsmap: table } of normalizers) {
    const isAboutSpaces =
      type === "Strip" ||
      (type === "Prepend" && prepend === WORD_START) ||
      (type === "Replace" &&
        /^( |\\s)(\+|\{2,\})?$/.test(pattern?.String ?? pattern?.Regex ?? "") &&
        /^[ ▁]$/.test(String(content)));
    if (isAboutSpaces || (type === "Precompiled" && !table)) continue;
    if (FOLDING_NAMES.includes(type as Folding)) (profile.foldings ??= []).push(type as Folding);
    else if (
      type === "Precompiled" &&
      !profile.foldings &&
      typeof table === "string" &&
      isCharacterTable(table)
    )
      profile.characterMap = { table, kept };
    else
      refuse(
        `has the normalizer ${quote(String(type))}${profile.foldings ? ` after ${profile.foldings.join(", ")}` : ""}`,
      );
    profile.version = 2;
  }
  return profile;
}
