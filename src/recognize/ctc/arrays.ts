/** Lists the arrays to decode, with the ids of their utterances. */
import { basename } from "node:path";
import { Readable } from "node:stream";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote, usageError } from "../../base/errors.js";
import { range } from "../../base/math/arrays.js";
import { listZip, readZipMember, type ZipMember } from "../../system/io/archives/zip.js";
import { withoutCompression } from "../../system/io/compressed-name.js";
import { headOf } from "../../system/io/same-file.js";
import { type Input, isFolder, listInputs, singleInput, type Source } from "../../system/io/source.js";
import { mapInOrder } from "../../system/threads/ordered-map.js";
import { withArray } from "./npy.js";
import { type BatchShape, batchShapeOf } from "./tensor.js";

/** An array of one utterance, or of a padded batch. */
export interface StoredArray {
  file: Input;
  /** Where it lies in an `.npz` file. */
  member?: ZipMember;
  shape: BatchShape;
  /** By utterance. */
  ids: string[];
  lengths?: number[];
}

interface Options extends Control {
  /** The array of a batch's lengths. */
  lengths?: string;
}

const [NPY, NPZ] = [/\.npy$/i, /\.npz$/i];
const LENGTHS = /(^|_)(lengths?|lens)\.npy$/;
/** These keys of an `.npz` file say what an array is, and not which utterance. */
const GENERIC_KEY = /^(arr_0|(ctc_)?(logits?|(log_?)?probs?|emissions?|scores|outputs?)|data|x)$/;
const FILES_AT_ONCE = 8;
const MOST_ROWS = 1_000_000;

export function isArrayFile(name: string): boolean {
  return NPY.test(withoutCompression(name)) || NPZ.test(name);
}

export function inputOf({ file, member }: Pick<StoredArray, "file" | "member">): Input {
  if (!member) return file;
  return { name: `${file.name} (${member.name})`, open: () => readZipMember(file.path!, member) };
}

/** A folder stands for its `.npy` files in name order, or if it has none, for its `.npz` files. */
export async function listArrays(sources: Source[], options: Options): Promise<StoredArray[]> {
  const { signal } = options;
  const files: [Input, id: string][] = [];
  for (const source of sources)
    for (const input of (await isFolder(source))
      ? await filesIn(source, options)
      : await listInputs(source)) {
      const name = withoutCompression(basename(input.name)).replace(/\.np[yz]$/i, "");
      const id = typeof source === "string" && source !== "-" ? name : "input";
      files.push([input.size === undefined ? await heldInMemory(input, signal) : input, id]);
    }
  if (files.length === 0)
    throw usageError("no-input", "no input was given", "Name .npy files, or a folder of them");
  if (options.lengths !== undefined && (files.length > 1 || NPZ.test(files[0][0].name)))
    throw usageError(
      "conflicting-options",
      "'lengths' goes with one .npy file",
      'Save each batch and its lengths together, as "numpy.savez(path, logits=logits, lengths=lengths)"',
    );
  const lengths =
    options.lengths === undefined
      ? undefined
      : await readLengths(await singleInput(options.lengths), options);

  const arrays: StoredArray[] = [];
  const list = async ([file, id]: [Input, string]): Promise<StoredArray[]> =>
    NPZ.test(file.path ?? "")
      ? arraysInNpz(file, id, options)
      : [await describe({ file, lengths }, id, options)];
  for await (const found of mapInOrder(files, list, { concurrency: FILES_AT_ONCE, signal }))
    for (const array of found) arrays.push(array);
  checkIds(arrays);
  const padded = arrays.find(({ ids, lengths }) => ids.length > 1 && !lengths);
  if (padded)
    options.onNote?.(
      note(
        "default-used",
        `${inputOf(padded).name} is a batch without lengths, so its padding is decoded too, unless that is all 0 or all -100`,
        "Give 'lengths'",
        { file: padded.file.name },
      ),
    );
  return arrays;
}

