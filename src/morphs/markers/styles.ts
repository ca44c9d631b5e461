export const WORD_BOUNDARY = "<w>";

/** A mark on one side of a morph. It stands either at the word's `edge` or `inside` the word, never both. */
interface Affix {
  mark: string;
  at: "edge" | "inside";
}

export interface MarkerStyle {
  /** Whether `<w>` stands around every word. */
  boundaryToken?: boolean;
  prefix?: Affix;
  suffix?: Affix;
}

export const MARKERS = ["w", "left", "right", "both", "bpe", "spm", "hash"] as const;
export type Marker = (typeof MARKERS)[number];

/** For a model without marks. Every token is then a word, which is how this style reads unmarked tokens. */
export const UNMARKED: Marker = "right";

export const STYLES: Record<Marker, MarkerStyle> = {
  w: { boundaryToken: true },
  left: { prefix: { mark: "+", at: "inside" } },
  right: { suffix: { mark: "+", at: "inside" } },
  both: { prefix: { mark: "+", at: "inside" }, suffix: { mark: "+", at: "inside" } },
  bpe: { suffix: { mark: "@@", at: "inside" } },
  spm: { prefix: { mark: "▁", at: "edge" } },
  hash: { suffix: { mark: "#", at: "edge" } },
};
