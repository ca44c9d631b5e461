import { type JoinedWord, isFiller, isSilent } from "../markers/join.js";
import type { CtmRow } from "./ctm.js";
import { isNumber } from "./lines.js";

interface PlacedRow {
  row: CtmRow;
  start: number;
  /** Its place among the rows and comments, which the output keeps. */
  position: number;
}

/** Rows of a CTM, gathered by utterance and channel. */
export class CtmBatch {
  size = 0;
  readonly utterances = new Map<string, Map<string, PlacedRow[]>>();
  private readonly comments: [position: number, line: string][] = [];

  addComment(text: string): void {
    this.comments.push([this.size++, text]);
  }

  add(row: CtmRow): void {
    const { utterances } = this;
    const channels = utterances.get(row.id) ?? utterances.set(row.id, new Map()).get(row.id)!;
    const rows = channels.get(row.channel) ?? channels.set(row.channel, []).get(row.channel)!;
    rows.push({ row, start: Number(row.start), position: this.size++ });
  }

  /** The tokens of each channel of each utterance. */
  sentences(): string[][] {
    return this.channels().map((rows) => rows.map(({ row }) => row.token));
  }

  joined(join: (tokens: string[]) => JoinedWord[]): string[] {
    const lines = [...this.comments];
    for (const rows of this.channels()) {
      for (const { text, first, last } of join(rows.map(({ row }) => row.token)))
        lines.push([
          rows[first].position,
          wordRow(
            text,
            rows.slice(first, last + 1).map(({ row }) => row),
          ),
        ]);
    }
    return lines.sort((a, b) => a[0] - b[0]).map(([, line]) => line);
  }

  private channels(): PlacedRow[][] {
    return [...this.utterances.values()].flatMap((channels) =>
      [...channels.values()].map((rows) => rows.sort((a, b) => a.start - b.start)),
    );
  }
}

/**
 * A word runs from the start of its first morph to the end of its last. It is right only if all its morphs are, so
 * its confidence is the lowest of theirs. Further columns are those of its first morph.
 */
function wordRow(text: string, morphs: CtmRow[]): string {
  const [{ id, channel, start, more }, last] = [morphs[0], morphs[morphs.length - 1]];
  const decimals = Math.max(decimalsOf(start), decimalsOf(last.start), decimalsOf(last.duration));
  const duration = Math.max(Number(last.start) + Number(last.duration) - Number(start), 0);
  let lowest = morphs[0].confidence;
  for (let at = 1; at < morphs.length; at++) {
    const { token, confidence } = morphs[at];
    if (isSilent(token) || isFiller(token) || !isNumber(confidence)) continue;
    if (!(Number(lowest) <= Number(confidence))) lowest = confidence;
  }
  const row = `${id} ${channel} ${start} ${duration.toFixed(Math.min(decimals, 9))} ${text}`;
  return lowest === undefined ? row : [row, lowest].concat(more).join(" ");
}

/** `1e-2` has two. */
function decimalsOf(time: string): number {
  const [, fraction = "", exponent = 0] = /^[^.e]*(?:\.(\d*))?(?:e(.+))?$/i.exec(time)!;
  return Math.max(fraction.length - Number(exponent), 0);
}
