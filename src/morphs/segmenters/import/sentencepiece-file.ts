/** Reads SentencePiece's model file. */
import { PbfReader } from "pbf";
import type { Place } from "../../../base/diagnostics.js";
import { inputError } from "../../../base/errors.js";
import { isCharacterTable } from "../../../text/normalize/character-map.js";
import type { Profile } from "../../../text/normalize/profile.js";
import {
  MODEL,
  MODEL_TYPE,
  NORMALIZER,
  PIECE,
  PIECE_TYPE,
  type Piece,
  TRAINER,
} from "../sentencepiece-format.js";
import { type SentencePieceModel, WORD_START, spansWords } from "./sentencepiece.js";

const WIRE_TYPE = { varint: 0, bytes: 2, float: 5 };

interface ModelFile {
  pieces: Piece[];
  trainer: Message;
  normalizer: Message;
}

/** Returns the model, and what its normalization adds to a verbatim profile. */
export function modelOfProto(bytes: Buffer, place: Place): [SentencePieceModel, Partial<Profile>] {
  const file = parseWhole(bytes, place);
  const unsupported = unsupportedOption(file);
  if (unsupported) {
    const [option, effect] = unsupported;
    throw inputError(
      "unsupported",
      `this SentencePiece model has ${option}, so ${effect}`,
      'Train it without that, or segment with spm_encode and give the pieces to "morphlm estimate"',
      place,
    );
  }
  const { pieces, trainer, normalizer } = file;
  const ofType = (type: number): Piece[] => pieces.filter((piece) => piece.type === type);
  const symbols = ofType(PIECE_TYPE.userDefined).map(({ text }) => text);
  const [rule, table] = [normalizer.bytes(NORMALIZER.name).toString(), normalizer.bytes(NORMALIZER.table)];
  return [
    {
      // A model of characters is one of merges that has none.
      isBpe: trainer.number(TRAINER.modelType, MODEL_TYPE.unigram) !== MODEL_TYPE.unigram,
      pieces: ofType(PIECE_TYPE.normal).map(({ text, score }) => [text, score]),
      symbols,
      revision: 2,
      byteFallback: trainer.number(TRAINER.byteFallback, 0) !== 0,
      vocabulary: pieces.map(({ text }) => text),
      unknownId: pieces.findIndex(({ type }) => type === PIECE_TYPE.unknown),
    },
    {
      casing: rule.endsWith("_cf") ? "lower" : "keep",
      ...(table.length > 0 && {
        version: 2,
        characterMap: { table: table.toString("base64"), kept: symbols },
      }),
    },
  ];
}

/** Every piece by its id, also of a model that we could not split by. */
export function piecesOfProto(bytes: Buffer, place: Place): string[] {
  return parseWhole(bytes, place).pieces.map(({ text }) => text);
}

function parseWhole(bytes: Buffer, place: Place): ModelFile {
  const file = parse(bytes);
  if (file) return file;
  throw inputError(
    "damaged-file",
    "this SentencePiece model is cut off or damaged",
    "Get a whole copy",
    place,
  );
}

/** Our segmenters see one word at a time, marked at its start. */
function unsupportedOption({
  pieces,
  trainer,
  normalizer,
}: ModelFile): [option: string, effect: string] | undefined {
  const modelType = trainer.number(TRAINER.modelType, MODEL_TYPE.unigram);
  const hasSpanning = (wanted: number): boolean =>
    pieces.some(({ text, type }) => type === wanted && spansWords(text));
  if (modelType === MODEL_TYPE.word) return ["--model_type=word", "it splits nothing"];
  if (trainer.number(TRAINER.whitespaceAsSuffix, 0))
    return ["--treat_whitespace_as_suffix=true", "it marks the ends of words"];
  if (!normalizer.number(NORMALIZER.addsDummyPrefix, 1))
    return ["--add_dummy_prefix=false", "it splits the first word of a line unlike the others"];
  if (!normalizer.number(NORMALIZER.escapesWhitespaces, 1))
    return ["escape_whitespaces=false", `its pieces hold spaces in place of ${WORD_START}`];
  if (hasSpanning(PIECE_TYPE.normal)) return ["--split_by_whitespace=false", "its pieces span words"];
  if (hasSpanning(PIECE_TYPE.userDefined))
    return [`${WORD_START} inside its --user_defined_symbols`, "its pieces span words"];
  if (modelType === MODEL_TYPE.bpe && pieces.some(({ type }) => type === PIECE_TYPE.unused))
    return ["unused pieces, as from --vocabulary", "it undoes some of its merges"];
  return undefined;
}

/** Undefined for a damaged file. A whole one has its settings after the pieces, so a cut between two pieces shows too. */
function parse(bytes: Buffer): ModelFile | undefined {
  try {
    const model = new Message(bytes);
    const pieces = model.all(MODEL.piece).map((field): Piece => {
      const piece = new Message(field as Buffer);
      return {
        text: piece.bytes(PIECE.text).toString(),
        score: piece.number(PIECE.score, 0),
        type: piece.number(PIECE.type, PIECE_TYPE.normal),
      };
    });
    const [trainer, normalizer] = [MODEL.trainer, MODEL.normalizer].map(
      (tag) => new Message(model.bytes(tag)),
    );
    const table = normalizer.bytes(NORMALIZER.table);
    const isWhole =
      model.all(MODEL.normalizer).length > 0 &&
      Object.values(MODEL_TYPE).includes(trainer.number(TRAINER.modelType, MODEL_TYPE.unigram)) &&
      pieces.some(({ type }) => type === PIECE_TYPE.unknown) &&
      pieces.every(({ text, score }) => text !== "" && Number.isFinite(score)) &&
      (table.length === 0 || isCharacterTable(table.toString("base64")));
    return isWhole ? { pieces, trainer, normalizer } : undefined;
  } catch {
    return undefined;
  }
}

/** The fields of one protocol buffer message. No length in it can lead outside its own bytes. */
class Message {
  private readonly fields = new Map<number, (number | Buffer)[]>();

  constructor(bytes: Buffer) {
    const reader = new PbfReader(bytes);
    while (reader.pos < bytes.length) {
      const key = reader.readVarint();
      const values = this.fields.get(key >>> 3) ?? [];
      this.fields.set(key >>> 3, values);
      if ((key & 7) === WIRE_TYPE.varint) values.push(reader.readVarint());
      else if ((key & 7) === WIRE_TYPE.float) values.push(reader.readFloat());
      else if ((key & 7) === WIRE_TYPE.bytes) values.push(reader.readBytes() as Buffer);
      else reader.skip(key);
    }
    if (reader.pos !== bytes.length) throw new RangeError("past the end");
  }

  all(tag: number): (number | Buffer)[] {
    return this.fields.get(tag) ?? [];
  }

  number(tag: number, otherwise: number): number {
    return this.all(tag).findLast((value) => typeof value === "number") ?? otherwise;
  }

  bytes(tag: number): Buffer {
    return this.all(tag).findLast((value) => typeof value !== "number") ?? Buffer.alloc(0);
  }
}
