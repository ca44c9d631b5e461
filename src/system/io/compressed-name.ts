/** A file's name as it was before the file was compressed. */
export function withoutCompression(name: string): string {
  return name.replace(/\.(gz|bz2|xz|zstd?)$/i, "");
}
