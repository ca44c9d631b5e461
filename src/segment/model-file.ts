import { z } from "zod";
import { inputError } from "../io/errors.js";
import { checkVersion, formatJson, readJson, validate } from "../io/json.js";
import { type Sink, writeOutput } from "../io/output.js";
import { type Profile, profileSchema } from "../text/profile.js";
import type { InventoryRow } from "./inventory.js";
import { METHOD_NAMES, type MethodName, loadMethod } from "./methods.js";
import { ANYWHERE } from "./places.js";
import { morphRowsSchema } from "./segmenter.js";

const FORMAT = "morphlm-segmenter";
const FORMAT_VERSION = 1;

/** The content of a segmenter file. See docs/formats.md. */
export interface SegmenterModel {
  method: MethodName;
  profile: Profile;
  /** The method's own data. */
  model: unknown;
  inventory?: InventoryRow[];
  /** For the words that have a tagged pronunciation: that of each morph. */
  variants?: [word: string, variants: number[]][];
}

const RETRAIN = "The file is damaged: train the segmenter again";

const fileSchema = z.object({
  version: z.literal(FORMAT_VERSION),
  method: z.enum(METHOD_NAMES),
  profile: profileSchema,
  model: z.unknown(),
  variants: z.array(z.tuple([z.string(), z.array(z.int().positive())])).optional(),
  inventory: morphRowsSchema<InventoryRow>(
    z,
    2,
    (count, places) => count >= 0 && places === (places & ANYWHERE),
  ).optional(),
});

export function writeSegmenterModel(
  sink: Sink,
  { method, profile, model, inventory, variants }: SegmenterModel,
): Promise<void> {
  return writeOutput(sink, [
    formatJson({ format: FORMAT, version: FORMAT_VERSION, method, profile, model, inventory, variants }),
    "\n",
  ]);
}

export async function readSegmenterModel(file: string): Promise<SegmenterModel> {
  const content = await readJson(file, "a segmenter or a build folder");
  if ((content as { format?: unknown } | null)?.format !== FORMAT) {
    throw inputError("this is not a segmenter", 'Give a file from "morphlm train", or a build folder', {
      file,
    });
  }
  checkVersion(content, FORMAT_VERSION, file);
  const { method, profile, model, inventory, variants } = validate(fileSchema, content, file, RETRAIN);
  return {
    method,
    profile,
    model: validate((await loadMethod(method)).schema(z), model, file, RETRAIN),
    inventory,
    variants,
  };
}