async function filesIn(folder: Source, { onNote }: Control): Promise<Input[]> {
  const all = await listInputs(folder);
  const plain = all.filter(({ name }) => NPY.test(withoutCompression(name)));
  const taken = plain.length > 0 ? plain : all.filter(({ name }) => NPZ.test(name));
  const remedy = "Save each utterance with numpy.save";
  if (taken.length === 0)
    throw inputError("empty-input", "the folder holds no .npy or .npz files", remedy, {
      file: folder as string,
    });
  const kinds = plain.length > 0 ? /\.(npz|pth?|pkl|safetensors|ark)$/ : /\.(pth?|pkl|safetensors|ark)$/;
  const unread = all.find(({ name }) => kinds.test(name))?.name;
  if (unread)
    onNote?.(
      note(
        "files-skipped",
        `Only the ${plain.length > 0 ? ".npy" : ".npz"} files are decoded, and not ${unread}`,
        remedy,
        {
          file: unread,
        },
      ),
    );
  return taken;
}

async function arraysInNpz(file: Input, id: string, control: Control): Promise<StoredArray[]> {
  const members = (await listZip(file.path!)).filter(({ name }) => NPY.test(name));
  const counts = members.find(({ name }) => LENGTHS.test(name));
  const others = members.filter((member) => member !== counts);
  if (others.length === 0 || (counts && others.length > 1))
    throw inputError(
      "wrong-kind",
      others.length > 0
        ? `there are lengths, and ${others.length} other arrays`
        : "the archive holds no scores",
      "Save an array for each utterance, or one batch and its lengths, with numpy.savez",
      { file: file.name },
    );
  const lengths = counts && (await readLengths(inputOf({ file, member: counts }), control));
  const arrays: StoredArray[] = [];
  for (const member of others) {
    const key = member.name.replace(NPY, "");
    const isUnnamed = others.length === 1 && (lengths !== undefined || GENERIC_KEY.test(key));
    arrays.push(await describe({ file, member, lengths }, isUnnamed ? id : key, control));
  }
  return arrays;
}

function readLengths(input: Input, { signal }: Control): Promise<number[]> {
  return withArray(input, (array) => array.lengths(), signal);
}

/** The utterances of a batch are numbered from 0. */
function describe(
  place: Omit<StoredArray, "shape" | "ids">,
  id: string,
  { signal }: Control,
): Promise<StoredArray> {
  const input = headerOnly(inputOf(place));
  return withArray(
    input,
    (array) => {
      array.expectFloats();
      const shape = batchShapeOf(array.header.shape, place.lengths, input.name);
      if (array.header.isByColumn && (shape[0] > 1 || place.lengths))
        throw inputError(
          "unsupported",
          "the batch is in Fortran's order",
          "Save numpy.ascontiguousarray of it",
          {
            file: input.name,
          },
        );
      // A header alone could promise more utterances than memory holds.
      if (shape[0] > MOST_ROWS)
        throw inputError("over-limit", `the batch has over ${MOST_ROWS} utterances`, "Save it in parts", {
          file: input.name,
        });
      const name = id.normalize("NFC");
      return {
        ...place,
        shape,
        ids: shape[0] === 1 ? [name] : range(shape[0]).map((row) => `${name}-${row}`),
      };
    },
    signal,
  );
}

/** The header of a plain file lies in its first bytes, which are far quicker to read than a stream is to open. */
function headerOnly(input: Input): Input {
  const head = input.path === undefined ? undefined : headOf(input.path);
  if (!head || !/^\x93NUMPY[^]*} *\n/.test(head.toString("latin1", 0, 256))) return input;
  return {
    name: input.name,
    async *open() {
      yield head;
    },
  };
}

function checkIds(arrays: StoredArray[]): void {
  const owners = new Map<string, string>();
  for (const array of arrays) {
    const file = inputOf(array).name;
    for (const id of array.ids) {
      if (!/^\S+$/.test(id) || id.includes("|||"))
        throw inputError(
          "invalid-argument",
          `${quote(id)} cannot be an utterance's id`,
          "Rename it, without spaces",
          {
            file,
          },
        );
      if (owners.has(id))
        throw inputError(
          "duplicate-entry",
          `the id ${quote(id)} is also that of ${owners.get(id)}`,
          "Rename one of them",
          {
            file,
          },
        );
      owners.set(id, file);
    }
  }
}

/** A pipe can be read only once. */
async function heldInMemory(input: Input, signal?: AbortSignal): Promise<Input> {
  const chunks: Buffer[] = [];
  for await (const chunk of input.open(signal)) chunks.push(chunk);
  return { name: input.name, open: () => Readable.from(chunks) };
}
