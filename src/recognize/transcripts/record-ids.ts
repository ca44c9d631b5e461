/** The columns that can name the records of a manifest or a table. */
import { isScore } from "./lines.js";

/** The surest first. */
export const ID_FIELDS =
  `audio_filepath audio_path path file_path filepath file_name filename file wav_filename
  utt_id utterance_id segment_id utt id key audio wav`.split(/\s+/);

export interface IdColumn {
  name: string;
  /** One for each record, all different. */
  ids: string[];
}

/** A manifest names a recording by its path, and other files by its bare name. macOS decomposes the accents in both. */
export function bareName(name: string): string {
  return name
    .normalize("NFC")
    .replace(/^.*[/\\]/, "")
    .replace(/\.(wav|flac|mp3|ogg|opus|m4a|sph|webm|npy)(?=@|$)/i, "");
}

/** Empty if the record has none. A manifest cuts one recording into utterances by their offsets. */
export function idOf(fields: Record<string, unknown>, name: string): string {
  const id = ["string", "number"].includes(typeof fields[name]) ? String(fields[name]).trim() : "";
  const offset = Number(fields.offset ?? 0);
  return id && offset ? `${id}@${offset}` : id;
}

/** Those with a usual name come first. Under any other, numbers are measures, unless they open a table without a header. */
export function idColumnsOf(records: Record<string, unknown>[], textFields: string[]): IdColumn[] {
  const first = records[0] ?? {};
  const others = Object.keys(first).filter(
    (name) =>
      ![...ID_FIELDS, ...textFields].includes(name) && (name === "1" || !isScore(String(first[name]).trim())),
  );
  return [...ID_FIELDS, ...others]
    .filter((name) => idOf(first, name))
    .map((name) => ({ name, ids: records.map((fields) => idOf(fields, name)) }))
    .filter(({ ids }) => !ids.includes("") && new Set(ids).size === ids.length);
}
