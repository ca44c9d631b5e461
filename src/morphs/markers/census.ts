/** Counts the marks in running tokens, to tell their style. `detectMarker` does that for a list of units. */
import { isFiller, isSilent, isUnknownToken, withoutVariantNumber } from "./roles.js";
import { hasEdgeMarks, type JoinedMarker, WORD_BOUNDARY } from "./styles.js";

/** The three styles with `+` are one family, since the rule for `both` joins the other two as well. */
const FAMILIES = ["w", "spm", "bpe", "plus", "hash", "opennmt", "wordpiece", "eow"] as const;
type Family = (typeof FAMILIES)[number];

export function familyOf(marker: JoinedMarker): Family {
  return marker === "left" || marker === "right" || marker === "both" ? "plus" : marker;
}

interface Verdict {
  /** Absent where the tokens seem to be words. */
  marker?: JoinedMarker;
  /** Why that may be wrong. */
  doubt?: string;
}

/** Fewer marks than this share of the tokens may be a part of the text, as in "Google+". */
const LEAST_SHARE = 1 / 20;
const MARKS_FOR_CERTAINTY = 20;
const [PLUS, AT, HASH, LOW_BLOCK, LESS, GREATER, BRACKET, PARENTHESIS, JOINER] = [..."+@#▁<>[)￭"].map(
  (mark) => mark.charCodeAt(0),
);

export class MarkCensus {
  readonly marks: Record<Family, number> = {
    w: 0,
    spm: 0,
    bpe: 0,
    plus: 0,
    hash: 0,
    opennmt: 0,
    wordpiece: 0,
    eow: 0,
  };
  /** Which styles the last sentence showed by marks that no ordinary text has. */
  plainlyShown?: JoinedMarker;
  /** Whether any sentence has had several tokens, so that the style matters. */
  hasNeighbours = false;
  private tokens = 0;
  private sentences = 0;
  private leftMarks = 0;
  private rightMarks = 0;
  /** As in `talo+ +ssa`. */
  private pairs = 0;
  private endingInHash = 0;

  add(sentence: string[]): void {
    const { marks } = this;
    let [spoken, previousEnd] = [0, 0];
    let shown: JoinedMarker | undefined;
    for (let token of sentence) {
      if (token.charCodeAt(token.length - 1) === PARENTHESIS) token = withoutVariantNumber(token);
      const start = token.charCodeAt(0);
      const end = token.charCodeAt(token.length - 1);
      if (start === LESS && token === WORD_BOUNDARY) {
        marks.w++;
        shown = "w";
        continue;
      }
      const maySayNothing = start === LESS || start === BRACKET || (start === PLUS && end === PLUS);
      if (maySayNothing && (isSilent(token) || isUnknownToken(token) || isFiller(token))) continue;
      if (start === JOINER || end === JOINER) {
        marks.opennmt++;
        shown ??= "opennmt";
      } else if (end === GREATER && token.endsWith("</w>") && !token.includes("<w")) marks.eow++;
      else if (start === HASH && spoken > 0 && /^##[\p{L}\p{M}\p{N}]/u.test(token)) marks.wordpiece++;
      else if (start === LOW_BLOCK) {
        marks.spm++;
        if (spoken === 0) shown ??= "spm";
      } else if (start === PLUS && token.length > 1 && token[1] !== "+") {
        if (previousEnd === PLUS) {
          this.pairs++;
          shown ??= "both";
        }
        // Unless it has its pair, "+358" is a telephone number, and "18+" an age.
        if (previousEnd === PLUS || !isDigit(token[1])) this.countPlus("leftMarks");
      }
      previousEnd = token.length > 1 && token.charCodeAt(token.length - 2) !== end ? end : 0;
      if (previousEnd === PLUS) {
        // The digit in "ta#2+" numbers a pronunciation.
        if (!isDigit(token[token.length - 2]) || token.includes("#")) this.countPlus("rightMarks");
      } else if (previousEnd === HASH) {
        if (/^[cf]#$/i.test(token)) previousEnd = 0;
        else marks.hash++;
      } else if (end === AT && token.length > 2 && token.endsWith("@@")) {
        marks.bpe++;
        shown ??= "bpe";
      }
      spoken++;
    }
    this.tokens += spoken;
    if (spoken > 0) this.sentences++;
    if (spoken > 1) this.hasNeighbours = true;
    if (previousEnd === HASH) this.endingInHash++;
    this.plainlyShown = shown;
  }

  /** Whether there is no need to see more. */
  get isConclusive(): boolean {
    if (this.marks.w > 0) return true;
    const seen = FAMILIES.filter((family) => this.marks[family] > 0);
    if (seen.length !== 1 || !(this.plainlyShown || this.marks[seen[0]] >= MARKS_FOR_CERTAINTY)) return false;
    return this.verdict().doubt === undefined;
  }

  verdict(): Verdict {
    const { marks } = this;
    // Every other style escapes <w>.
    if (marks.w > 0) return { marker: "w" };
    const [family, second] = [...FAMILIES].sort((a, b) => marks[b] - marks[a]);
    if (marks[family] === 0) return {};
    const marker = family === "plus" ? this.plusMarker() : family;
    if (4 * marks[second] > marks[family])
      return { marker, doubt: "The tokens have the marks of several styles" };
    const isRare = marks[family] < LEAST_SHARE * this.tokens;
    if (marker === "hash" && 2 * this.endingInHash < this.sentences)
      return {
        marker: isRare ? undefined : marker,
        doubt: "Some tokens end in #, but most sentences do not",
      };
    if (!isRare || marker === "bpe" || marker === "opennmt" || (marker === "both" && this.pairs > 0))
      return { marker };
    // Taking words for the pieces of these styles would run whole sentences together.
    return {
      marker: hasEdgeMarks(marker) ? undefined : marker,
      doubt: "Few tokens have a mark",
    };
  }

  private countPlus(side: "leftMarks" | "rightMarks"): void {
    this[side]++;
    this.marks.plus++;
  }

  private plusMarker(): JoinedMarker {
    if (this.leftMarks > 10 * this.rightMarks && this.pairs === 0) return "left";
    return this.rightMarks > 10 * this.leftMarks ? "right" : "both";
  }
}

function isDigit(character: string): boolean {
  return character >= "0" && character <= "9";
}
