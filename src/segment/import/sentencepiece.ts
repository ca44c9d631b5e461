import type { Method, Segmenter } from "../segmenter.js";
import { mergeByRank } from "./merges.js";

export const WORD_START = "▁";
/** An unknown letter scores this much under the worst piece. */
const UNKNOWN_PENALTY = 10;
const SYMBOL_SCORE = -0.1;
const LARGEST_FLOAT = 3.5e38;

export interface SentencePieceModel {
  isBpe: boolean;
  pieces: [piece: string, score: number][];
  /** The user's own symbols, which always stay whole. */
  symbols: string[];
  /**
   * From 2 on, as in spm_encode, the longest symbol wins, and scores are rounded at the same steps so that
   * ties fall alike. A stored model without it takes the first symbol listed, and rounds before each comparison.
   */
  revision?: 2;
  /** Whether an unknown letter is written as its bytes, such as `<0xE2>`. */
  byteFallback?: boolean;
}

/** SentencePiece's unigram and BPE models (Kudo and Richardson 2018). */
export const sentencepiece: Method<SentencePieceModel> = {
  vocabulary: "unbounded",
  schema: (z) =>
    z.object({
      isBpe: z.boolean(),
      pieces: z.array(z.tuple([z.string(), z.number().min(-LARGEST_FLOAT).max(LARGEST_FLOAT)])),
      symbols: z.array(z.string()),
      revision: z.literal(2).optional(),
      byteFallback: z.boolean().optional(),
    }),

  load(model, spelling): Segmenter {
    const scores = new Map([...model.pieces, ...model.symbols.map((text) => [text, SYMBOL_SCORE] as const)]);
    const encode = (model.isBpe ? byMerging : byViterbi)(model, scores);
    const piecesOf = (word: string): string[] => encode([WORD_START, ...spelling.letters(word)]);
    const unmarked = ([first, ...rest]: string[]): string[] => [first.slice(WORD_START.length), ...rest];
    const morphsOf = (word: string): string[] =>
      unmarked(model.byteFallback ? piecesOf(word) : joinUnknown(piecesOf(word), scores));
    const withBytes = (word: string): string[] =>
      unmarked(
        piecesOf(word).flatMap((piece, at) => (at === 0 || scores.has(piece) ? piece : bytesOf(piece))),
      );
    return {
      split: (word) => morphsOf(word).filter(Boolean),
      splitAsWritten: model.byteFallback ? withBytes : morphsOf,
    };
  },
};

type Encoder = (letters: string[]) => string[];

function byMerging({ symbols, revision }: SentencePieceModel, scores: Map<string, number>): Encoder {
  const frozen = new Set(symbols);
  const candidates = revision ? symbols.toSorted((a, b) => b.length - a.length) : symbols;
  const lengthOf = (symbol: string): number => (revision ? [...symbol] : symbol).length;
  return (letters) => {
    const word = letters.join("");
    const present = candidates.filter((symbol) => word.includes(symbol));
    for (let at = 0; at < letters.length; at++) {
      const symbol = present.find((symbol) => letters.slice(at, at + lengthOf(symbol)).join("") === symbol);
      if (symbol) letters.splice(at, lengthOf(symbol), symbol);
    }
    return mergeByRank(letters, (left, right) =>
      scores.has(left + right) && !frozen.has(left) && !frozen.has(right)
        ? -scores.get(left + right)!
        : undefined,
    );
  };
}

function byViterbi({ pieces, revision }: SentencePieceModel, scores: Map<string, number>): Encoder {
  const longest = [...scores.keys()].reduce((most, piece) => Math.max(most, piece.length), 1);
  const belowWorst = pieces.reduce((least, [, score]) => Math.min(least, score), 0) - UNKNOWN_PENALTY;
  const unknownScore = revision ? Math.fround(belowWorst) : belowWorst;
  return (letters) => {
    const best = [{ score: 0, start: 0, piece: "" }];
    for (let start = 0; start < letters.length; start++) {
      for (
        let end = start + 1, piece = "";
        end <= letters.length && (piece.length < longest || end === start + 1);
        end++
      ) {
        piece += letters[end - 1];
        const own = scores.get(piece);
        if (own === undefined && end > start + 1) continue;
        const exact = best[start].score + (own ?? unknownScore);
        const score = Math.fround(exact);
        if (!best[end] || (revision && own !== undefined ? exact : score) > best[end].score)
          best[end] = { score, start, piece };
      }
    }
    const path: string[] = [];
    for (let end = letters.length; end > 0; end = best[end].start) path.push(best[end].piece);
    return path.reverse();
  };
}

/** A run of unknown letters is one piece. */
function joinUnknown(pieces: string[], known: Map<string, number>): string[] {
  const joined: string[] = [];
  pieces.forEach((piece, at) =>
    joined.push(at > 0 && !known.has(piece) && !known.has(pieces[at - 1]) ? joined.pop() + piece : piece),
  );
  return joined;
}

function bytesOf(letter: string): string[] {
  return Array.from(Buffer.from(letter), (byte) => `<0x${byte.toString(16).toUpperCase().padStart(2, "0")}>`);
}
