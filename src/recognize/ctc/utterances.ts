/** Lists the arrays to decode, each under its utterance's id. */
import { basename } from "node:path";
import { Readable } from "node:stream";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { withoutCompression } from "../../system/io/compressed-name.js";
import { type Input, type Source, isFolder, listInputs } from "../../system/io/source.js";

const ARRAY_ENDING = /\.npy$/i;

export function isArrayFile(name: string): boolean {
  return ARRAY_ENDING.test(withoutCompression(name));
}

/** A folder stands for its `.npy` files, in name order. */
export async function listUtterances(
  sources: Source[],
  { onNote, signal }: Control,
): Promise<Map<string, Input>> {
  const utterances = new Map<string, Input>();
  for (const source of sources) {
    let inputs = await listInputs(source);
    if (await isFolder(source)) {
      const unread = inputs.find(({ name }) => /\.(npz|pth?|pkl|safetensors|ark)$/.test(name));
      inputs = inputs.filter(({ name }) => isArrayFile(name));
      if (inputs.length === 0)
        throw inputError(
          "empty-input",
          "the folder holds no .npy files",
          "Save each utterance with numpy.save",
          {
            file: source as string,
          },
        );
      if (unread)
        onNote?.(
          note(
            "files-skipped",
            `Only .npy files are decoded, and not ${unread.name}`,
            "Save arrays with numpy.save",
            { file: unread.name },
          ),
        );
    }
    for (const input of inputs) {
      const id =
        typeof source === "string" && source !== "-"
          ? withoutCompression(basename(input.name)).replace(ARRAY_ENDING, "").normalize("NFC")
          : "input";
      const place = { file: input.name };
      if (!/^\S+$/.test(id) || id.includes("|||"))
        throw inputError(
          "invalid-argument",
          `${quote(id)} cannot be an utterance's id`,
          "Rename the file, without spaces",
          place,
        );
      if (utterances.has(id))
        throw inputError(
          "duplicate-entry",
          `the id ${quote(id)} is also that of ${utterances.get(id)!.name}`,
          "Rename one of them",
          place,
        );
      utterances.set(id, input.size === undefined ? await heldInMemory(input, signal) : input);
    }
  }
  return utterances;
}

/** A pipe can be read only once. */
async function heldInMemory(input: Input, signal?: AbortSignal): Promise<Input> {
  const chunks: Buffer[] = [];
  for await (const chunk of input.open(signal)) chunks.push(chunk);
  return { name: input.name, open: () => Readable.from(chunks) };
}
