import { z } from "zod";
import { inputError } from "../../base/errors.js";
import { checkVersion, formatJson, validate } from "../../base/json.js";
import { type Profile, profileSchema } from "../../text/normalize/profile.js";
import { isPattern } from "../../text/symbols.js";
import type { InventoryRow } from "./inventory.js";
import type { LabelRow } from "./labels.js";
import { STORED_METHODS, type StoredMethod, loadMethod } from "./methods/index.js";
import { ANYWHERE } from "./places.js";
import type { Protection } from "./protection.js";
import { morphRowsSchema } from "./segmenter.js";

export const SEGMENTER_FORMAT = "morphlm-segmenter";
/** Versions 2 and 3 are version 1 with a profile of up to that version. */
const FORMAT_VERSION = 3;

/** The content of a segmenter file. See docs/formats.md. */
export interface SegmenterModel {
  method: StoredMethod;
  profile: Profile;
  /** The method's own data. */
  model: unknown;
  inventory?: InventoryRow[];
  /** In place of an inventory: with `▁` for a marker, its tokens and units are exactly the pieces of its method. */
  ownPieces?: true;
  protection?: Protection;
  /** For the words that have a tagged pronunciation: that of each morph. */
  variants?: [word: string, variants: number[]][];
  labels?: LabelRow[];
}

const RETRAIN = "The file is damaged: train the segmenter again";

const fileSchema = z.object({
  method: z.enum(STORED_METHODS),
  profile: profileSchema,
  model: z.unknown(),
  ownPieces: z.literal(true).optional(),
  protection: z
    .object({
      words: z.array(z.string()),
      patterns: z.array(z.string().refine(isPattern)),
      stems: z.array(z.string()),
    })
    .optional(),
  variants: z.array(z.tuple([z.string(), z.array(z.int().positive())])).optional(),
  labels: z.array(z.tuple([z.string(), z.string().regex(/^[\S ]*$/), z.number().positive()])).optional(),
  inventory: morphRowsSchema<InventoryRow>(
    z,
    2,
    (count, places) => count >= 0 && places === (places & ANYWHERE),
  ).optional(),
});

export function formatSegmenterModel({ method, profile, ...rest }: SegmenterModel): string {
  return `${formatJson({ format: SEGMENTER_FORMAT, version: FORMAT_VERSION, method, profile, ...rest })}\n`;
}

/** `content` is the JSON of a segmenter file. */
export async function parseSegmenterModel(content: unknown, file: string): Promise<SegmenterModel> {
  if ((content as { format?: unknown } | null)?.format !== SEGMENTER_FORMAT)
    throw inputError(
      "wrong-kind",
      "this is not a segmenter",
      'Give a file from "morphlm train", or a build folder',
      { file },
    );
  checkVersion(content, FORMAT_VERSION, file);
  const stored = validate(fileSchema, content, file, RETRAIN);
  return {
    ...stored,
    model: validate((await loadMethod(stored.method)).schema(z), stored.model, file, RETRAIN),
  };
}
