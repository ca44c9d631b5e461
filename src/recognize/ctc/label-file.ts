/** Finds a CTC model's labels on disk, with what the files beside them tell. */
import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { inputError, quote } from "../../base/errors.js";
import { isTable } from "../../base/json.js";
import { isProtoOfPieces, readBytes } from "../../morphs/segmenters/import/bytes.js";
import { readJson } from "../../system/io/json.js";
import { readAllLines } from "../../system/io/lines.js";
import { isFolder, singleInput } from "../../system/io/source.js";
import type { ListOptions } from "../../text/tables/rows.js";
import { LABEL_KINDS, type LabelList, addedAfter, addedTokensOf, parseLabels } from "./label-list.js";
import { isBlank } from "./labels.js";

type Options = ListOptions & { language?: string };

/** What to look for in a folder, in this order. SpeechBrain calls its SentencePiece model `tokenizer.ckpt`. */
const NAMES = [
  /^vocab\.json$/,
  /^tokenizer\.json$/,
  /^tokens\.txt$/,
  /^label_encoder\.txt$/,
  /^dict\.ltr\.txt$/,
  /^[^.].*\.model$|^tokenizer\.ckpt$/,
  /^[^.].*\.vocab$/,
];

/** `language` picks from a vocabulary that has several. */
export async function readLabels(path: string, options: Options): Promise<LabelList> {
  const file = (await isFolder(path)) ? await fileIn(path) : path;
  const list = await listIn(file, options);
  const added = list.added.length > 0 ? list.added : await addedBeside(list);
  return withConfig({ ...list, added }, await configBeside(file, "config.json"));
}

async function fileIn(folder: string): Promise<string> {
  const names = (await readdir(folder)).sort();
  const found = NAMES.map((kind) => names.filter((name) => kind.test(name))).find(({ length }) => length > 0);
  if (!found)
    throw inputError("wrong-kind", "the folder has no file of labels", LABEL_KINDS, { file: folder });
  if (found.length === 1) return join(folder, found[0]);
  throw inputError(
    "wrong-kind",
    `the folder has several tokenizers: ${found.map(quote).join(", ")}`,
    "Name the acoustic model's own",
    { file: folder },
  );
}

async function listIn(file: string, options: Options): Promise<LabelList> {
  const input = await singleInput(file);
  const bytes = await readBytes(input, "labels");
  if (isProtoOfPieces(bytes)) {
    const { piecesOfProto } = await import("../../morphs/segmenters/import/sentencepiece-file.js");
    return { name: file, labels: piecesOfProto(bytes, { file }), added: [] };
  }
  const lines = await readAllLines({ name: input.name, open: () => Readable.from([bytes]) }, options);
  return parseLabels(lines, file, options.language);
}

async function addedBeside({ name, labels }: LabelList): Promise<string[]> {
  const added = addedAfter(labels, Object.entries(await tableBeside(name, "added_tokens.json")));
  return added.length > 0
    ? added
    : addedAfter(labels, addedTokensOf(await configBeside(name, "tokenizer_config.json")));
}

/**
 * A Hugging Face model need not have columns for the tokens that its tokenizer adds. Its padding is its blank,
 * unless it names another.
 */
function withConfig(list: LabelList, config: Record<string, unknown>): LabelList {
  const { vocab_size: size, blank_token_id: blankId = config.pad_token_id } = config;
  const all = [...list.labels, ...list.added];
  // The config of a model for several languages counts the labels of only one.
  if (typeof size !== "number" || size < list.labels.length || size > all.length + 1) return list;
  const named = typeof blankId === "number" ? all[blankId] : undefined;
  // A config that was left at its default may point to any label.
  const isSure = named !== undefined && isBlank(named, all) && size <= all.length;
  return { ...list, blank: list.blank ?? (isSure ? named : undefined), width: size };
}

/** One that is no JSON tells nothing: it may be another program's, or hold Python's `Infinity`. */
function configBeside(file: string, name: string): Promise<Record<string, unknown>> {
  return tableBeside(file, name).catch(() => ({}));
}

async function tableBeside(file: string, name: string): Promise<Record<string, unknown>> {
  const path = join(dirname(file), name);
  const value = existsSync(path) ? await readJson(path, `a model's ${name}`) : undefined;
  return isTable(value) ? value : {};
}
