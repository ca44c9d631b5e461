/** The normalizers of a Hugging Face tokenizer that need no table, by their names there. */
export const FOLDINGS = {
  NFC: (text: string) => text.normalize("NFC"),
  NFD: (text: string) => text.normalize("NFD"),
  NFKC: (text: string) => text.normalize("NFKC"),
  NFKD: (text: string) => text.normalize("NFKD"),
  // Letter by letter, so a last sigma is like any other.
  Lowercase: (text: string) => text.replaceAll("Σ", "σ").toLowerCase(),
  StripAccents: (text: string) => text.replace(/\p{M}/gu, ""),
  Nmt: (text: string) =>
    // eslint-disable-next-line no-control-regex
    text.replace(/[\x01-\x08\x0e-\x1b\x7f\x8f\x9f]/g, "").replace(/[\u200b-\u200f▁\ufffd]/g, " "),
};
export type Folding = keyof typeof FOLDINGS;
export const FOLDING_NAMES = Object.keys(FOLDINGS) as Folding[];
