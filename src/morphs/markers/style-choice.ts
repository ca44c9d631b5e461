/** Settles which style a stream of sentences is joined by, and speaks up where the tokens disagree with it. */
import { type Diagnostic, note, type Place } from "../../base/diagnostics.js";
import { familyOf, MarkCensus } from "./census.js";
import { hasEdgeMarks, type JoinedMarker, type MarkerStyle, STYLES } from "./styles.js";

/** How many tokens and line ends may wait for the style to show. */
const MOST_WAITING = 20_000;

/** It looks at whole sentences, so the result does not depend on how a stream is cut into chunks. */
export class StyleChoice {
  /** Absent while the tokens seem to be words. */
  marker?: JoinedMarker;
  private readonly census = new MarkCensus();
  private isSettled: boolean;
  private waiting = 0;
  private hasPassedWords = false;
  private doubt?: string;
  /** The first sentence that is plainly of another style. */
  private stray?: { marker: JoinedMarker; place: Place };

  constructor(private readonly given?: JoinedMarker) {
    this.marker = given;
    this.isSettled = given !== undefined;
  }

  get style(): MarkerStyle {
    return this.marker ? STYLES[this.marker] : {};
  }

  /** Whether the style is `w`, and the tokens have shown it. */
  get isSurelyBoundaries(): boolean {
    return this.isSettled && this.marker === "w" && this.census.marks.w > 0;
  }

  /** Returns whether the sentences so far can be joined now. If not, hold them. */
  observe(tokens: string[], place: Place = {}): boolean {
    const { census } = this;
    if (!this.isSettled) {
      census.add(tokens);
      this.waiting += tokens.length + 1;
      if (this.waiting < MOST_WAITING && !census.isConclusive) return false;
      this.decide();
      return true;
    }
    const family = familyOf(this.marker!);
    const ownMarks = census.marks[family];
    census.add(tokens);
    if (census.plainlyShown && census.marks[family] === ownMarks)
      this.stray ??= { marker: census.plainlyShown, place };
    return true;
  }

  /** Chooses for the sentences that wait. Only a choice beyond doubt holds for later ones too. */
  decide(): void {
    if (this.isSettled || this.waiting === 0) return;
    const { marker, doubt } = this.census.verdict();
    [this.marker, this.doubt, this.waiting] = [marker, doubt, 0];
    this.isSettled = marker !== undefined && doubt === undefined;
    if (marker === undefined) this.hasPassedWords = true;
    else if (this.hasPassedWords && hasEdgeMarks(marker))
      this.doubt = "The first lines have no marks and were taken for words";
  }

  /** What the user should know, once all is seen. */
  note(): Diagnostic | undefined {
    const { given, marker, census, doubt } = this;
    if (doubt !== undefined) {
      const choice = marker ? `'marker' ${marker} was assumed` : "they were taken for words";
      return note("marker-doubt", `${doubt}; ${choice}`, "Give 'marker' to be sure");
    }
    if (marker === undefined) {
      if (!census.hasNeighbours) return undefined;
      return note(
        "marker-doubt",
        "No token has a mark, so each was taken for a word",
        "If they are morphs, give 'marker'",
      );
    }
    const chosen = given ? `the marker is ${marker}` : `${marker} was assumed from the first ones`;
    const shown = census.verdict();
    const agrees =
      shown.marker === marker || (marker === "both" && shown.marker && familyOf(shown.marker) === "plus");
    if (shown.marker && !shown.doubt && !agrees)
      return note(
        "marker-doubt",
        `The tokens look like 'marker' ${shown.marker}, but ${chosen}`,
        "Check which is right",
      );
    if (this.stray) {
      const { file = "The input", line } = this.stray.place;
      return note(
        "marker-doubt",
        `${file}${line ? `:${line}` : ""} has tokens that look like 'marker' ${this.stray.marker}, but ${chosen}`,
        "Join each style apart",
        this.stray.place,
      );
    }
    if (hasEdgeMarks(marker) && census.marks[familyOf(marker)] === 0 && census.hasNeighbours)
      return note(
        "marker-doubt",
        `No token has the mark of 'marker' ${marker}, so each sentence became one word`,
        "Give the style that the tokens have",
      );
    return undefined;
  }
}
