import { utf8Of } from "../../../base/bytes.js";
import { isBytePiece } from "../../markers/byte-pieces.js";
import { MorphTrie } from "../morph-trie.js";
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
  /** Every piece by its id, the special ones too, and the id of the unknown piece. */
  vocabulary?: string[];
  unknownId?: number;
  /** Hugging Face's BPE ranks pairs, as `left right`, and not the pieces that they make. */
  merges?: string[];
  /** Its Unigram adds scores in double precision, which decides ties. */
  sumsInDoubles?: boolean;
  /** It may also keep unknown letters `apart`, or have them `dropped`. */
  unknownLetters?: "apart" | "dropped";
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
      vocabulary: z.array(z.string()).optional(),
      unknownId: z.int().nonnegative().optional(),
      merges: z.array(z.string()).optional(),
      sumsInDoubles: z.boolean().optional(),
      unknownLetters: z.enum(["apart", "dropped"]).optional(),
    }),

  piecesOf({ vocabulary: texts, unknownId, pieces, symbols }) {
    if (!texts) return undefined;
    const written = new Set([...pieces.map(([piece]) => piece), ...symbols]);
    const last = texts.findLastIndex(
      (text, id) => id === unknownId || written.has(text) || isBytePiece(text),
    );
    return { texts, unknownId, specialFrom: last + 1 };
  },

  load(model, spelling): Segmenter {
    const scores = new Map([...model.pieces, ...model.symbols.map((text) => [text, SYMBOL_SCORE] as const)]);
    const encode = (model.isBpe ? byMerging : byViterbi)(model, scores);
    const lettersOf = (word: string): string[] => [WORD_START, ...spelling.letters(word)];
    const unmarked = ([first, ...rest]: string[]): string[] => [first.slice(WORD_START.length), ...rest];
    const joined = (pieces: string[]): string[] =>
      unmarked(model.byteFallback || model.unknownLetters ? pieces : joinUnknown(pieces, scores));
    const written = (pieces: string[]): string[] =>
      model.byteFallback
        ? unmarked(pieces.flatMap((piece, at) => (at === 0 || scores.has(piece) ? piece : bytesOf(piece))))
        : joined(pieces);
    const isKept = (letter: string, at: number): boolean =>
      at === 0 || model.unknownLetters !== "dropped" || scores.has(letter);
    const unknownScore = unknownScoreOf(model);
    const longest = longestOf(scores);
    return {
      split: (word) => joined(encode(lettersOf(word))).filter(Boolean),
      splitAsWritten: (word) => written(encode(lettersOf(word).filter(isKept))),
      ...(!model.isBpe && {
        sample(word, sampler, asWritten): string[] {
          const scoreOf = (piece: string, start: number, end: number): number =>
            scores.get(piece) ?? (end === start + 1 ? unknownScore : -Infinity);
          const pieces = sampler.draw(lettersOf(word), longest, scoreOf);
          return asWritten ? written(pieces) : joined(pieces).filter(Boolean);
        },
      }),
    };
  },
};

/** Our segmenters see one word at a time. */
export function spansWords(piece: string): boolean {
  return /[^▁]▁/.test(piece);
}

type Encoder = (letters: string[]) => string[];

function byMerging({ symbols, revision, merges }: SentencePieceModel, scores: Map<string, number>): Encoder {
  const frozen = new Set(symbols);
  const candidates = revision ? symbols.toSorted((a, b) => b.length - a.length) : symbols;
  const lengthOf = (symbol: string): number => (revision ? [...symbol] : symbol).length;
  const ranks = merges && new Map(merges.map((merge, rank) => [merge, rank] as const).reverse());
  const rankOf = (left: string, right: string): number | undefined =>
    ranks ? ranks.get(`${left} ${right}`) : scores.has(left + right) ? -scores.get(left + right)! : undefined;
  return (letters) => {
    const word = letters.join("");
    const present = candidates.filter((symbol) => word.includes(symbol));
    for (let at = 0; at < letters.length; at++) {
      const symbol = present.find((symbol) => letters.slice(at, at + lengthOf(symbol)).join("") === symbol);
      if (symbol) letters.splice(at, lengthOf(symbol), symbol);
    }
    return mergeByRank(letters, (left, right) =>
      frozen.has(left) || frozen.has(right) ? undefined : rankOf(left, right),
    );
  };
}

function longestOf(scores: Map<string, number>): number {
  return [...scores.keys()].reduce((most, piece) => Math.max(most, piece.length), 1);
}

function unknownScoreOf({ pieces, revision }: SentencePieceModel): number {
  const belowWorst = pieces.reduce((least, [, score]) => Math.min(least, score), 0) - UNKNOWN_PENALTY;
  return revision ? Math.fround(belowWorst) : belowWorst;
}

function byViterbi(model: SentencePieceModel, scores: Map<string, number>): Encoder {
  const { revision, sumsInDoubles } = model;
  const [texts, values, unknownScore] = [[...scores.keys()], [...scores.values()], unknownScoreOf(model)];
  const trie = new MorphTrie(texts);
  return (letters) => {
    // For each place: the best score up to it, and the start and the entry of that path's last piece.
    const [best, starts, entries] = [[0], [0], [0]];
    for (let start = 0; start < letters.length; start++)
      for (let end = start + 1, node = 0; end <= letters.length; end++) {
        const letter = letters[end - 1];
        for (let at = 0; at < letter.length && (at === 0 || node > 0); at++)
          node = trie.child(node, trie.codeOf(letter.charCodeAt(at)));
        const entry = node && trie.entryAt(node);
        if (entry > 0 || end === start + 1) {
          const exact = best[start] + (entry > 0 ? values[entry - 1] : unknownScore);
          const score = sumsInDoubles ? exact : Math.fround(exact);
          while (best.length <= end) best.push(NaN);
          if (!((revision && entry > 0 ? exact : score) <= best[end])) {
            best[end] = score;
            starts[end] = start;
            entries[end] = entry;
          }
        }
        if (node === 0) break;
      }
    const path: string[] = [];
    for (let end = letters.length; end > 0; end = starts[end])
      path.push(entries[end] > 0 ? texts[entries[end] - 1] : letters[end - 1]);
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
  return Array.from(utf8Of(letter), (byte) => `<0x${byte.toString(16).toUpperCase().padStart(2, "0")}>`);
}
