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
  /** Whether only other tools write it, so that its tokens have none of our escapes or tags. */
  isForeign?: boolean;
}

export const MARKERS = ["w", "left", "right", "both", "bpe", "spm", "hash"] as const;
export type Marker = (typeof MARKERS)[number];

/** `join` also reads the styles of OpenNMT, of WordPiece, and of BPE with an end-of-word mark. */
export const JOINED_MARKERS = [...MARKERS, "opennmt", "wordpiece", "eow"] as const;
export type JoinedMarker = (typeof JOINED_MARKERS)[number];

/** For a model without marks. Every token is then a word, which is how this style reads unmarked tokens. */
export const UNMARKED: Marker = "right";

export const STYLES: Record<JoinedMarker, MarkerStyle> = {
  w: { boundaryToken: true },
  left: { prefix: { mark: "+", at: "inside" } },
  right: { suffix: { mark: "+", at: "inside" } },
  both: { prefix: { mark: "+", at: "inside" }, suffix: { mark: "+", at: "inside" } },
  bpe: { suffix: { mark: "@@", at: "inside" } },
  spm: { prefix: { mark: "▁", at: "edge" } },
  hash: { suffix: { mark: "#", at: "edge" } },
  opennmt: { prefix: { mark: "￭", at: "inside" }, suffix: { mark: "￭", at: "inside" }, isForeign: true },
  wordpiece: { prefix: { mark: "##", at: "inside" }, isForeign: true },
  eow: { suffix: { mark: "</w>", at: "edge" }, isForeign: true },
};

/** In these styles tokens join unless a mark separates them, so a text without marks runs together. */
export function hasEdgeMarks(marker: JoinedMarker): boolean {
  const { boundaryToken, prefix, suffix } = STYLES[marker];
  return boundaryToken ?? (prefix ?? suffix)?.at === "edge";
}
