export const TEXT_FORMATS = [
  "text",
  "kaldi",
  "jsonl",
  "tsv",
  "csv",
  "parquet",
  "conllu",
  "wikiextractor",
] as const;
export type TextFormat = (typeof TEXT_FORMATS)[number];

/** For a file whose content does not tell. */
export function formatOfName(file: string): TextFormat {
  const ending = /\.(jsonl|ndjson|tsv|csv|conllu)(\.(gz|bz2|xz|zstd?))?$/i.exec(file)?.[1].toLowerCase();
  return ending === "ndjson" ? "jsonl" : ((ending as TextFormat | undefined) ?? "text");
}
