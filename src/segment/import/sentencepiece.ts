import { type Place, inputError } from "../../io/errors.js";
import type { Method, Segmenter } from "../segmenter.js";
import { mergeByRank } from "./merges.js";

const WORD_START = "▁";
// From sentencepiece_model.proto.
const [NORMAL, USER_DEFINED] = [1, 4];
const [UNIGRAM, BPE, CHAR] = [1, 2, 4];
/** An unknown letter scores this much under the worst piece. */
const UNKNOWN_PENALTY = 10;

export interface SentencePieceModel {
  isBpe: boolean;
  pieces: [piece: string, score: number][];
  /** The user's own symbols, which always stay whole. */
  symbols: string[];
}

/** Returns the model, and the name of its normalization rule. */
export async function modelOfProto(bytes: Buffer, place: Place): Promise<[SentencePieceModel, rule: string]> {
  const { PbfReader } = await import("pbf");
  const reader = new PbfReader(bytes);
  const message = <Fields>(read: (tag: number, fields: Fields) => void, fields: Fields): Fields =>
    reader.readMessage(read, fields);
  const pieces: { text: string; score: number; type: number }[] = [];
  const spec = { type: UNIGRAM, marksEnds: false, rule: "identity" };
  try {
    reader.readFields((section) => {
      if (section === 1) {
        const piece = { text: "", score: 0, type: NORMAL };
        message(
          (tag) =>
            Object.assign(
              piece,
              tag === 1
                ? { text: reader.readString() }
                : tag === 2
                  ? { score: reader.readFloat() }
                  : tag === 3 && { type: reader.readVarint() },
            ),
          piece,
        );
        pieces.push(piece);
      } else if (section === 2)
        message(
          (tag) =>
            Object.assign(
              spec,
              tag === 3 ? { type: reader.readVarint() } : tag === 24 && { marksEnds: reader.readBoolean() },
            ),
          spec,
        );
      else if (section === 3) message((tag) => tag === 1 && (spec.rule = reader.readString()), spec);
    }, spec);
  } catch {
    pieces.length = 0;
  }
  if (pieces.length === 0 || reader.pos !== bytes.length)
    throw inputError("this SentencePiece model is cut off or damaged", "Get a whole copy", place);
  if (![UNIGRAM, BPE, CHAR].includes(spec.type) || spec.marksEnds) {
    throw inputError(
      "this SentencePiece model is of words, or marks their ends",
      "Give a unigram or BPE model with the usual marks",
      place,
    );
  }
  const ofType = (type: number): typeof pieces => pieces.filter((piece) => piece.type === type);
  const model = {
    isBpe: spec.type === BPE,
    pieces: ofType(NORMAL).map(({ text, score }): [string, number] => [text, score]),
    symbols: ofType(USER_DEFINED).map(({ text }) => text),
  };
  return [model, spec.rule];
}

/** SentencePiece's unigram and BPE models (Kudo and Richardson 2018). */
export const sentencepiece: Method<SentencePieceModel> = {
  vocabulary: "unbounded",
  schema: (z) =>
    z.object({
      isBpe: z.boolean(),
      pieces: z.array(z.tuple([z.string(), z.number()])),
      symbols: z.array(z.string()),
    }),

  load({ isBpe, pieces, symbols }, spelling): Segmenter {
    const scores = new Map([...pieces, ...symbols.map((symbol) => [symbol, -0.1] as const)]);
    const longest = [...scores.keys()].reduce((most, piece) => Math.max(most, piece.length), 1);
    const unknownScore = pieces.reduce((least, [, score]) => Math.min(least, score), 0) - UNKNOWN_PENALTY;

    const byMerging = (letters: string[]): string[] => {
      for (let at = 0; at < letters.length; at++) {
        const symbol = symbols.find((symbol) => letters.slice(at, at + symbol.length).join("") === symbol);
        if (symbol) letters.splice(at, symbol.length, symbol);
      }
      return mergeByRank(letters, (left, right) =>
        scores.has(left + right) && !symbols.includes(left) && !symbols.includes(right)
          ? -scores.get(left + right)!
          : undefined,
      );
    };
    const byViterbi = (letters: string[]): string[] => {
      const best = [{ score: 0, start: 0, piece: "" }];
      for (let start = 0; start < letters.length; start++) {
        for (
          let end = start + 1, piece = "";
          end <= letters.length && (piece.length < longest || end === start + 1);
          end++
        ) {
          piece += letters[end - 1];
          const score = Math.fround(
            best[start].score + (scores.get(piece) ?? (end === start + 1 ? unknownScore : -Infinity)),
          );
          if (score > (best[end]?.score ?? -Infinity)) best[end] = { score, start, piece };
        }
      }
      const path: string[] = [];
      for (let end = letters.length; end > 0; end = best[end].start) path.push(best[end].piece);
      return path.reverse();
    };
    const splitAsWritten = (word: string): string[] => {
      const morphs: string[] = [];
      // A run of unknown letters is one piece.
      (isBpe ? byMerging : byViterbi)([WORD_START, ...spelling.letters(word)]).forEach((piece, at, all) =>
        morphs.push(at > 0 && !scores.has(piece) && !scores.has(all[at - 1]) ? morphs.pop() + piece : piece),
      );
      morphs[0] = morphs[0].slice(WORD_START.length);
      return morphs;
    };
    return { splitAsWritten, split: (word) => splitAsWritten(word).filter(Boolean) };
  },
};
