/** The tagger's file. See docs/tagger.md. */
import { endianness } from "node:os";
import { z } from "zod";
import { inputError } from "../../base/errors.js";
import { checkVersion, formatJson, isTable, validate } from "../../base/json.js";
import { digestOf } from "../../system/io/checksum.js";
import { readJson } from "../../system/io/json.js";
import { type Sink, writeOutput } from "../../system/io/output.js";
import { type Source, singleInput } from "../../system/io/source.js";
import { type Profile, profileSchema } from "../../text/normalize/profile.js";
import { LabelDictionary, type WordFormEntry } from "./dictionary.js";
import { HashTable } from "./hash-table.js";
import { LabelSet } from "./labels.js";
import { lemmaWidth } from "./lemmatizer.js";
import type { TaggerModel } from "./tagger.js";
import { FeatureWeights, MARKS } from "./weights.js";

const FORMAT = "morphlm-tagger";
/** Weights mean nothing without the features and the numbering that made them, so a change to those needs a new version. */
const FORMAT_VERSION = 1;
const RETRAIN = "The file is damaged: train the tagger again";

interface StoredTagger extends TaggerModel {
  /** Present if it was trained on normalized text. */
  profile?: Profile;
  /** Whether it was trained with an analyzer's candidates. */
  hasAnalyzer: boolean;
}

const weightsSchema = z.object({
  marks: z.array(z.int()).length(MARKS),
  /** A packed table as 32-bit little-endian numbers, in base64. */
  table: z.string(),
});
type StoredWeights = z.infer<typeof weightsSchema>;

const fileSchema = z.object({
  order: z.literal([1, 2]),
  subLabels: z.boolean(),
  hasAnalyzer: z.boolean(),
  profile: profileSchema.optional(),
  labels: z.array(z.string()).min(1),
  // The checksum vouches for the entries, which would take longer to check than to read.
  words: z.custom<WordFormEntry[]>(Array.isArray, "expected a list"),
  labelWeights: weightsSchema,
  lemmaWeights: weightsSchema,
});

export function writeTagger(sink: Sink, tagger: StoredTagger, signal?: AbortSignal): Promise<void> {
  const { order, hasAnalyzer, profile, dictionary } = tagger;
  const content = {
    order,
    subLabels: dictionary.labels.hasSubLabels,
    hasAnalyzer,
    profile,
    labels: dictionary.labels.names,
    words: dictionary.entries,
    labelWeights: packed(tagger.labelWeights),
    lemmaWeights: packed(tagger.lemmaWeights),
  };
  const head = { format: FORMAT, version: FORMAT_VERSION, sha256: digestOf(content) };
  return writeOutput(sink, [formatJson({ ...head, ...content }), "\n"], signal);
}

export async function readTagger(source: Source): Promise<StoredTagger> {
  const input = await singleInput(source);
  const file = input.name;
  const json = await readJson(input, 'a whole file from "morphlm train-tagger"');
  const { format, version, sha256, ...content } = isTable(json) ? json : ({} as Record<string, unknown>);
  if (format !== FORMAT)
    throw inputError("wrong-kind", "this is not a tagger", 'Give a file from "morphlm train-tagger"', {
      file,
    });
  checkVersion(json, FORMAT_VERSION, file);
  if (version !== FORMAT_VERSION || sha256 !== digestOf(content))
    throw inputError("damaged-file", "the content does not match its checksum", RETRAIN, { file });

  const { order, hasAnalyzer, profile, ...stored } = validate(fileSchema, content, file, RETRAIN);
  const labels = new LabelSet(stored.labels, stored.subLabels);
  const dictionary = new LabelDictionary(stored.words, labels);
  return {
    order,
    hasAnalyzer,
    profile,
    dictionary,
    labelWeights: unpacked(stored.labelWeights, labels.width),
    lemmaWeights: unpacked(stored.lemmaWeights, lemmaWidth(dictionary)),
  };
}

function packed({ marks, table }: FeatureWeights): StoredWeights {
  return { marks: [...marks], table: littleEndian(Buffer.from(table.pack().buffer)).toString("base64") };
}

function unpacked({ marks, table }: StoredWeights, width: number): FeatureWeights {
  const { buffer } = new Uint8Array(littleEndian(Buffer.from(table, "base64")));
  return new FeatureWeights(width, HashTable.unpack(new Int32Array(buffer)), Int32Array.from(marks));
}

function littleEndian(bytes: Buffer): Buffer {
  return endianness() === "LE" ? bytes : bytes.swap32();
}
