/** A Unigram model in the files of SentencePiece and of Hugging Face. */
import { PbfWriter } from "pbf";
import { SENTENCE_END, SENTENCE_START, UNKNOWN } from "../../../text/symbols.js";
import { WORD_START } from "../import/sentencepiece.js";
import {
  MODEL,
  MODEL_TYPE,
  NORMALIZER,
  PIECE,
  PIECE_TYPE,
  type Piece,
  TRAINER,
} from "../sentencepiece-format.js";
import type { ScoredPiece } from "./unigram.js";

/** The pieces that come first: SentencePiece's defaults, or what icefall's recipes train with. */
export const SPECIAL_PIECES = {
  usual: [UNKNOWN, SENTENCE_START, SENTENCE_END],
  icefall: ["<blk>", "<sos/eos>", UNKNOWN],
};

export function sentencepieceBytes(specials: string[], pieces: ScoredPiece[]): Buffer {
  const typeOf = (text: string): number =>
    text === UNKNOWN
      ? PIECE_TYPE.unknown
      : SPECIAL_PIECES.usual.includes(text)
        ? PIECE_TYPE.control
        : PIECE_TYPE.userDefined;
  const all: Piece[] = [
    ...specials.map((text) => ({ text, score: 0, type: typeOf(text) })),
    // A user-defined piece would ignore its score.
    ...pieces.map(([text, score]) => ({ text, score, type: PIECE_TYPE.normal })),
  ];
  const writer = new PbfWriter();
  const writePiece = ({ text, score, type }: Piece): void => {
    writer.writeStringField(PIECE.text, text);
    writer.writeFloatField(PIECE.score, score);
    writer.writeVarintField(PIECE.type, type);
  };
  const writeTrainer = (): void => {
    writer.writeVarintField(TRAINER.modelType, MODEL_TYPE.unigram);
    writer.writeVarintField(TRAINER.vocabularySize, all.length);
    writer.writeVarintField(TRAINER.unknownId, specials.indexOf(UNKNOWN));
    writer.writeVarintField(TRAINER.startId, specials.indexOf(SENTENCE_START));
    writer.writeVarintField(TRAINER.endId, specials.indexOf(SENTENCE_END));
  };
  for (const piece of all) writer.writeMessage(MODEL.piece, writePiece, piece);
  writer.writeMessage(MODEL.trainer, writeTrainer, undefined);
  writer.writeMessage(
    MODEL.normalizer,
    () => writer.writeStringField(NORMALIZER.name, "identity"),
    undefined,
  );
  return Buffer.from(writer.finish());
}

export function tokenizerJson(specials: string[], pieces: ScoredPiece[]): object {
  const metaspace = { type: "Metaspace", replacement: WORD_START, prepend_scheme: "always", split: true };
  const plain = { single_word: false, lstrip: false, rstrip: false, normalized: false };
  return {
    version: "1.0",
    truncation: null,
    padding: null,
    added_tokens: specials.map((content, id) => ({ id, content, ...plain, special: true })),
    normalizer: null,
    pre_tokenizer: { type: "Sequence", pretokenizers: [{ type: "WhitespaceSplit" }, metaspace] },
    post_processor: null,
    decoder: metaspace,
    model: {
      type: "Unigram",
      unk_id: specials.indexOf(UNKNOWN),
      vocab: [...specials.map((text) => [text, 0]), ...pieces],
      byte_fallback: false,
    },
  };
}
