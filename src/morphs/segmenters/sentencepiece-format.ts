/** The numbers of the fields in SentencePiece's model file, as in sentencepiece_model.proto. */

export const MODEL = { piece: 1, trainer: 2, normalizer: 3 };
export const PIECE = { text: 1, score: 2, type: 3 };
export const TRAINER = {
  modelType: 3,
  vocabularySize: 4,
  whitespaceAsSuffix: 24,
  byteFallback: 35,
  unknownId: 40,
  startId: 41,
  endId: 42,
};
export const NORMALIZER = { name: 1, table: 2, addsDummyPrefix: 3, escapesWhitespaces: 5 };
export const PIECE_TYPE = { normal: 1, unknown: 2, control: 3, userDefined: 4, unused: 5 };
export const MODEL_TYPE = { unigram: 1, bpe: 2, word: 3, char: 4 };

export interface Piece {
  text: string;
  score: number;
  type: number;
}
